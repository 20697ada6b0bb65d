"""Pay goes by the hours that each day really has, and by the rate of that day. Sums are done by hand."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from schemas.public_holidays import holidays_of, paid_holidays_of
from schemas.settings.hotel import HotelSettings
from solvers.checker import check
from solvers.checker.judge import team_of
from solvers.checker.timesheet import timesheet
from solvers.model import Pay, Premium, Request
from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WED, WEEK, WEEKDAYS, Desk
from tests.solvers.rules.builders import person, problem, roster

SIX_DAYS = "rules.max_days_per_week = 6"
MAY = date(2027, 4, 26)  # 1 May is the Saturday


def hotel(tmp_path, settings='law = "none"', **keys):
    return Desk(tmp_path, settings=f"{settings}\ncomfort.weight = 0", **keys).needs([MON])


def cost(desk):
    return desk.plan().totals("cost")[0]


def away(desk, kind, first, last=None, **cells):
    dates = {"date": desk.date(first), "end_date": "" if last is None else desk.date(last)}
    return desk.add("requests", employee_id="A", kind=kind, **dates, **cells)


def hours_by_day(desk, plan):
    rows = desk.rows(f"SELECT date, paid_hours FROM roster WHERE plan = '{plan}'")
    return {(day - desk.monday).days: hours for day, hours in rows}


@pytest.mark.parametrize(("law", "overtime_rate"), [("US", 25), ("none", 30)])
def test_overtime_after_a_rise_goes_by_the_regular_rate_or_its_own_day(tmp_path, law, overtime_rate):
    # 24 h at 20 and 24 h at 30 are 1,200, or 25 an hour. Saturday is the overtime.
    desk = hotel(tmp_path, f'law = "{law}"').employs("A", 20, 40).works("A", range(6))
    assert cost(desk.employs("A", 30, 40, valid_from=desk.date(THU))) == 1200 + 8 * overtime_rate / 2


def test_unworked_hours_after_a_rise_are_paid_at_the_rate_of_their_days(tmp_path):
    desk = hotel(tmp_path).employs("A", 20, 40).works("A", [*range(-7, -2), MON, TUE, WED])
    desk.employs("B", 10).works("B", [SUN])
    assert cost(desk.employs("A", 30, 40, valid_from=desk.date(THU))) == 24 * 20 + 16 * 30 + 80


def test_a_salarys_unpaid_day_comes_off_at_that_days_rate(tmp_path):
    desk = hotel(tmp_path).employs("A", "", 40, annual_salary=41_600).works("A", [*range(-7, -2), *WEEKDAYS])
    desk.employs("A", "", 40, annual_salary=62_400, valid_from=desk.date(THU))
    assert cost(away(desk, "unpaid_leave", FRI)) == 24 * 20 + 8 * 30


@pytest.mark.parametrize(
    ("law", "salary", "paid"),
    [
        ("US", 31_200, 780),
        ("US", 41_600, 800),
        ("US-CA", 41_600, 1040),
        ("PT", 41_600, 1040),
        ("none", 31_200, 600),
    ],
)
def test_a_salary_earns_overtime_where_the_law_says(tmp_path, law, salary, paid):
    # 31,200 is 15 an hour, and 41,600 is 20. The sixth day is 8 hours at one and a half.
    desk = hotel(tmp_path, f'law = "{law}"').employs("A", "", 40, annual_salary=salary)
    assert cost(desk.works("A", range(6))) == paid


@pytest.mark.parametrize(
    ("law", "hours", "salary", "paid"), [("FR", 39, 40_976, 788), ("US", 45, 35_100, 712.5)]
)
def test_a_salary_holds_its_contracts_overtime_except_under_us_law(tmp_path, law, hours, salary, paid):
    # France: 39.4 hours' pay at 20. The United States: 675 is 15 an hour, and 5 hours earn 7.50 more.
    desk = hotel(tmp_path, f'law = "{law}"').employs("A", "", hours, annual_salary=salary)
    assert cost(desk.works("A", range(4)).works("A", [FRI], end=f"{hours - 24}:00")) == paid


def test_a_new_roster_pays_for_the_sixth_day_of_a_low_salary(tmp_path):
    desk = hotel(tmp_path, f'law = "US"\n{SIX_DAYS}').employs("A", "", 40, annual_salary=31_200)
    assert desk.needs(range(1, 6)).plan().totals("cost")[1] == 780


@pytest.mark.parametrize(("share", "paid"), [(0.5, 768), (1, 864), (0.25, 720 + 8 * Fraction(720, 56))])
def test_29_cfr_778_205_counts_a_premium_of_a_half_towards_overtime(tmp_path, share, paid):
    # 56 h at 12 are 672, and 16 of them earn the premium. A quarter enters the regular rate instead.
    settings = f"""law = "US"\npay.holiday_premium = {share}\nholidays.dates = [2027-01-05]
        pay.premiums = [{{ weekdays = ["sunday"], share = {share} }}]"""
    assert abs(Fraction(cost(hotel(tmp_path, settings).employs("A", 12).works("A", WEEK))) - paid) < 0.005


@pytest.mark.parametrize(
    ("settings", "paid"),
    [
        ("", 200),
        ("pay.holiday_premium = 0.5", 200),
        ("pay.holiday_premium = 1", 200),
        ("pay.holiday_premium = 1.5", 250),
        ('pay.premiums = [{ dates = ["05-01"], share = 1 }]', 200),
        ("pay.weekend_premium = 0.2", 220),
    ],
)
def test_1_may_is_paid_double_once(tmp_path, settings, paid):
    desk = hotel(tmp_path, f'law = "FR"\n{settings}', monday=MAY, timezone="Europe/Paris").employs("A")
    assert cost(desk.works("A", [SAT], "07:00", "12:00")) == paid


@pytest.mark.parametrize("settings", ["", "pay.salaried_overtime = false"])
def test_1_may_is_paid_double_on_a_salary_too(tmp_path, settings):
    desk = hotel(tmp_path, f'law = "FR"\n{settings}', monday=MAY, timezone="Europe/Paris")
    desk.employs("A", "", 35, annual_salary=36_400).works("A", [SAT], "07:00", "12:00")
    assert cost(desk) == 700 + 100


def test_a_holiday_on_a_saturday_earns_one_premium(tmp_path):
    settings = 'law = "US"\npay.holiday_premium = 0.5'
    desk = hotel(tmp_path, settings, monday=date(2027, 12, 20), timezone="America/Chicago").employs("A")
    assert cost(desk.works("A", [THU, FRI, SAT])) == 480 + 80


@pytest.mark.parametrize(
    ("timezone", "paid", "unpaid"),
    [
        ("America/Chicago", date(2027, 7, 4), date(2027, 7, 5)),
        ("Europe/London", date(2027, 12, 26), date(2027, 12, 28)),
        ("America/Bogota", date(2027, 1, 11), None),  # the law moves Epiphany to a Monday
    ],
)
def test_a_day_in_lieu_counts_for_the_forecast_but_not_for_pay(timezone, paid, unpaid):
    hotel = HotelSettings(rooms=9, timezone=timezone)
    assert paid in paid_holidays_of(hotel)
    assert not unpaid or (unpaid in holidays_of(hotel) and unpaid not in paid_holidays_of(hotel))


def full_timer(tmp_path):
    desk = Desk(tmp_path, {}, 'law = "none"').employs("A", hours=40).needs(WEEKDAYS)
    return desk.works("A", [*range(-7, -2), *WEEKDAYS])


@pytest.mark.parametrize(("hours", "left", "paid"), [((4, 4), 0, 720), ((2, 2), 4, 760), ((6, 6), 0, 760)])
def test_part_days_of_absence_add_up(tmp_path, hours, left, paid):
    desk = full_timer(tmp_path)
    for kind, part in zip(("leave", "unpaid_leave"), hours, strict=True):
        away(desk, kind, TUE, hours=part)
    assert cost(desk) == paid
    assert hours_by_day(desk, "current").get(TUE, 0) == left >= hours_by_day(desk, "optimized").get(TUE, 0)


@pytest.mark.parametrize(
    ("last", "hours", "worked"),
    [
        (WED, 20, [0, 0, 4, 8, 8]),
        (WED, 22.5, [0, 0, 0, 8, 8]),  # days of 7.5 hours
        (WED, 12, [4, 4, 4, 8, 8]),
        (SUN, 36, [0, 0, 0, 0, 4]),
        (SUN, 20, [4] * 5),
        (SUN, 4, [4] * 5),  # of each day
    ],
)
def test_the_hours_of_a_range_fill_its_working_days(tmp_path, last, hours, worked):
    desk = away(full_timer(tmp_path), "leave", MON, last, hours=hours)
    assert (cost(desk), desk.totals("leave_hours")[0]) == (800, hours if hours > 8 else 20)
    assert [hours_by_day(desk, "current").get(day, 0) for day in WEEKDAYS] == worked
    assert all(hours_by_day(desk, "optimized").get(day, 0) <= worked[day] for day in WEEKDAYS)


@pytest.mark.parametrize("has_row", [True, False])
@pytest.mark.parametrize(
    ("kind", "day", "cells", "paid", "leave"),
    [
        ("unpaid_leave", MON, {}, 620, 0),
        ("unpaid_leave", MON, {"start": "07:00", "end": "16:00"}, 620, 0),
        ("unpaid_leave", FRI, {}, 720, 0),
        ("leave", MON, {}, 800, 9),
        ("leave", FRI, {"hours": 4}, 800, 4),
    ],
)
def test_a_day_of_absence_is_as_long_as_that_day(tmp_path, has_row, kind, day, cells, paid, leave):
    desk = hotel(tmp_path).employs("A", hours=40)
    for each in (*range(-7, -2), *WEEKDAYS):
        if has_row or each != day:
            desk.works("A", [each], "07:00", "11:00" if each % 7 == FRI else "16:00")
    assert (cost(away(desk, kind, day, **cells)), desk.totals("leave_hours")[0]) == (paid, leave)
    assert day not in hours_by_day(desk, "current")


def days_of(line, pay, requests=()):
    who = person(pay=pay, requests=requests)
    built, worked = problem([who], len(line)), roster([who], [line])
    record = team_of(built, worked).records["A"]
    return list(timesheet(record, ("22:00", "06:00"), {date(2027, 1, 6)})), check(built, worked).pay["A"]


def test_a_timesheet_has_each_hour_and_its_pay_on_its_own_day():
    # Tuesday's night runs 7 hours into Wednesday's holiday. Leave makes Saturday the sixth day.
    pay = Pay(20, 2400, 2400, leave_day_minutes=480, premiums=(Premium(0.25, 22 * 60, 30 * 60),))
    days, slip = days_of("ENL.EE.", pay, (Request(THU, "leave"),))
    kinds = ("ordinary", "overtime", "night", "holiday", "paid_absence")
    assert [(*(getattr(day, kind) / 60 for kind in kinds), day.cost) for day in days] == [
        (8, 0, 0, 0, 0, 160),
        (8, 0, 7, 7, 0, 160 + 35),
        (8, 0, 1, 8, 0, 160 + 5),
        (0, 0, 0, 0, 8, 160),
        (8, 0, 0, 0, 0, 160),
        (0, 8, 0, 0, 0, 240),
        (0, 0, 0, 0, 0, 0),
    ]
    assert slip.cost == 1080


def test_a_timesheet_adds_up_to_the_cent_with_unworked_hours():
    # 32 of the 40 hours are owed, at 13.37: 427.84.
    pay = Pay(13.37, 2400, 2400, leave_day_minutes=480)
    days, slip = days_of("ES.....", pay, (Request(THU, "unpaid_leave", paid_share=0),))
    assert sum(day.cost for day in days) == slip.cost == Decimal("427.84")
    assert (sum(day.unworked for day in days) / 60, days[THU].unpaid_absence / 60, days[THU].cost) == (
        20,
        8,
        0,
    )
