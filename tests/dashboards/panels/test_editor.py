"""The roster editor, on really planned hotels. Each test has its own copy of one."""

import copy
import shutil

import pytest

from dashboards.published import read_published
from dashboards.sections.failed_or_stale import posted_since
from schemas.settings.access import Grant
from tests.dashboards.panels.users import editor
from tests.posting.hotel import PostingDesk, line
from tests.solvers.desk import FRI, MON, THU, TUE, WED, WEEKDAYS
from warehouse.rights import NotAllowedError, Rights

DAY = "08:00-16:00"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """A covers the weekdays for 800. B at 30 an hour joins on Thursdays, and C at 25 on Fridays."""
    desk = PostingDesk(tmp_path_factory.mktemp("desk"))
    desk.employs("A", 20, 40).employs("B", 30).employs("C", 25).needs(WEEKDAYS)
    return desk.works("A", range(-7, -2)).works("B", [THU - 7]).works("C", [FRI - 7]).night()


@pytest.fixture
def desk(planned, tmp_path):
    own = copy.deepcopy(planned)
    own.folder = shutil.copytree(planned.folder, tmp_path / "hotel")
    return own


def said_of_postings(desk):
    with read_published(desk.folder) as published:
        return "".join(posted_since(published, "H"))


def test_a_group_is_refused_and_the_week_posted(desk):
    maria = editor(desk)
    assert "is ready to post" in maria.text and "Group 1 · Saves €240" in maria.text
    assert "pay €1,040 +€240 by the edits" in maria.click("Refuse").text

    assert "Posted 21 days" in maria.click("Post the week").text and "2027 is posted" in maria.text
    assert "Maria posted Front office, 4 to 10 Jan 2027" in maria.text and "Group" not in maria.text
    assert desk.rota("posted") == line("A", WEEKDAYS) | {("B", THU)}
    assert desk.calendar("B") == {THU: "CONFIRMED"}
    assert "follow at the next run" in said_of_postings(desk)
    assert not desk.night().suggestions() and not said_of_postings(desk)


def test_a_breach_is_shown_at_once_and_is_posted_only_with_a_reason(desk):
    maria = editor(desk).edit("A, Mon", "16:00-24:00")  # 8 hours before Tuesday's shift
    assert "would break 1 rule" in maria.text and "Rest between shifts" in maria.text
    assert "Short 8 h 0 h before the edits" in maria.text and maria.html.count('class="short"') == 8
    assert "Not posted" in maria.click("Post the week", reason=" ").text and not desk.in_force("posted")

    assert "Reason: A asked" in maria.click("Post the week", reason="A asked").text


def test_days_are_swapped_given_away_and_undone_and_each_person_is_told(desk):
    maria = editor(desk).click("Post the week").edit("A, Mon", button="Give away", other="B")
    assert maria.hours("A, Mon", "B, Mon") == ["", DAY] and "+€240 by the edits" in maria.text
    assert "Swap the two instead" in maria.edit("C, Mon", "9am-1pm").edit("C, Mon", "", "Give away", "B").text
    assert maria.edit("C, Mon", "", "Swap", "B").hours("B, Mon", "C, Mon") == ["09:00-13:00", DAY]
    assert maria.edit("B, Mon", button="Undo").hours("B, Mon", "C, Mon") == ["", ""]

    maria.edit("C, Mon", "day").click("Post the week")
    assert f"A, your rota: Mon 4 Jan: off (was {DAY})" in maria.text
    assert f"C, your rota: Mon 4 Jan: {DAY} (was off)" in maria.text


@pytest.mark.parametrize(
    "typed", ["<b>x</b>", "08:00-", "3-11", "08:00-09:00 (90)", "08:00-16:00 [@nowhere]"]
)
def test_a_cell_that_cannot_be_read_changes_nothing(desk, typed):
    maria = editor(desk).edit("A, Mon", typed)
    assert "That was not done" in maria.text and "<b>" not in maria.html and maria.hours("A, Mon") == [DAY]


def test_filling_the_gaps_keeps_the_edits_and_takes_the_cheapest(desk):
    maria = editor(desk).edit("A, Tue", "OFF").edit("A, Wed", "leave").edit("C, Wed", "OFF")
    maria.edit("A, Fri", "07:45-16:00")
    assert "2 days changed" in maria.click("Fill the gaps").text and "Short 0 h" in maria.text
    assert maria.hours("C, Tue", "B, Wed", "A, Tue", "A, Fri") == [DAY, DAY, "", "07:45-16:00"]

    maria.click("Post the week")
    assert desk.night().rows("SELECT employee_id, kind FROM absences") == [("A", "leave")]


def test_two_editors_lose_nothing(desk):
    maria, nuno = editor(desk), editor(desk, "Nuno")
    maria.edit("B, Sat", "09:00-13:00")
    assert "Maria has just edited Sat 9 Jan" in nuno.edit("B, Sat", "10:00-14:00").text
    assert nuno.edit("C, Sun", DAY).hours("B, Sat", "C, Sun") == ["09:00-13:00", DAY]

    # She has not seen his edit, so she posts the day as she saw it, and his waits.
    maria.click("Post the week")
    assert desk.rota("posted") == line("A", WEEKDAYS) | {("B", 5)}
    assert f"Nuno wrote {DAY}, but off has been posted since" in nuno.look().text
    nuno.click("Keep the edit").click("Post the week")
    assert ("C", 6) in desk.rota("posted") and "wait for you" not in nuno.text


def test_a_night_under_an_open_editor_loses_nothing(desk):
    maria = editor(desk).edit("A, Wed", button="Give away", other="C")
    desk.employs(["0 new"], 40).night(first=TUE, days=6)
    maria.edit("B, Sat", DAY)  # from the page as it was before the night
    assert editor(desk).hours("A, Wed", "C, Wed", "B, Sat") == ["", DAY, DAY]

    maria.click("Post the week")
    assert desk.rota("posted") == line("A", [TUE, THU, FRI]) | {("C", WED), ("B", 5)}
    assert ("A", MON) not in desk.in_force("posted")


def test_pay_and_another_s_reason_take_the_right_to_see_pay_and_the_editor_that_to_post(desk):
    rights = Rights((Grant(hotels=("H",), departments=("front_office",), may=("post",)),))
    head = editor(desk, "Hal", rights)
    assert "€" not in head.edit("A, Mon", "16:00-24:00").html and "Short 8 h" in head.text
    assert "Reason: A asked" in head.click("Post the week", reason="A asked").text

    maria = editor(desk).edit("A, Wed", "16:00-24:00").click("Post the week", reason="For a bonus of 90")
    assert "bonus" in maria.text and "Maria posted" in head.look().text and "bonus" not in head.html

    with pytest.raises(NotAllowedError):
        editor(desk, rights=Rights((Grant(hotels=("H",), may=("see_pay",)),)))
