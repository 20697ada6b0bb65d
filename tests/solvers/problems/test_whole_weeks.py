"""The weekday of the run changes neither the team nor the saving, and nobody passes a weekly limit."""

import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta

import pytest

from solvers.checker.judge import check
from solvers.model import Ledger, Pay, Premium, Request
from tests.solvers.desk import MON, ROUND_THE_CLOCK, SUN, THU, TUE, WED, WEEK, WEEKDAYS, Desk
from tests.solvers.rules.builders import person, problem, roster

MONTHS = range(-14, 49)
SUNDAY_WEEKS = 'week_starts_on = "sunday"\n'


def headline(desk, days, first):
    desk.posted = None
    desk.plan(days=days, first=first)
    (old, _, new), heads = desk.totals("cost"), desk.totals("headcount")[2]
    return heads, old, old - new, desk.totals("short_hours")[2]


@pytest.mark.parametrize(("days", "settings"), [(7, ""), (14, SUNDAY_WEEKS), (28, "")])
def test_five_needed_daily_take_seven_posts_from_any_weekday(tmp_path, days, settings):
    desk = Desk(tmp_path, settings=settings).employs("ABCDEFGH", hours=40).needs(MONTHS, people=5)

    # 35 shifts a week are seven posts of five, and the eighth contract is 800 a week.
    weeks = days // 7
    assert {headline(desk, days, first) for first in WEEK} == {(7, 6400 * weeks, 800 * weeks, 0)}


@pytest.mark.parametrize(("days", "settings"), [(7, SUNDAY_WEEKS), (14, ""), (28, "")])
def test_derived_demand_gives_one_headline_from_any_weekday(tmp_path, days, settings):
    desk = Desk(tmp_path, ROUND_THE_CLOCK, settings + "[pay]\nweekend_premium = 0.25").employs(
        "ABCD", hours=40
    )
    desk.employs("E", hours=16).employs("F")
    for day in MONTHS:
        desk.add("occupancy", [day], rooms_occupied=18, arrivals=4 + day % 7, departures=4 + day % 7)
    for number, start in enumerate(("07:00", "15:00", "23:00", "07:00", "15:00", "23:00")):
        end = f"{(int(start[:2]) + 8) % 24:02}:00"
        desk.works("ABCDEF"[number], [day for day in MONTHS if (day % 7 < 5) == (number < 3)], start, end)

    headlines = {headline(desk, days, first) for first in (WEEK if days < 28 else (MON, THU, SUN))}
    assert len(headlines) == 1
    assert headlines.pop()[3] == 0


@pytest.mark.parametrize("first", WEEK)
def test_work_on_weekdays_alone_is_one_post(tmp_path, first):
    desk = Desk(tmp_path).employs("A", hours=40).needs([day for day in range(21) if day % 7 in WEEKDAYS])

    assert headline(desk, 14, first) == (1, 1600, 0, 0)


def test_exactly_the_days_asked_for_are_published(tmp_path):
    desk = Desk(tmp_path).employs("AB").works("A", MONTHS).needs(MONTHS).plan(days=3, first=WED)

    for plan in ("current", "optimized", "right_sized"):
        assert sorted(day for _, day, _ in desk.roster(plan)) == [WED, WED + 1, WED + 2]
    assert desk.totals("demand_hours") == (24, 24, 24)
    assert desk.value("SELECT max(ends_at) FROM coverage") == desk.at(WED + 3, 0)


def test_where_a_demand_file_stops_the_week_goes_on_as_before(tmp_path):
    desk = Desk(tmp_path).employs("A", 15).employs("B", 45).needs(range(12)).plan(days=12)

    # Both weeks need seven shifts, of which A may work five. None of those is left for the unplanned weekend.
    assert desk.value("SELECT objective FROM solves WHERE plan = 'optimized'") == 2 * (5 * 120 + 2 * 360)


def test_the_last_night_of_a_cycle_covers_its_first_morning(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).needs(MONTHS, "07:00", "07:00").plan(first=TUE)

    assert Counter(shift for _, _, shift in desk.roster("right_sized")) == dict.fromkeys(ROUND_THE_CLOCK, 7)
    assert desk.totals("short_hours")[2] == 0


@pytest.mark.parametrize("seed", range(8))
def test_nobody_passes_a_limit_in_any_calendar_week(tmp_path, seed):
    chance = random.Random(seed)
    first, days, starts_on = chance.randrange(7), chance.randint(3, 16), chance.choice([MON, SUN])
    rules = "[rules]\nmax_days_per_week = 4\nmax_hours_per_week = 30"
    desk = Desk(
        tmp_path,
        {"day": ("08:00", "16:00"), "half": ("08:00", "12:00")},
        SUNDAY_WEEKS * (starts_on == SUN) + rules,
    )
    for who in "ABC":
        desk.employs(who, chance.randint(12, 25), chance.choice([0, 16, 28]))
        desk.works(who, [day for day in range(-7, first) if (day + ord(who)) % 7 < 3])
    for day in range(30):
        desk.needs([day], end=chance.choice(["12:00", "16:00"]), people=chance.randint(1, 3))
    desk.plan(days=days, first=first)

    past = [(row["employee_id"], row["date"], 8) for row in desk.files["roster"]]
    for plan in ("optimized", "right_sized"):
        shifts, hours = Counter(), Counter()
        for who, when, paid in past + desk.rows(
            f"SELECT employee_id, date, paid_hours FROM roster WHERE plan = '{plan}'"
        ):
            week = when - timedelta(days=(when.weekday() - starts_on) % 7)
            shifts[who, week] += 1
            hours[who, week] += paid
        assert max(shifts.values()) <= 4
        assert max(hours.values()) <= 30


@pytest.mark.parametrize("seed", range(40))
def test_the_days_costs_add_up_to_each_weeks_pay(seed):
    chance = random.Random(seed)
    contract, week = chance.choice([0, 16, 40]), "".join(chance.choice("ELSO..") for _ in range(7))
    leave = [day for day in WEEK if week[day] == "." and chance.random() < 0.3]
    terms = Pay(20, contract * 60, 2400, 0.5, contract * 12, (Premium(0.1, weekdays=frozenset({5, 6})),))

    def cost(first, last):
        """Of the days from `first` to before `last`, in a run that starts on `first`."""
        requests = tuple(Request(day - first, "leave") for day in leave)
        who = person(history=week[:first], pay=terms, requests=requests)
        shifts = [
            replace(one, shift=replace(one.shift, local_start=one.shift.local_start + timedelta(first)))
            for one in roster([who], [week[first:]])
        ]
        past = tuple(replace(s, local_start=s.local_start + timedelta(first)) for s in who.ledger.shifts)
        who = replace(who, ledger=Ledger(past, first))
        built = problem(
            [who], 7 - first, first_weekday=first, unplanned=frozenset(range(last - first, 7 - first))
        )
        return sum(day.cost for day in check(built, tuple(shifts), old=True).pay["A"].days)

    hours = [{"E": 8, "L": 8, "S": 4, "O": 10, ".": 0}[letter] for letter in week]
    used, joined = sum(hours) + min(len(leave) * contract / 5, contract), 2 * week.count("O")
    expected = 20 * (max(contract, used) + 0.5 * (joined + max(used - joined - 40, 0)) + 0.1 * sum(hours[5:]))
    cut = chance.randint(1, 6)
    assert cost(0, cut) + cost(cut, 7) == cost(0, 7) == pytest.approx(expected)
