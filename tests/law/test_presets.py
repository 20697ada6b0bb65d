"""Each preset on seeded random teams, against a plain payroll and a plain reading of its rules."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, date, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from schemas.law.presets import preset_names
from tests.law import plain_breaks, plain_payroll, plain_rules
from tests.law.plain_payroll import Day
from tests.solvers.desk import WEEK, Desk

ZONE, MINIMUM_WAGE = "Europe/Lisbon", 15
# Weeks that hold 1 May, and each change of the clocks.
MONDAYS = (date(2027, 4, 26), date(2027, 3, 22), date(2027, 10, 25))


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def random_day(desk, chance, person, day, is_after_a_night):
    """Adds a day of one or two parts to today's roster. None starts or ends while the clocks change."""
    start = chance.choice([chance.randrange(6 * 60, 10 * 60, 5), 22 * 60 + 30])
    if is_after_a_night and start < 12 * 60:  # or the two rows would be read as one shift with a meal
        parts = [(start + 300, start + 300 + chance.randrange(90, 9 * 60, 5))]
    elif start > 12 * 60:
        parts = [(start, start + chance.choice([360, 450]))]
    elif chance.random() < 0.3:
        back = start + 180 + chance.choice([90, 300])
        parts = [(start, start + 180), (back, back + chance.randrange(60, 330, 5))]
    else:
        parts = [(start, start + chance.randrange(90, 14 * 60, 5))]
    unpaid = chance.choice([0, 30, 45]) if len(parts) == 1 else 0
    for begins, ends in parts:
        desk.works(person, [day], clock(begins), clock(ends), break_minutes=unpaid)
    spans = (
        tuple((desk.at(day, 0) + timedelta(minutes=at)).astimezone(UTC) for at in part) for part in parts
    )
    return Day(desk.date(day), tuple(spans), unpaid)


def days_of(desk, plan):
    rows = desk.rows(
        f"SELECT employee_id, date, starts_at, ends_at, paid_hours FROM roster WHERE plan = '{plan}'"
    )
    days = defaultdict(list)
    for person, when, start, end, paid in rows:
        unpaid = (end - start) // timedelta(minutes=1) - round(paid * 60)
        days[person].append(Day(when, ((start.astimezone(UTC), end.astimezone(UTC)),), unpaid))
    return days


@pytest.mark.parametrize("law", preset_names())
def test_the_payroll_agrees_with_one_that_pays_each_minute(tmp_path, law):
    chance = random.Random(law)
    monday = MONDAYS[0] if law == "FR" else chance.choice(MONDAYS)
    premiums = "pay.night_premium = 0.25\npay.weekend_premium = 0.5\n"
    settings = f'law = "{law}"\npay.minimum_wage = {MINIMUM_WAGE}\n{premiums}comfort.weight = 0'
    desk = Desk(tmp_path, settings=settings, monday=monday, timezone=ZONE).needs([0])
    own = plain_payroll.TERMS[law]

    def night_pay(at, rate):
        return Fraction(rate, 4) if at.hour >= own.night[0] or at.hour < own.night[1] else 0

    def with_weekend_pay(at, rate):
        return own.day_premium(at, rate) + (Fraction(rate, 2) if at.weekday() >= 5 else 0)

    terms, wanted = replace(own, premium=night_pay, day_premium=with_weekend_pay), {}
    for person, length in zip("ABCDEFGH", (7, 7, 6, 5, 5, 4, 4, 2), strict=True):
        rate, contract = chance.choice([15, 16, 21]), chance.choice([0, 20, 35, 40])
        rate, contract = {"B": (rate, 0), "C": (15, 40), "D": (21, 40)}.get(person, (rate, contract))
        order = chance.sample(WEEK, 7)
        leave = order[length : length + bool(chance.randrange(3))]
        days = []
        for day in sorted(order[:length]):
            days.append(random_day(desk, chance, person, day, bool(days) and days[-1].end > desk.at(day, 0)))
        is_salary, rise = person in "CD", (desk.date(3), 30) if person == "B" else None
        salary = {"annual_salary": rate * contract * 52} if is_salary else {}
        desk.employs(person, "" if is_salary else rate, contract, **salary).asks(person, "leave", leave)
        if rise:
            desk.employs(person, rise[1], contract, valid_from=rise[0])
        wanted[person] = plain_payroll.pay(
            days,
            [desk.date(day) for day in leave],
            terms,
            rate=rate,
            contract_hours=contract,
            minimum_wage=MINIMUM_WAGE,
            zone=ZoneInfo(ZONE),
            mondays=[monday],
            rise=rise,
            is_salary=is_salary,
        )
    paid = desk.plan().rows("SELECT employee_id, cost, overtime_hours FROM team WHERE plan = 'current'")
    assert len(paid) == len(wanted)
    for person, cost, overtime in paid:
        # The role's total is rounded, so one person's cent may go either way.
        assert abs(Fraction(cost) - wanted[person][0]) <= Fraction(1, 100), person
        assert overtime == pytest.approx(float(wanted[person][1])), person
    assert abs(Fraction(desk.totals("cost")[0]) - sum(pay for pay, _ in wanted.values())) <= Fraction(1, 200)


@pytest.mark.parametrize("law", preset_names())
def test_solved_rosters_pass_a_plain_reading_of_the_law(tmp_path, law):
    """Too few people, and none of innshift's own limits: only the law holds them back."""
    chance = random.Random(law)
    unlimited = "".join(
        f"rules.{name} = false\n"
        for name in (
            "max_days_per_week",
            "max_days_in_a_row",
            "fair_hours",
            *["max_hours_per_week"] * (law != "FR"),
        )
    )
    shifts = {
        "early": ("06:00", "15:00", "breaks = [{ minutes = 60, between_hours = [4, 5] }]"),
        "day": ("07:00", "16:00", "breaks = [{ minutes = 60, between_hours = [4, 5] }]"),
        "long": ("08:00", "21:00", "breaks = [{ minutes = 60, between_hours = [6, 7] }]"),
        "late": ("15:00", "23:00"),
        "evening": ("17:00", "23:00"),
        "night": ("22:00", "07:00", "breaks = [{ minutes = 60, between_hours = [4, 5] }]"),
    }
    desk = Desk(
        tmp_path, shifts, f'law = "{law}"\ncomfort.weight = 0\n{unlimited}', chance.choice(MONDAYS), ZONE
    )
    desk.employs("A", 20, 40).employs("Y", 15, 20, birth_date="2010-01-01")
    for day in WEEK:
        for start, end in chance.sample([("06:00", "15:00"), ("15:00", "23:00"), ("23:00", "06:00")], 2):
            desk.needs([day], start, end)
    desk.plan()
    for plan in ("optimized", "right_sized"):
        assert plain_breaks.faults_in_plan(desk.rows, plan, law, ZoneInfo(ZONE), {"Y": 17}) == []
        worked = days_of(desk, plan)
        assert sum(map(len, worked.values())) >= 8
        for person, days in worked.items():
            limits = (plain_rules.AT_SEVENTEEN if person == "Y" else plain_rules.ADULTS)[law]
            assert list(plain_rules.breaches(days, limits, ZoneInfo(ZONE), [desk.monday])) == [], (
                plan,
                person,
            )
