"""The same facts give the same plans, however the hotel's systems write them down."""

import random
from itertools import pairwise

import pytest

from tests.solvers.desk import ROUND_THE_CLOCK, WED, Desk

TABLES = ("roster", "breaks", "plan_totals", "absences", "shortages")
STARTS = {"A": 7 * 60, "B": 15 * 60, "C": 23 * 60}


def team(folder, rng):
    desk = Desk(folder, ROUND_THE_CLOCK, "pay.night_premium = 0.25")
    for person, hours in zip(STARTS, ROUND_THE_CLOCK.values(), strict=True):
        desk.employs(person, rate=rng.randrange(15, 25), hours=rng.choice([0, 32, 40]))
        desk.needs(rng.sample(range(14), 7), *hours)
    return desk


def working_days(rng):
    """The same four or five weekdays in each of three weeks, up to a day near the night of the run."""
    weekdays, last = rng.sample(range(7), rng.choice([4, 5])), rng.choice([1, 1, 6])
    return [day for day in range(-14, last + 1) if day % 7 in weekdays]


def punch(desk, person, day, start, end, **cells):
    clock = (f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in (start, end))
    desk.works(person, [day + start // 1440], *clock, **cells)


def assert_same_plans(one, other):
    one.plan(days=5, first=WED), other.plan(days=5, first=WED)
    assert one.tables["roster"].height
    for name in TABLES:
        columns = [column for column in one.tables[name].columns if column != "reason"]
        assert sorted(one.tables[name][columns].rows(), key=str) == sorted(
            other.tables[name][columns].rows(), key=str
        ), name


@pytest.mark.parametrize("seed", range(4))
def test_any_lawful_cutting_into_punches_gives_the_plans_of_whole_shifts(tmp_path, seed):
    whole, cut = (team(tmp_path / name, random.Random(seed)) for name in ("whole", "cut"))
    rng = random.Random(seed)
    for person, start in STARTS.items():
        meal = rng.choice([0, 30, 60])
        for day in working_days(rng):
            end, leaves = start + 8 * 60, start + rng.randrange(120, 360)
            punch(whole, person, day, start, end, break_minutes=meal)
            for opens, closes in ((start, leaves), (leaves + meal, end)):
                cuts = {rng.randrange(opens, closes), 1440} if rng.random() < 0.7 else set()
                edges = sorted({opens, closes, *(at for at in cuts if opens < at < closes)})
                for first, last in pairwise(edges):
                    punch(cut, person, day, first, last, break_minutes=0)
    rng.shuffle(cut.files["roster"])
    assert_same_plans(whole, cut)


@pytest.mark.parametrize("seed", range(4))
def test_leave_as_a_range_gives_the_plans_of_leave_as_days(tmp_path, seed):
    ranges, days = (team(tmp_path / name, random.Random(seed)) for name in ("ranges", "days"))
    rng = random.Random(seed)
    for person, start in STARTS.items():
        for day in working_days(rng) if seed else ():
            for desk in (ranges, days):
                punch(desk, person, day, start, start + 8 * 60)
        first, kind = rng.randrange(-3, 6), rng.choice(["leave", "leave", "sick", "unpaid_leave"])
        last = first + rng.randrange(1, 9)
        ranges.add("requests", [first], employee_id=person, kind=kind, end_date=ranges.date(last))
        days.asks(person, kind, range(first, last + 1))
    assert_same_plans(ranges, days)
