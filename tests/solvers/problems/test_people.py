"""Ordinary situations of real teams, from a hotel's files to its plans. Everyone is paid by the hour at 20
unless a test says otherwise, so a full-time week costs 800."""

import polars as pl
import pytest
from icalendar import Calendar
from typer.testing import CliRunner

from flows.cli import app
from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SAT, SUN, THU, TUE, WED, WEEKDAYS, Desk

EARLY, LATE, NIGHT = ROUND_THE_CLOCK.values()
LAST_WEEK = range(-7, -2)  # Monday to Friday
HALVES = {"full": ("09:00", "17:00"), "am": ("09:00", "13:00"), "pm": ("13:00", "17:00")}


@pytest.fixture
def desk(tmp_path):
    """One person is needed on the early shift, Monday to Friday."""
    return Desk(tmp_path, ROUND_THE_CLOCK).needs(WEEKDAYS, *EARLY)


def days_of(desk, person):
    return sorted(day for who, day, _ in desk.roster() if who == person)


def breaches(desk):
    return desk.rows("SELECT plan, rule FROM violations WHERE is_hard")


def away(desk, person, kind, day=None, last=None, **cells):
    dates = {"date": day, "end_date": last}
    dates = {name: desk.date(value) for name, value in dates.items() if value is not None}
    return desk.add("requests", employee_id=person, kind=kind, **dates, **cells)


# People have dates


@pytest.mark.parametrize(
    ("column", "day", "worked"), [("end_date", TUE, [MON, TUE]), ("start_date", THU, [THU, FRI])]
)
def test_nobody_is_rostered_or_paid_outside_their_dates(desk, column, day, worked):
    desk.employs("A", hours=40, **{column: desk.date(day)}).employs("B", rate=25).plan()
    assert days_of(desk, "A") == worked
    assert desk.totals("cost")[1] == 16 * 20 + 24 * 25


def test_a_starter_takes_over_a_leavers_week_and_the_two_are_one_head(desk):
    desk.employs("A", hours=40, end_date=desk.date(TUE)).employs("B", hours=40, start_date=desk.date(WED))
    desk.works("A", LAST_WEEK, *EARLY).plan()
    assert desk.roster("current") == desk.roster()
    assert (desk.totals("headcount"), desk.totals("cost")) == ((1, 1, 1), (800, 800, 800))


@pytest.mark.parametrize("last_day", [-30, TUE, SAT])
def test_a_leaver_is_no_head_saved(desk, last_day):
    desk.employs("A", hours=40).employs("B", hours=40, end_date=desk.date(last_day)).plan()
    assert desk.totals("headcount") == (1, 1, 1)


@pytest.mark.parametrize(("fact", "cause"), [("leaves", "no longer employed"), ("sick", "absent")])
def test_a_frozen_day_gives_way_and_says_why(desk, fact, cause):
    desk.employs("A", hours=40).employs("B", rate=25).plan()
    if fact == "leaves":
        desk.files["staff"][0]["end_date"] = desk.date(TUE)
    else:
        away(desk, "A", "sick", WED, FRI)
    desk.plan(first=TUE, days=6)
    assert (days_of(desk, "A"), days_of(desk, "B")) == ([TUE], [WED, THU, FRI])
    assert set(desk.rows("SELECT cause FROM roster_changes WHERE employee_id = 'A'")) == {(cause,)}


def test_a_long_unavailability_is_not_paid(desk):
    desk.employs("A", hours=40).employs("B", rate=25).asks("A", "unavailable", range(WED, SUN + 1))
    desk.works("A", [MON, TUE], *EARLY).works("B", [WED, THU, FRI], *EARLY).plan()
    assert desk.totals("cost")[:2] == (920, 920)


@pytest.mark.parametrize("roster", [LAST_WEEK, []])
def test_a_rise_holds_from_its_day_in_every_plan(desk, roster):
    desk.employs("A", hours=40).employs("A", rate=22, hours=40, effective_from=desk.date(THU))
    desk.works("A", roster, *EARLY).plan()
    assert desk.totals("cost") == (24 * 20 + 16 * 22,) * 3


def test_a_new_role_holds_from_its_day(desk):
    desk.employs("A").employs("A", role="porter", valid_from=desk.date(THU))
    desk.needs([WED, THU], *LATE, role="porter").plan()
    assert desk.rows("SELECT role FROM roster WHERE plan = 'optimized' AND shift = 'late'") == [("porter",)]
    assert days_of(desk, "A") == [MON, TUE, WED, THU]


def test_a_staff_file_that_is_dated_later_does_not_apply(desk):
    for name, rate in (("staff_2026-12-01", 20), ("staff_2027-02-01", 22)):
        desk.files[name] = desk.employs("A", rate, hours=40).files.pop("staff")
    assert desk.plan().totals("cost") == (800, 800, 800)


def test_someone_who_is_only_in_past_rows_stops_nothing(desk):
    desk.employs("B", hours=40).works("A", range(-28, -23), *EARLY).works("B", LAST_WEEK, *EARLY).plan()
    assert days_of(desk, "B") == list(WEEKDAYS)


@pytest.mark.parametrize(("colleague", "weekend"), [("C", []), ("", [SAT, SUN])])
def test_someone_with_no_shift_for_weeks_is_named_and_is_a_last_resort(desk, colleague, weekend):
    desk.employs("A").employs("B", hours=40).employs(colleague, rate=25).needs([SAT, SUN], *EARLY)
    desk.works("A", range(-28, -23), *EARLY).works("B", LAST_WEEK, *EARLY).works(
        colleague, [-2], *EARLY
    ).plan()
    assert days_of(desk, "A") == weekend
    assert "no absence of A for 3 weeks" in desk.warnings()


@pytest.mark.parametrize(
    ("settings", "cost"), [("", 1000), ("pay.salaried_overtime = true", 1000 + 5 * 25 * 1.5)]
)
def test_a_salary_earns_no_overtime_unless_set(tmp_path, settings, cost):
    desk = Desk(tmp_path, {"long": ("08:00", "17:00")}, settings).needs(WEEKDAYS, end="17:00")
    desk.employs("A", rate="", hours=40, annual_salary=52_000).works("A", LAST_WEEK, end="17:00").plan()
    assert desk.totals("cost")[:2] == (cost, cost)


# Absence is a span of time


def test_a_range_of_leave_is_covered_by_someone_else(desk):
    away(desk.employs("A", hours=40).employs("B", rate=25), "A", "leave", MON, FRI).plan()
    assert (days_of(desk, "A"), desk.totals("cost")[1]) == ([], 800 + 40 * 25)


@pytest.mark.parametrize("has_roster", [True, False])
def test_leave_over_a_weekend_pays_the_working_days(desk, has_roster):
    desk.employs("A", hours=40).employs("B", rate=25).asks("A", "leave", range(FRI, FRI + 8))
    if has_roster:
        desk.works("A", [*LAST_WEEK, MON, TUE, WED, THU], *EARLY).works("B", [FRI], *EARLY)
    desk.plan()
    assert (desk.totals("cost")[1], desk.totals("leave_hours")[:2], breaches(desk)) == (1000, (8, 8), [])


def test_a_part_timers_day_of_leave_is_one_of_their_own_days(desk):
    desk.employs("A", hours=24).works("A", [-14, -13, -12, -7, -6, -5], *EARLY)
    assert away(desk, "A", "leave", WED, SUN).plan().totals("leave_hours")[:2] == (8, 8)


@pytest.mark.parametrize("rostered", [("13:00", "17:00"), ("09:00", "17:00")])
@pytest.mark.parametrize(
    "cells", [{"shift": "am"}, {"start": "09:00", "end": "13:00"}, {"end": "13:00"}, {"hours": 4}]
)
def test_half_a_day_of_leave_leaves_the_other_half(tmp_path, rostered, cells):
    desk = Desk(tmp_path, HALVES).employs("A", hours=40).needs(WEEKDAYS, *HALVES["full"])
    desk.works("A", [MON, TUE, THU, FRI], *HALVES["full"]).works("A", [WED], *rostered)
    away(desk, "A", "leave", WED, **cells).plan()
    figures = [desk.totals(column)[:2] for column in ("cost", "leave_hours", "short_hours")]
    assert (figures, breaches(desk)) == ([(800, 800), (4, 4), (4, 4)], [])


@pytest.mark.parametrize(
    ("kind", "settings", "cost"),
    [
        ("leave", "", 800),
        ("sick", "", 800),
        ("sick", "pay.sick_pay_share = 0.5", 720),
        ("unpaid_leave", "", 640),
    ],
)
def test_time_off_replaces_a_rostered_shift_for_carried_people_too(desk, kind, settings, cost):
    desk.settings = settings
    desk.employs("A", hours=40).employs("K", hours=40, role="cook").works("AK", WEEKDAYS, *EARLY)
    desk.asks("A", kind, [WED]).asks("K", kind, [WED]).plan()
    assert days_of(desk, "A") == days_of(desk, "K") == [MON, TUE, THU, FRI]
    assert (desk.totals("cost")[:2], desk.totals("short_hours")[:2]) == ((2 * cost, 2 * cost), (8, 8))
    assert (desk.totals("overtime_hours"), breaches(desk)) == ((0, 0, 0), [])


def test_leave_on_a_day_off_of_the_repeated_week_invents_no_overtime(desk):
    desk.employs("A", hours=40).works("A", LAST_WEEK, *EARLY).asks("A", "leave", [SAT]).plan()
    assert desk.totals("cost")[:2] == (800, 800)


def test_refused_leave_is_nothing_and_pending_leave_gives_way_to_cover(desk):
    desk.employs("A", hours=40)
    for day, status in enumerate(("Pending", "Rejected", "Cancelled", "Approved")):
        away(desk, "A", "leave", day, status=status)
    assert days_of(desk.plan(), "A") == [MON, TUE, WED, FRI]
    assert desk.rows("SELECT kind, paid_hours FROM absences") == [("leave", 8)]


def test_a_weekly_pattern_bars_only_its_hours(tmp_path):
    desk = (
        Desk(tmp_path, ROUND_THE_CLOCK).employs("A", hours=40).needs([MON, TUE], *EARLY).needs([THU], *LATE)
    )
    away(desk, "A", "unavailable", end="10:00", weekdays="Tue; Thu").plan()
    assert {("A", MON, "early"), ("A", THU, "late")} <= desk.roster()
    assert desk.totals("short_hours")[1] == 8


@pytest.mark.parametrize("cells", [{}, {"start": "06:00", "end": "23:30"}])
def test_an_absence_never_contradicts_a_rule(desk, cells):
    desk.employs("A", hours=40, days_per_week=5)
    for day in (MON, WED, FRI):
        away(desk, "A", "unavailable", day, **cells)
    assert days_of(desk.plan(), "A") == [TUE, THU, SAT, SUN]


# Limits go by the clock


@pytest.mark.parametrize(
    ("shifts", "hours", "limit"),
    [
        ({}, ("17:00", "01:00"), {"barred_shifts": "nights"}),
        ({}, ("17:00", "01:00"), {"barred_shifts": "night"}),
        ({}, ("16:00", "24:00"), {"barred_shifts": "late; evening; nights"}),
        ({}, ("17:00", "01:00"), {"latest_end": "10pm"}),
        ({}, ("07:00", "15:00"), {"earliest_start": "16:00", "latest_end": "23:00"}),
        ({"day": ("08:00", "16:00", "overtime_hours = [2]")}, ("08:00", "18:00"), {"max_hours_per_day": 8}),
    ],
)
def test_the_cheaper_person_gets_no_shift_beyond_their_limit(tmp_path, shifts, hours, limit):
    desk = Desk(tmp_path, shifts, "comfort.weight = 0").employs("Y", rate=12, **limit).employs("B")
    desk.works("B", LAST_WEEK, *hours).needs([MON, TUE], *hours).plan()
    assert (days_of(desk, "Y"), days_of(desk, "B"), desk.totals("short_hours")[1]) == ([], [MON, TUE], 0)


# A time clock's row is not a shift


def night_desk(tmp_path, rows, needed):
    """A is the cheaper, and was on last night's shift."""
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").employs("B", rate=25).works("A", [-3, -2], *NIGHT)
    for day, start, end in rows:
        desk.works("A", [day], start, end)
    return desk.needs([MON], "00:00", "07:00").needs([MON], *needed)


@pytest.mark.parametrize(
    "rows",
    [
        [(-1, "23:00", "")],
        [(MON, "00:10", "")],
        [(-1, "23:00", "24:00"), (MON, "00:00", "07:00")],
        [(-1, "23:00", "03:00"), (MON, "03:30", "07:00")],
    ],
    ids=["still at work", "in after midnight", "cut at midnight", "cut by a meal"],
)
def test_the_night_covers_the_morning_and_is_not_called_in(tmp_path, rows):
    desk = night_desk(tmp_path, rows, LATE).plan()
    assert (desk.roster(), breaches(desk)) == ({("B", MON, "late")}, [])
    assert desk.totals("short_hours")[1] == pytest.approx(10 / 60 * (rows[0][1] == "00:10"), abs=1e-5)


def test_an_open_punch_ends_with_the_posted_shift(tmp_path):
    desk = Desk(tmp_path, {"night": NIGHT, "short": ("23:00", "04:00"), "pm": ("15:00", "23:00")})
    desk.employs("A").needs([-1], "23:00", "04:00").needs([MON], *LATE).works("A", [-4, -3], *NIGHT)
    desk.asks("A", "pin", [-1], "short").plan(first=-1).works("A", [-1], "23:02", "").plan()
    assert desk.roster() == {("A", MON, "pm")}  # 11 h after 04:00, but not after the usual 07:00


def test_a_forgotten_punch_out_counts_in_a_run_of_days(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").employs("B", rate=25).needs([MON], *EARLY)
    desk.works("A", [-6, -5, -4, -2, -1], *EARLY).works("A", [-3], "07:00", "").plan()
    assert desk.roster() == {("B", MON, "early")}


def test_rounded_punches_are_paid_as_the_shift(desk):
    desk.settings = "pay.round_punches_minutes = 15"
    desk.employs("A", hours=40).works("A", LAST_WEEK, "06:54", "15:06").plan()
    assert desk.totals("cost") == (800, 800, 800)


@pytest.mark.parametrize(("out", "worker"), [("19:58", "A"), ("20:05", "B")])
def test_raw_times_still_bind_rest(tmp_path, out, worker):
    desk = Desk(tmp_path, {"early": EARLY}, "pay.round_punches_minutes = 15\ncomfort.weight = 0")
    desk.employs("A").employs("B", rate=25).needs([MON], *EARLY).works("A", [-1], "12:00", out).plan()
    assert desk.roster() == {(worker, MON, "early")}


# Split shifts

PARTS = (("07:00", "11:00"), ("16:00", "20:00"))
LISTED = (
    '[[departments.front_office.shifts]]\nname = "split"\nparts = [["07:00", "11:00"], ["16:00", "20:00"]]'
)


def split_desk(tmp_path, settings):
    desk = Desk(tmp_path, {}, settings).employs("A", hours=40)
    for part in PARTS:
        desk.needs(WEEKDAYS, *part).works("A", LAST_WEEK, *part)
    return desk


@pytest.mark.parametrize("settings", ["", LISTED], ids=["learned", "listed"])
def test_a_split_shift_is_planned_and_stays_posted(tmp_path, settings):
    desk = split_desk(tmp_path, settings).plan().plan(first=TUE, days=4)
    assert (desk.totals("short_hours"), desk.totals("headcount")) == ((0, 0, 0), (1, 1, 1))
    parts = desk.rows("SELECT starts_at, paid_hours FROM roster WHERE plan = 'optimized' ORDER BY starts_at")
    assert parts == [(desk.at(day, hour), 4) for day in (TUE, WED, THU, FRI) for hour in (7, 16)]
    assert (
        desk.rows("SELECT * FROM roster_changes") == desk.rows("SELECT * FROM breaks") == breaches(desk) == []
    )


def test_no_split_shift_is_planned_beyond_the_spread(tmp_path):
    desk = split_desk(tmp_path, "rules.max_spread_hours = 12").plan()
    assert set(breaches(desk)) == {("current", "max_spread_hours")}
    assert desk.totals("short_hours")[:2] == (0, 20)


def test_the_gap_of_a_split_shift_earns_no_premium(tmp_path):
    desk = split_desk(tmp_path, 'pay.night_premium = 0.5\npay.night_hours = ["10:00", "17:00"]').plan()
    assert desk.totals("premium_cost")[0] == 5 * 2 * 10


def test_exports_show_both_parts_and_cancel_a_part_that_goes(tmp_path):
    def events():
        assert CliRunner().invoke(app, ["export", str(tmp_path)]).exit_code == 0
        calendar = Calendar.from_ical(next(tmp_path.glob("exports/**/A.ics")).read_bytes())
        return [
            (each.start.hour, str(each["status"]))
            for each in calendar.events
            if each.start.date() == desk.date(WED)
        ]

    desk = split_desk(tmp_path, "").asks("A", "sick", [FRI]).run()
    assert events() == [(7, "TENTATIVE"), (16, "TENTATIVE")]
    rota = pl.read_excel(next(tmp_path.glob("exports/**/*.xlsx")), has_header=False).row(-1)
    assert (rota[3], rota[7]) == ("07:00-11:00 / 16:00-20:00", "ABS")
    away(desk, "A", "unavailable", WED, start="13:00").run(first=TUE, days=4)
    assert events()[1:] == [(16, "CANCELLED")]
