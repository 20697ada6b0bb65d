"""The record of what was worked: the timesheet, and the breaches that are kept for good."""

import csv
from datetime import date

from tests.posting.hotel import PostingDesk
from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SAT, SUN, THU, TUE, WED, WEEKDAYS

SPANISH = 'law = "ES"\nrules.on_call_breaks = ["mornings", "afternoons", "nights"]'
BREACHES = "SELECT employee_id, date, rule, article FROM worked_violations"
KINDS = "worked_hours, ordinary_hours, overtime_hours, night_hours, holiday_hours, absence_hours, cost"


def exported(desk, name):
    with (desk.folder / "exports" / "records" / name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_breach_outlives_its_day_its_file_and_its_person_until_an_export_corrects_it(tmp_path):
    desk = PostingDesk(tmp_path, ROUND_THE_CLOCK, SPANISH, date(2026, 3, 2)).employs("ABCDEF")
    desk.needs(range(21), "07:00", "15:00").works("CDEF", [*WEEKDAYS, *range(7, 12)], "07:00", "15:00")
    # From 23:00 to 07:00 is 8 hours of rest, where 12 are due.
    desk.works("A", [THU], "15:00", "23:00").works("A", [FRI], "07:00", "15:00")
    desk.works("B", [WED], "15:00", "23:00").works("B", [THU], "07:00", "15:00")
    both = {(who, day, "min_rest_hours", "ET art. 34.3") for who, day in (("A", FRI), ("B", THU))}
    assert desk.night(WED).days(BREACHES) == set()
    assert "Breaches: 2 ahead in the roster in force (2 against the law), and 0 worked" in desk.output
    desk.works("C", [14], "07:00", "15:00")  # a rota counts as worked once it is exported after the day
    assert desk.night(7).days(BREACHES) == both
    assert (
        "0 ahead in the roster in force, and 2 worked in the last 28 days (2 against the law)" in desk.output
    )
    desk.innshift("export", "--month", "2026-03")
    assert [row["employee_id"] for row in exported(desk, "worked_violations-H-2026-03.csv")] == ["A", "B"]
    assert sum(float(row["cost"]) for row in exported(desk, "timesheet-H-2026-03.csv")) == 24 * 8 * 20
    assert "Nothing is on record" in desk.innshift("export", "--month", "2025-03").output

    desk.files["staff"] = [row for row in desk.files["staff"] if row["employee_id"] != "B"]
    desk.files["roster"] = [row for row in desk.files["roster"] if row["employee_id"] not in "AB"]
    desk.works("A", [THU, FRI], "15:00", "23:00").run("--accept-changes", first=8)
    assert desk.days(BREACHES) == {each for each in both if each[0] == "B"}


def test_the_timesheet_has_each_kind_of_hour_and_adds_up_to_the_daily_report(tmp_path):
    pay = "pay = { night_premium = 0.25, holiday_premium = 1 }\nholidays.dates = [2027-01-05]"
    desk = PostingDesk(tmp_path, settings=pay).employs("AB", 10, 40).employs("N", 10).needs(range(14))
    desk.works("A", range(6)).works("B", [MON, TUE, THU]).asks("B", "leave", [WED])
    desk.works("N", [MON], "22:00", "06:00").add(
        "hours", [SUN], department="front_office", hours=3, cost=33.33
    )
    sheet = {
        (who, day): more
        for who, day, *more in desk.night(7).days(f"SELECT employee_id, date, {KINDS} FROM timesheet")
    }
    assert sheet["A", TUE] == [8, 8, 0, 0, 8, 0, 160]
    assert sheet["A", SAT] == [8, 0, 8, 0, 0, 0, 120]  # the week's last hours are its overtime
    assert sheet["B", WED] == [0, 0, 0, 0, 0, 8, 80]
    assert sheet["N", MON] == [8, 8, 0, 8, 6, 0, 80 + 20 + 60]  # the holiday begins at midnight
    assert sheet[None, SUN][0] == 3
    # A has 48 hours, 8 at half as much again and 8 twice.
    assert sum(row[-1] for (who, _), row in sheet.items() if who == "A") == 480 + 40 + 80
    assert desk.rows("SELECT sum(worked_hours), sum(worked_cost), sum(cost) FROM timesheet") == desk.rows(
        "SELECT sum(worked_hours), sum(worked_cost), sum(coalesce(paid_cost, worked_cost)) FROM labour_daily"
    )


def test_hours_with_no_times_break_only_the_rules_that_need_none(tmp_path):
    desk = PostingDesk(tmp_path, settings='law = "DE"').employs("A").needs(range(14))
    desk.add("hours", [MON, TUE], employee_id="A", hours=14).night(7)
    assert desk.days(BREACHES) == {("A", day, "max_hours_per_day", "ArbZG § 3") for day in (MON, TUE)}
    assert desk.rows("SELECT DISTINCT source, night_hours FROM timesheet") == [("hours", None)]


def test_a_shift_that_was_worked_as_posted_had_its_paid_break(tmp_path):
    desk = PostingDesk(tmp_path, settings='law = "ES"').employs("A", hours=8).employs("B", role="porter")
    desk.needs([MON, 7]).night().post().works("AB", [MON], break_minutes=0).night(TUE)
    assert desk.days(BREACHES) == {("B", MON, "required_breaks", "ET art. 34.4")}


def test_a_record_that_shows_no_breaks_proves_none_missed(tmp_path):
    desk = PostingDesk(tmp_path, settings='law = "ES"').employs("A").needs(range(14))
    # From 23:00 to 07:00 is 8 hours of rest, where 12 are due.
    desk.works("A", [MON], "15:00", "23:00").works("A", [TUE], "07:00", "15:00").night(7)
    assert desk.days(BREACHES) == {("A", TUE, "min_rest_hours", "ET art. 34.3")}
