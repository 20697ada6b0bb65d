"""Each country's night workers, Spain's weekly rest, and the young."""

from datetime import date

import pytest

from tests.law.plain_rules import LEAST_AGE
from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WED, WEEKDAYS, Desk
from tests.solvers.rules.builders import breaches, only, person

SIX_DAYS = "rules.max_days_per_week = 6"
BREAK = "breaks = [{ minutes = 15, between_hours = [3, 5] }]"
SEVENTEEN = "2010-01-01"


def cited(desk, rule):
    rows = desk.rows(f"SELECT article FROM violations WHERE plan = 'current' AND rule = '{rule}'")
    return {article for (article,) in rows}


def weeks(days, first=-3, last=0):
    return [7 * week + day for week in range(first, last + 1) for day in days]


@pytest.mark.parametrize(
    ("start", "end", "days"), [("22:00", "06:15", 5), ("16:45", "01:00", 5), ("15:45", "24:00", 6)]
)
def test_a_spanish_night_worker_does_no_overtime(tmp_path, start, end, days):
    # Three hours after 22:00 make a night shift. Two a day are 520 a year, which is under a third.
    desk = Desk(tmp_path, {"bar": (start, end, BREAK)}, f'law = "ES"\n{SIX_DAYS}', date(2027, 2, 8))
    desk.employs("A", hours=40).works("A", [*weeks(WEEKDAYS), SAT], start, end, break_minutes=15)
    assert len(desk.needs(range(6), start, end).plan().roster()) == days
    assert cited(desk, "max_night_worker_hours") == ({"ET art. 36.1"} if days == 5 else set())


@pytest.mark.parametrize(
    ("night", "history", "is_night_worker"),
    [
        ({"between": ["23:00", "06:00"], "night_minutes": 121}, "VV.....", False),  # V ends at 01:00
        ({"between": ["22:00", "07:00"]}, "VV.....", True),
        ({"between": ["22:00", "07:00"]}, "V......", False),
        ({"between": ["22:00", "07:00"], "night_hours_per_year": 280}, "N......", True),  # 8 × 52 = 416
        ({"between": ["22:00", "07:00"], "night_hours_per_year": 280}, "LLLLL..", False),  # 5 × 52 = 260
    ],
)
def test_who_is_a_night_worker_goes_by_the_rules_own_night(night, history, is_night_worker):
    rules = only(max_night_worker_hours={"hours": 16, "weeks": 1, "nights_per_week": 2, **night})
    assert bool(breaches(person(rules=rules, history=history), "EEE....")) == is_night_worker


def test_spains_daily_rest_adds_to_the_weekly_one(tmp_path):
    # A lone day off between days of 09:00 to 15:00 is 42 hours, and 36 + 12 are due.
    six = (MON, TUE, THU, FRI, SAT, SUN)
    desk = Desk(tmp_path, {"day": ("09:00", "15:00")}, f'law = "ES"\n{SIX_DAYS}').employs("A", hours=36)
    desk.works("A", weeks(six), "09:00", "15:00").needs(six, "09:00", "15:00").plan()
    assert cited(desk, "min_weekly_rest_hours") == {"ET art. 37.1, with C-477/21"}
    assert len(desk.roster()) == 5


def test_spains_weekly_rest_may_be_sunday_and_monday():
    rules = only(min_weekly_rest_hours={"hours": 36, "weeks": 2, "plus_hours": 12})
    assert breaches(person(rules=rules, history=".EEEEE."), ".EEEEE..EEEEE.") == []
    # Saturday 23:00 to Tuesday 07:00 is 56 hours, and the only long rest of two weeks, which need 84.
    assert breaches(person(rules=rules, history="LLLLLL."), ".EEEEEE") == [("min_weekly_rest_hours", 0, 1)]


@pytest.mark.parametrize(("history", "found"), [("", 1), ("EEEE...", 0)])
def test_only_a_rest_that_is_known_does_for_two_weeks(history, found):
    rules = only(min_weekly_rest_hours={"hours": 36, "weeks": 2, "plus_hours": 12})
    assert len(breaches(person(rules=rules, history=history), "EE.EE.E")) == found


def test_a_french_minor_has_two_whole_days_off_in_a_row(tmp_path):
    # Tuesday 11:00 to Thursday 17:00 is 54 hours, but only one day.
    shifts = {"early": ("07:00", "11:00"), "late": ("17:00", "21:00")}
    desk = Desk(tmp_path, shifts, 'law = "FR"').employs("Y", hours=20, birth_date=SEVENTEEN)
    for days, times in (([MON, TUE, SAT, SUN], shifts["early"]), ([THU], shifts["late"])):
        desk.works("Y", days, *times).needs(days, *times)
    off = set(range(7)) - {day for _, day, _ in desk.plan().roster()}
    assert any(day + 1 in off for day in off)
    assert cited(desk, "min_weekly_rest_hours") == {"Code du travail, L3164-2"}


@pytest.mark.parametrize("rows", [[("07:00", "11:00", 0), ("16:00", "20:00", 0)], [("07:00", "20:00", 300)]])
def test_a_german_minors_day_spreads_over_11_hours_at_most(tmp_path, rows):
    parts = '[["07:00", "11:00"], ["16:00", "20:00"]]'
    split = f'departments.front_office.shifts = [{{ name = "split", parts = {parts} }}]'
    desk = Desk(tmp_path, {}, f'law = "DE"\n{split}').employs("Y", birth_date=SEVENTEEN)
    for start, end, unpaid in rows:
        desk.works("Y", [MON], start, end, break_minutes=unpaid)
    assert desk.needs([MON], "07:00", "11:00").plan().roster() == set()
    assert cited(desk, "max_spread_hours") == {"JArbSchG § 12"}


@pytest.mark.parametrize(
    ("monday", "days"), [(date(2027, 12, 20), {WED, THU, SUN}), (date(2027, 3, 22), {WED, THU, FRI, SAT})]
)
def test_a_german_minor_is_off_at_christmas_and_on_easter_sunday(tmp_path, monday, days):
    desk = Desk(tmp_path, {"noon": ("11:00", "15:00")}, 'law = "DE"', monday).employs(
        "Y", birth_date="2011-01-01"
    )
    assert {day for _, day, _ in desk.needs(range(WED, 7), "11:00", "15:00").plan().roster()} == days


@pytest.mark.parametrize(("law", "age"), LEAST_AGE.items())
def test_a_child_gets_no_shift_before_the_least_age(tmp_path, law, age):
    desk = Desk(tmp_path, {"short": ("16:00", "18:00")}, f'law = "{law}"')
    desk.employs("K", birth_date=date(2027 - age, 1, 7)).needs(WEEKDAYS, "16:00", "18:00").plan()
    assert {day for _, day, _ in desk.roster()} == {THU, FRI}  # Thursday is the birthday


@pytest.mark.parametrize(
    ("law", "holidays", "days"),
    [
        ("US", "[]", 2),
        ("UK", "[]", 1),
        ("US", "[[2027-01-02, 2027-01-10]]", 4),
        ("US", "[[2027-01-07, 2027-01-10]]", 3),
    ],
)
def test_a_child_works_long_days_only_outside_school(tmp_path, law, holidays, days):
    # Days of 6 hours, Thursday to Sunday. A week with a school day holds 18 hours, or in the UK 12.
    settings = f'law = "{law}"\nholidays.school = {holidays}'
    desk = Desk(tmp_path, {"day": ("10:00", "16:30", "breaks = [{ minutes = 30 }]")}, settings)
    desk.employs("K", birth_date="2011-06-01").needs(range(THU, 7 - (law == "UK")), "10:00", "16:30").plan()
    assert len(desk.roster()) == days
