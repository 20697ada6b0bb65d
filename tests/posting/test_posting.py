"""Only a person changes a posted day."""

import shutil
from datetime import date

import pytest
from icalendar import Calendar

from dashboards.posting.desk import EditedShift, open_desks
from dashboards.posting.posting import BreachError, ConflictError, post
from dashboards.posting.showing import show_postings
from tests.posting.hotel import PostingDesk, line
from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WED, WEEKDAYS
from warehouse.store.lock import writers_lock

LAST_WEEK = range(-7, -2)


def two_casuals(folder, settings="", **keys):
    """One person is needed on weekdays. A does it at 20 an hour, and B would at 21."""
    desk = PostingDesk(folder, settings=settings, **keys).employs("A", 20).employs("B", 21)
    return desk.needs([*WEEKDAYS, *range(7, 12)])


def overstaffed(folder):
    """B joins A on Thursdays and C on Fridays, when one is enough: groups that save 240 and 200."""
    desk = PostingDesk(folder).employs("A", 20, 40).employs("B", 30).employs("C", 25).needs(WEEKDAYS)
    return desk.works("A", LAST_WEEK).works("B", [THU - 7]).works("C", [FRI - 7])


def test_a_proposal_is_a_draft_until_it_is_posted(tmp_path):
    desk = two_casuals(tmp_path).night().innshift("export")
    assert desk.rota("draft") == line("A", WEEKDAYS) and not desk.in_force("posted")
    assert set(desk.calendar("A").values()) == {"TENTATIVE"}

    desk.post("--to", desk.date(TUE), "--by", "Maria")
    assert desk.in_force("posted") == desk.rota("posted") == line("A", [MON, TUE])
    assert desk.calendar("A") == dict(enumerate(["CONFIRMED"] * 2 + ["TENTATIVE"] * 3))
    assert desk.rows("SELECT posted_by, days_posted, based_on_run FROM postings") == [("Maria", 4, 1)]
    assert "posted already" in desk.post("--to", desk.date(TUE)).output

    # Three days on, only what was posted lies in the past, and none of it counts as worked.
    desk.night(first=THU)
    assert desk.in_force("posted") == line("A", [MON, TUE])
    assert desk.rota("draft") >= line("A", [THU, FRI]) and not desk.in_force("worked")
    assert desk.value("SELECT count(worked_hours) FROM labour_daily") == 0


def test_a_night_only_suggests_a_change_to_a_posted_day(tmp_path):
    desk = two_casuals(tmp_path).night().post()
    desk.files["staff"][1]["hourly_rate"] = 5
    desk.night().innshift("export")

    assert desk.suggestions() == line("A", [THU, FRI]) | line("B", [THU, FRI])  # the first three are frozen
    assert desk.rota("posted") == line("A", WEEKDAYS) and desk.calendar("B") == {}
    desk.post()
    assert desk.calendar("A")[FRI] == "CANCELLED" and desk.calendar("B")[FRI] == "CONFIRMED"


def test_a_later_calendar_moves_and_cancels_the_same_events(tmp_path):
    def events():
        content = (tmp_path / "exports/calendars/H/A.ics").read_bytes()
        return {
            event.uid: (event.start.hour, event["status"]) for event in Calendar.from_ical(content).events
        }

    desk = two_casuals(tmp_path).night(days=2).innshift("export")
    before = events()
    desk.post("--file", desk.edited_rota(tmp_path / "mine.xlsx", A0="09:00-16:00", A1="OFF"))
    assert events() == dict(zip(before, [(9, "CONFIRMED"), (8, "CANCELLED")], strict=True))


def test_a_refused_group_stays_away_until_its_reason_changes(tmp_path):
    desk = overstaffed(tmp_path).night()
    assert desk.rows("SELECT saving FROM change_groups ORDER BY group_number") == [(240,), (200,)]

    desk.post("--group", 2, "--refuse", 1)
    assert desk.rota("draft") == line("A", WEEKDAYS) | {("B", THU)}
    desk.night(first=TUE, days=6)
    assert ("B", THU, "day") in desk.roster() and not desk.rows("FROM change_groups")
    assert ("C", FRI, "day") not in desk.roster("current")

    desk.asks("B", "day_off", [THU]).night(first=TUE, days=6)
    assert ("B", THU, "day") not in desk.roster()


def test_an_edited_rota_is_judged_and_a_breach_needs_a_reason(tmp_path):
    desk = two_casuals(tmp_path).night().innshift("export")
    rota = desk.edited_rota(tmp_path / "mine.xlsx", A0="16:00-24:00", A3=None, B3="09:00-15:30")

    assert "min_rest_hours" in desk.post("--file", rota, exit_code=2).output
    assert not desk.in_force("posted")
    desk.post("--file", rota, "--reason", "A asked for it")
    [(reason, breaches)] = desk.rows("SELECT reason, breaches FROM postings")
    assert reason == "A asked for it" and "min_rest_hours" in breaches

    posted = line("A", [MON, TUE, WED, FRI]) | {("B", THU)}
    assert desk.in_force("posted") == posted == desk.night().in_force("posted")
    assert desk.value("SELECT old_cost FROM kpi_hotel") == 32 * 20 + 6.5 * 21


def test_an_old_copy_of_the_rota_undoes_nobodys_posting(tmp_path):
    desk = two_casuals(tmp_path).night().post()
    first = desk.edited_rota(tmp_path / "first.xlsx", A3="OFF", B3="08:00-16:00")
    second = desk.edited_rota(tmp_path / "second.xlsx", A4="OFF", B4="08:00-16:00")

    assert "have changed since" in desk.post("--file", first).post("--file", second, exit_code=2).output
    assert ("B", THU) in desk.in_force("posted")


def test_a_rota_that_is_saved_back_is_posted_and_never_worked(tmp_path):
    desk = two_casuals(tmp_path).night().innshift("export")
    desk.edited_rota(tmp_path / "data/H/roster-H.xlsx", A2="OFF", B2="08:00-16:00")
    desk.night(first=TUE)

    assert desk.in_force("posted") == line("A", [MON, TUE, THU, FRI]) | {("B", WED)}
    assert desk.value("SELECT count(worked_hours) FROM labour_daily") == 0


def test_a_change_that_was_written_over_in_a_saved_rota_is_refused(tmp_path):
    desk = overstaffed(tmp_path).night().innshift("export")
    desk.edited_rota(tmp_path / "data/H/roster-H.xlsx", C4="08:00-16:00")

    for _ in range(2):
        assert ("C", FRI, "day") in desk.night().roster() and ("B", THU, "day") not in desk.roster()


def test_a_run_of_another_release_is_made_again_before_posting(tmp_path, monkeypatch):
    desk = two_casuals(tmp_path).night()
    monkeypatch.setattr("solvers.posting.packing.release_stamp", lambda: b"another")
    assert "a run of this release" in desk.post(exit_code=2).output


def test_a_row_is_worked_only_if_it_was_saved_after_its_day(tmp_path):
    desk = two_casuals(tmp_path).works("A", [*LAST_WEEK, *WEEKDAYS]).night().night(first=WED)

    # The file is written anew for each night, with the same contents.
    assert desk.in_force("worked") == line("A", LAST_WEEK)
    assert desk.value("SELECT sum(worked_hours) FROM labour_daily") == 40
    desk.files["roster"][5]["end"] = "17:00"
    assert desk.night(first=WED).value("SELECT sum(worked_hours) FROM labour_daily") == 40 + 9 + 8


def test_the_later_of_a_posting_and_the_hotels_own_row_wins(tmp_path):
    desk = two_casuals(tmp_path).works("A", WEEKDAYS).night().innshift("export")
    desk.post("--file", desk.edited_rota(tmp_path / "mine.xlsx", A3="10:00-16:00"))
    start = f"SELECT hour(starts_local) FROM roster_in_force WHERE date = '{desk.date(THU)}'"

    desk.files["roster"][FRI]["end"] = "15:00"  # a newer file, whose Thursday is the old one
    assert desk.night().value(start) == 10
    desk.files["roster"][THU]["start"] = "09:00"
    assert desk.night().value(start) == 9


def test_pay_for_a_late_change_stays_in_the_cost(tmp_path):
    desk = two_casuals(tmp_path, "[pay.late_change_pay]\nnotice_days = 7\nhours = 1\nlost_share = 0.5")
    desk.night().post().post("--file", desk.edited_rota(tmp_path / "mine.xlsx", A3="OFF", B3="08:00-16:00"))

    # A keeps half of Thursday's 160, and B has an hour's pay on top of 8: 3 × 160 + 80 + 9 × 21.
    assert desk.night(first=TUE, days=6).kpi("old_cost, optimized_cost")[0] == 749


def test_a_sick_call_is_posted_with_no_run(tmp_path):
    desk = two_casuals(tmp_path).night().post()
    [seen] = open_desks(tmp_path)
    cell = seen.cell("H", "A", desk.date(MON))
    [offer] = seen.stand_ins(cell, 11 * 60)
    assert (offer.cell.person, offer.extra_cost) == ("B", 5 * 21)

    post(seen, seen.sick_call(cell, 11 * 60, offer), "Maria", "a sick call")
    assert show_postings(tmp_path) == []
    monday = "SELECT employee_id, hour(starts_local), hour(ends_local) FROM roster_in_force "
    monday += "WHERE dayname(date) = 'Monday'"
    assert set(desk.rows(monday)) == {("A", 8, 11), ("B", 11, 16)}
    assert ("B", MON) not in desk.days("SELECT employee_id, date FROM standby")
    assert set(desk.night().rows(monday)) == {("A", 8, 11), ("B", 11, 16)}
    assert not desk.suggestions() and desk.rows("SELECT kind FROM absences") == [("sick",)]


def test_two_editors_lose_nothing_and_are_judged_together(tmp_path):
    desk = two_casuals(tmp_path).night().post()
    [seen] = open_desks(tmp_path)

    def edit(person, day, start, end):
        cell = seen.cell("H", person, desk.date(day))
        return post(seen, {cell: seen.edit(cell, [EditedShift(start * 60, end * 60)])}, "someone", "an edit")

    edit("B", SAT, 16, 24)
    with pytest.raises(ConflictError):
        edit("B", SAT, 8, 16)
    with pytest.raises(BreachError, match="min_rest_hours"):
        edit("B", SUN, 8, 16)
    desk.night(first=TUE)  # under the open editor
    edit("B", WED, 8, 12)
    show_postings(tmp_path)
    assert desk.in_force("posted") == line("A", WEEKDAYS) | line("B", [WED, SAT])


def test_a_posting_during_a_run_shows_afterwards(tmp_path, monkeypatch):
    monkeypatch.setattr("dashboards.posting.showing._WAIT_SECONDS", 0)
    desk = two_casuals(tmp_path).night()
    with writers_lock(tmp_path / "warehouse.duckdb", 0):
        assert "when it ends" in desk.post().output
    assert desk.innshift("export").in_force("posted") == line("A", WEEKDAYS)


def test_a_hotel_that_follows_unseen_has_each_proposal_posted(tmp_path):
    desk = two_casuals(tmp_path, "[replanning]\npost_automatically = true").night()
    assert desk.in_force("posted") == line("A", WEEKDAYS)
    assert desk.asks("A", "sick", [TUE]).night(first=TUE).in_force("posted") >= {("A", MON), ("B", TUE)}


def test_a_run_for_an_earlier_date_says_so_and_withdraws_nothing(tmp_path):
    desk = two_casuals(tmp_path, monday=date(2025, 1, 6)).night(first=7).post().night(first=0)
    assert "earlier as-of date" in desk.output and "earlier date" in desk.innshift("export").output
    assert {day for day, status in desk.calendar("A").items() if status == "CONFIRMED"} == set(range(7, 12))
    assert "latest date first" in desk.post(exit_code=2).output


def test_a_renamed_hotel_keeps_its_postings(tmp_path):
    desk = two_casuals(tmp_path).night().post()
    (tmp_path / "data/H").rename(tmp_path / "data/N")
    settings = tmp_path / "innshift.toml"
    settings.write_text(settings.read_text().replace("hotels.H", "hotels.N"))

    desk.innshift("run", "--direct", "--as-of", desk.date(MON))
    assert 'former_ids = ["H"]' in desk.output and desk.in_force("posted") == line("A", WEEKDAYS)
    settings.write_text(settings.read_text() + 'former_ids = ["H"]\n')
    desk.innshift("run", "--direct", "--as-of", desk.date(TUE))
    assert "former_ids" not in desk.output and desk.in_force("posted") == line("A", WEEKDAYS)


def test_postings_outlive_the_warehouse(tmp_path):
    desk = two_casuals(tmp_path).works("A", WEEKDAYS).night().innshift("export")
    desk.post("--file", desk.edited_rota(tmp_path / "mine.xlsx", A3="OFF", B3="08:00-16:00"))
    (tmp_path / "warehouse.duckdb").unlink()
    shutil.rmtree(tmp_path / "exports")
    assert desk.night().in_force("posted") == line("A", [MON, TUE, WED, FRI]) | {("B", THU)}


def test_usual_days_are_posted_with_the_breaks_that_their_punches_lacked(tmp_path):
    desk = PostingDesk(tmp_path, settings='law = "EU"').employs("A", 20, 40).employs("B", 30).needs(WEEKDAYS)
    desk.works("A", LAST_WEEK, break_minutes=0).works("B", [THU - 7], break_minutes=0).night()

    desk.post("--refuse", 1, "--to", desk.date(SUN))
    assert desk.rota("posted") == line("A", WEEKDAYS) | {("B", THU)}
    assert desk.rows("SELECT DISTINCT paid_hours, len(break_starts) FROM rota WHERE shift IS NOT NULL") == [
        (8, 1)
    ]
