import random
from dataclasses import replace

import pytest

from schemas.horizon import Horizon
from solvers.checker import check
from solvers.hotel import hotel_demand
from solvers.model import Duty, Ledger
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover
from solvers.reports.change_groups import change_groups, group_rows, proposed_rows
from solvers.rostering.current import current_plan
from solvers.rostering.plan import OPTIMIZED
from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SAT, THU, TUE, WED, WEEK, WEEKDAYS, Desk
from tests.solvers.pools.town import Town
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

NAMES = {"E": "early", "L": "late", "N": "night"}


def with_lines(desk, today, first=MON, days=None):
    """The desk's department and today's plan. A line has a letter a day from `first`, to a week's end."""
    for person, line in today.items():
        for day, letter in enumerate(line, first):
            if letter != ".":
                desk.works(person, [day], *ROUND_THE_CLOCK[NAMES[letter]])
    desk.write()
    hotel = load_settings(desk.folder).hotels["H"]
    inputs = read_hotel(desk.folder, "H", hotel, may_write=False)
    horizon = Horizon(desk.date(first - 1), days or len(line), desk.timezone)
    workload = hotel_demand(inputs, hotel, horizon).workloads["front_office"]
    department = Department.build(inputs, hotel, horizon, "front_office", workload)
    return department, current_plan(department)


def proposal(current, lines):
    shifts = {(shift.day, shift.name): shift for shift in current.problem.shifts}
    roster = tuple(
        Duty(person, "receptionist", shifts[day, NAMES[letter]])
        for person, line in lines.items()
        for day, letter in enumerate(line)
        if letter != "."
    )
    return replace(current, name=OPTIMIZED, roster=roster, report=check(current.problem, roster))


def grouped(desk, today, new, **keys):
    department, current = with_lines(desk, today, **keys)
    plan = proposal(current, new)
    assert plan.report.lawful
    groups = change_groups(department, current, plan)
    rows = list(group_rows(department, groups))
    for row in rows:
        own = [
            each for each in proposed_rows(department, groups) if each["group_number"] == row["group_number"]
        ]
        row["who"] = "".join(sorted({each["employee_id"] for each in own}))
    return rows


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path, ROUND_THE_CLOCK)


def test_a_shift_is_dropped_only_with_the_change_that_covers_it(desk):
    # A is paid for 40 hours and works 32, so takes over B's Friday for nothing. C's Monday is not needed.
    desk.employs("A", hours=40).employs("B", rate=20).employs("C", rate=30).needs(WEEKDAYS, "07:00", "15:00")
    rows = grouped(desk, {"A": "EEEE...", "B": "....E..", "C": "E......"}, {"A": "EEEEE.."})
    assert cells(rows, "group_number", "who", "saving", "covered_hours") == [
        (1, "C", 240, 0),
        (2, "AB", 160, 0),
    ]


def test_a_rule_mended_comes_before_cover_and_cover_before_money(desk):
    desk.employs("ABCD").needs([MON, TUE], "07:00", "15:00").needs([SAT], "15:00", "23:00")
    desk.asks("A", "unavailable", [THU]).asks("D", "day_off", [FRI])
    today = {"A": "EE.E...", "C": "..EEE..", "D": "....E..", "B": "......E"}
    rows = grouped(desk, today, {"A": "EE.....", "B": ".....L."})
    assert cells(rows, "who", "breaches_mended", "covered_hours", "saving", "wishes_gained") == [
        ("A", 1, 0, 160, 0),
        ("B", 0, 8, 0, 0),
        ("C", 0, 0, 480, 0),
        ("D", 0, 0, 160, 1),
    ]
    assert [row["short_hours_so_far"] for row in rows] == [8, 0, 0, 0]


def test_two_groups_never_count_on_the_same_spare_person(desk):
    # Either of B and C can go, but both only if A comes in.
    desk.employs("A", hours=8).employs("B", rate=30).employs("C").needs([MON], "07:00", "15:00")
    rows = grouped(desk, {"B": "E......", "C": "E......", "A": "....E.."}, {"A": "E......"})
    assert cells(rows, "who", "saving", "short_hours_so_far") == [("B", 240, 0), ("AC", 160, 0)]


@pytest.mark.parametrize(("sunday", "groups"), [("E", 2), ("L", 1)])
def test_weeks_are_apart_unless_the_rest_between_them_ties_them(desk, sunday, groups):
    desk.employs("A").needs([MON, MON + 7], "07:00", "15:00", people=0)
    rows = grouped(desk, {"A": f"E.....{sunday}L.....L"}, {"A": "E......E.....L"})
    assert len(rows) == groups and sum(row["saving"] for row in rows) == 160


def test_the_limit_on_people_a_day_ties_whoever_comes_to_whoever_goes(desk):
    desk.settings = "[rules]\nmax_people_per_day = 1"
    desk.employs("AB").needs([MON], "07:00", "15:00")
    assert cells(grouped(desk, {"A": "L.....L"}, {"A": "......L", "B": "E......"}), "who") == [("AB",)]


def test_a_change_after_the_planned_days_is_counted_and_not_listed(desk):
    desk.employs("A", hours=16).needs([TUE], "07:00", "15:00")
    rows = grouped(desk, {"A": "E.....E"}, {"A": "EE....."}, days=3)
    assert cells(rows, "days_changed", "later_days_changed", "covered_hours") == [(1, 1, 8)]


def test_without_a_rate_or_a_roster_nothing_is_made_up(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A", rate="").needs([MON], "07:00", "15:00")
    assert cells(grouped(desk, {"A": "E.....E"}, {"A": "E......"}), "saving") == [(None,)]
    del desk.files["roster"]
    (tmp_path / "data/H/roster.csv").unlink()
    assert grouped(desk, {"A": "......."}, {"A": "E......"}) == []


def test_the_whole_checker_agrees_with_each_group_of_a_scattered_proposal(desk):
    """Five people trade whole lines at random, from a Wednesday. Each group is then checked in full."""
    lines = ["EEE..EEEEE..", ".LLLL.LLLLL.", "NN..NNN...NN", "L..EEL....EE", "..NN...NNN.L"]
    for rate, person in enumerate("ABCDE", 20):
        desk.employs(person, rate=rate, hours=24)
    for start, end in ROUND_THE_CLOCK.values():
        desk.needs(range(WED, 14), start, end)
    department, current = with_lines(desk, dict(zip("ABCDE", lines, strict=True)), first=WED)
    current = replace(
        current, problem=replace(current.problem, people=tuple(map(_fresh, current.problem.people)))
    )
    current = replace(current, report=check(current.problem, current.roster))
    assert current.report.lawful

    def short_and_cost(roster):
        report, covers = check(current.problem, roster), planned_cover(department, current.problem, roster)
        assert report.lawful
        return covers["receptionist"].short_hours, sum(slip.cost for slip in report.pay.values())

    today = short_and_cost(current.roster)
    for seed in range(4):
        plan = proposal(current, dict(zip("ABCDE", random.Random(seed).sample(lines, 5), strict=True)))
        groups = change_groups(department, current, plan)
        for group in groups:
            roster = [one for one in current.roster if all(one not in each.old for each in group.changes)]
            short, cost = short_and_cost((*roster, *(one for each in group.changes for one in each.new)))
            assert group.covered_hours == pytest.approx(today[0] - short) and group.covered_hours >= 0
            assert float(group.saving) == pytest.approx(float(today[1] - cost), abs=0.011)
        saving = today[1] - short_and_cost(plan.roster)[1]
        assert groups and float(sum(group.saving for group in groups)) == pytest.approx(
            float(saving), abs=0.011
        )


def _fresh(person):
    return replace(person, ledger=Ledger())


def test_a_night_publishes_the_groups(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).employs("B").needs(WEEKDAYS)
    desk.works("A", WEEKDAYS).works("B", [THU]).plan(len(WEEK))
    assert desk.rows("SELECT group_number, saving FROM change_groups") == [(1, 160)]
    changes = desk.rows("SELECT employee_id, date, old_shift, new_shift FROM proposed_changes")
    assert changes == [("B", desk.date(THU), "day", None)]


def test_a_shift_goes_with_the_visit_that_replaces_it_and_each_side_bears_its_charge(tmp_path):
    # P is paid for 40 hours at A and works 24. Two days at B replace a casual at 30, and B bears 20 an hour.
    town = Town(tmp_path).employs("A", "P", other_hotels="B").employs("B", "Q", hours=0, rate=30)
    town.needs("A", [MON, TUE, WED]).works("A", "P", [MON, TUE, WED]).works("A", "P", range(-7, -4))
    town.needs("B", [THU, FRI]).works("B", "Q", [THU, FRI]).works("B", "Q", range(-7, -2)).plan()
    columns = ("hotel", "days_changed", "loans_changed", "saving", "covered_hours")
    assert town.rows("change_groups", *columns) == [("A", 2, 2, 320, 0), ("B", 4, 2, 480 - 320, 0)]
