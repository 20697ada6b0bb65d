"""A sick call, in a pool with an agency."""

import copy
import re
import shutil

import pytest

from dashboards.posting.desk import open_desks
from dashboards.posting.posting import post
from schemas.settings.access import Grant
from solvers.posting.changes import Absence, NewDay
from tests.dashboards.panels.users import editor, sick_call
from tests.flows.portfolios import run
from tests.posting.hotel import PostingDesk
from tests.solvers.desk import MON, SAT, SUN, THU, TUE, WED, WEEK, WEEKDAYS
from tests.solvers.pools.town import idle_next_door
from warehouse.rights import EVERYTHING, Rights

SETTINGS = """
[pools.town]
hotels = ["H", "South"]
travel_minutes = 0
[[agencies]]
name = "temps"
roles = ["receptionist"]
hourly_rate = 50
"""
HEAD_OF_H = Rights((Grant(hotels=("H",), may=("post",)),))


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """A works Monday to Friday, and F, who may work only two days, the weekend. B and Sam are casuals."""
    folder = tmp_path_factory.mktemp("pool")
    south = PostingDesk(folder).employs(["S"], 35, name="Sam", other_hotels="H").needs([MON], people=0)
    south.write("South")
    desk = PostingDesk(folder, settings=SETTINGS).needs(WEEK).works("A", WEEKDAYS).works("F", [SAT, SUN])
    desk.employs("A", 20, 40, max_days_per_week=6).employs("F", 20, 16, max_days_per_week=2).employs("B", 30)
    return desk.night().post()


@pytest.fixture
def desk(planned, tmp_path):
    own = copy.deepcopy(planned)
    own.folder = shutil.copytree(planned.folder, tmp_path / "hotel")
    return own


def test_the_stand_ins_are_colleagues_the_pool_the_agency_and_swaps(desk):
    offers = [label for label, _ in sick_call(desk, MON).click("A ").buttons()]
    assert offers[:3] == [
        "B 08:00-16:00 · +€240",
        "Sam 08:00-16:00 · +€280 · from South",
        "Temps (agency) 08:00-16:00 · +€400",
    ]
    assert (
        offers[3].startswith("F 08:00-16:00")
        and "gives up Sat 9 Jan 08:00-16:00, which A then works" in offers[3]
    )
    assert offers[4].startswith("Nobody")


@pytest.mark.parametrize(("name", "employee"), [("B", "B"), ("Sam", "S"), ("Temps", "temps-1@H")])
def test_it_is_posted_at_once_and_holds_the_next_night(desk, name, employee):
    call = sick_call(desk, MON).click("A ", **{"from": "11:00"}).click(name).click("Post it")
    assert "A, your rota: Mon 4 Jan: 08:00-11:00, then away" in call.text
    assert "temps-1" not in call.text

    monday = "SELECT employee_id, hour(starts_local), hour(ends_local) FROM roster_in_force "
    monday += "WHERE date = '2027-01-04'"
    assert set(desk.rows(monday)) == {("A", 8, 11), (employee, 11, 16)} == set(desk.night().rows(monday))
    assert desk.rows("SELECT employee_id, kind FROM absences") == [("A", "sick")]


def test_a_swap_and_a_second_day_away(desk):
    call = sick_call(desk, WED).click("A ").click("F ").click("Post it")
    call.click("A is also away on Thu").click("Nobody").click("Post it")
    assert {("F", WED), ("A", SAT), ("F", SUN)} <= (posted := desk.rota("posted"))
    assert not {("A", WED), ("A", THU), ("F", SAT)} & posted
    assert "A, Thu 7 Jan: Sick" in editor(desk).html


def test_one_hotels_manager_learns_nothing_of_the_others_people_or_of_pay(desk):
    call = sick_call(desk, MON, HEAD_OF_H).click("A ")
    assert "1 person of other teams could too" in call.text and "Temps" in call.text
    assert not any(secret in call.html for secret in ("Sam", "South", "€"))
    assert "Temps" in call.click("B ", remedy="1").text  # the place of Sam's offer for others

    sick_call(desk, MON).click("A ").click("Sam").click("Post it")
    week = editor(desk, rights=HEAD_OF_H)
    assert "Sam From another hotel" in week.text and "South" not in week.html and "€" not in week.html
    assert "may not post" in week.edit("Sam, Mon", "OFF").text
    editor(desk).edit("B, Mon", "09:00-13:00").click("Post the week")
    assert "goes to their own manager" in sick_call(desk, MON, HEAD_OF_H).text


def test_a_posting_for_the_whole_pool_tells_one_hotel_only_of_its_own_days(desk):
    [pool] = open_desks(desk.folder)
    days = {
        pool.cell(*who, desk.date(MON)): NewDay(absence=Absence("leave"))
        for who in (("H", "A"), ("South", "S"))
    }
    post(pool, days, "Gil", "the rota south.xlsx", "Sam is in hospital")

    manager = editor(desk, rights=Rights((Grant(hotels=("H",), may=("post", "see_pay")),)))
    assert "Gil posted 1 day" in manager.text and not re.search("Sam|south", manager.html)
    assert "Gil posted the rota south.xlsx Reason: Sam is in hospital" in editor(desk).text


@pytest.mark.parametrize(("rights", "taker"), [(EVERYTHING, "Sam"), (HEAD_OF_H, "Temps (agency)")])
def test_what_the_team_cannot_fill_goes_to_the_cheapest_whom_the_manager_may_post(desk, rights, taker):
    maria = editor(desk, rights=rights).edit("A, Tue", "leave").edit("B, Tue", "leave").edit("F, Tue", "OFF")
    assert "1 day changed" in maria.click("Fill the gaps").text and "Short 0 h" in maria.text
    assert maria.data(f"{taker}, Tue")["text"].startswith("08:00-16:00")
    assert "Posted" in maria.click("Post the week").text


def test_a_visitor_s_day_at_home_is_not_written_over_from_the_host_s_grid(desk):
    host = editor(desk).edit("A, Mon", "OFF").edit("B, Mon", "leave").edit("F, Mon", "leave")
    host.click("Fill the gaps")
    editor(desk, "Nuno", hotel="South").edit("Sam, Wed", "09:00-13:00")
    assert "taken by another department" in host.look().edit("Sam, Wed", "08:00-16:00").text
    assert editor(desk, hotel="South").hours("Sam, Wed") == ["09:00-13:00"]


def test_a_host_is_told_of_the_visits_that_it_cannot_post(tmp_path):
    assert run(idle_next_door(tmp_path).write().folder).exit_code == 0
    host = editor(PostingDesk(tmp_path), rights=Rights((Grant(hotels=("B",), may=("post",)),)), hotel="B")
    assert "counts on 2 drafted shifts" in host.click("Post the week").text
    editor(PostingDesk(tmp_path), hotel="A").click("Post the week")
    assert "counts on" not in host.look().text


def test_a_stand_in_whom_another_has_taken_meanwhile_is_refused(desk):
    call = sick_call(desk, TUE).click("A ").click("B ")
    editor(desk).edit("B, Mon", "16:00-24:00").click("Post the week")
    assert "would break a rule" in call.click("Post it").text and ("A", TUE) in desk.rota("posted")
    assert "ends at 16:00" in call.click("A ", **{"from": "17:00"}).text
