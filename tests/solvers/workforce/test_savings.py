from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.rostering import plan
from solvers.workforce import right_sizing
from tests.solvers.desk import FRI, MON, SAT, SUN, TUE, WEEK, WEEKDAYS, Desk

HALF_DAYS = {"day": ("08:00", "16:00"), "half": ("08:00", "12:00")}
PART_TIME = """
[sizing]
contracts = [{hours = 40}, {kind = "part_time", hours = 16, max_hours = 16}]
"""


def test_a_post_costs_the_roles_mean_rate_by_hours(tmp_path):
    desk = Desk(tmp_path).employs("A", 30, 40).employs("B", 10, 10).needs(WEEKDAYS).plan()

    # (40 × 30 + 10 × 10) / 50 = 26
    assert desk.rows("SELECT employee_id, hourly_rate, cost FROM team WHERE plan = 'right_sized'") == [
        ("receptionist-1", 26, 1040)
    ]


def test_rounding_a_mean_rate_saves_nothing(tmp_path):
    desk = Desk(tmp_path).employs("A", 10.01, 40).employs("BC", 10, 40).needs(WEEKDAYS, people=3).plan()

    assert desk.totals("cost") == (Decimal("1200.40"),) * 3


def test_on_costs_premiums_and_a_wage_rise_apply_to_every_plan(tmp_path):
    desk = Desk(tmp_path, settings="[pay]\non_costs = 0.2\nweekend_premium = 0.25\nwage_factor = 1.1")
    desk.employs("A").works("A", [SAT]).needs([SAT]).plan()

    assert desk.totals("cost") == (Decimal(8 * 22) * Decimal("1.25") * Decimal("1.2"),) * 3


def test_with_no_staff_file_and_no_rate_only_posts_are_counted(tmp_path):
    desk = Desk(tmp_path).needs(WEEK).plan()

    assert desk.totals("headcount") == (None, None, 2)
    assert desk.totals("cost") == (None, None, None)


def test_settings_give_posts_a_rate_and_contracts(tmp_path):
    desk = Desk(tmp_path, settings=f"{PART_TIME}[pay.hourly_rates]\nreceptionist = 10").needs(WEEK).plan()

    assert desk.rows("SELECT contract, cost FROM team") == [("full_time", 400), ("part_time", 160)]


def test_a_share_limits_part_time_hours(tmp_path):
    # Five days of 8 h and two of 16: three part-timers and no idle hour, or two full-timers and 8 idle hours.
    def headcount(share):
        desk = Desk(tmp_path / str(share), settings=f"{PART_TIME}max_part_time_share = {share}")
        return desk.needs(WEEK).needs([SAT, SUN]).plan().totals("paid_hours")[2]

    assert (headcount(0.5), headcount(0.1)) == (72, 80)


def test_posts_have_no_larger_a_casual_share_than_today(tmp_path):
    desk = Desk(tmp_path).employs("AB", hours=40).employs("C").works("AB", WEEKDAYS).works("C", [SAT])
    desk.needs(range(6)).plan()

    hours = dict(
        desk.rows("SELECT contract, sum(rostered_hours) FROM team WHERE plan = 'right_sized' GROUP BY 1")
    )
    assert hours.get("casual", 0) / sum(hours.values()) <= 8 / 88 + 1e-9


@pytest.mark.parametrize(("rostered", "part_time"), [(True, 15), (True, 8), (False, 15)])
def test_the_share_admits_todays_team_when_shifts_cannot_fill_a_contract(tmp_path, rostered, part_time):
    # Five shifts are 37.5 of A's 40 hours. B works the weekend's 15.
    desk = Desk(tmp_path, {"day": ("08:00", "15:30")}).employs("A", hours=40)
    desk.employs("B", hours=part_time).needs(WEEK, end="15:30")
    if rostered:
        desk.works("A", WEEKDAYS, end="15:30").works("B", [SAT, SUN], end="15:30")

    assert desk.plan().totals("cost") == (55 * 20,) * 3


def test_at_equal_cost_fewer_posts_win(tmp_path):
    assert Desk(tmp_path).employs("ABCDE").needs(WEEKDAYS).plan().totals("headcount")[2] == 1


def test_the_pool_of_posts_never_causes_a_shortage(tmp_path):
    desk = Desk(tmp_path, HALF_DAYS, "[rules]\nmax_days_per_week = 1").needs(WEEK, "08:00", "12:00", 2).plan()

    assert (desk.totals("headcount")[2], desk.totals("short_hours")[2]) == (14, 0)


@pytest.mark.parametrize("first", [TUE, FRI, SUN])
def test_a_roster_that_is_already_right_saves_nothing_on_any_night(tmp_path, first):
    # Its long runs must be mended, which frozen days would hinder.
    desk = Desk(tmp_path, settings="replanning.roster_is_announced = false")
    desk.employs("AB", 20, 40).employs("CDEFG", 24, 40).needs(range(21), people=5)
    # Days off move on each week, so nobody's cut weeks add up to one whole week.
    for number, person in enumerate("ABCDEFG"):
        desk.works([person], [day for day in range(-7, 21) if (day + number + day // 7 * 3) % 7 > 1])
    desk.plan(days=14, first=first)

    assert desk.totals("cost") == (80 * (2 * 20 + 5 * 24),) * 3
    assert desk.totals("headcount") == (7, 7, 7)
    assert desk.parts() == {}


def test_a_cut_week_carries_its_share_of_the_contract(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=35).needs([MON, TUE, 7]).plan(days=10)

    assert desk.totals("cost") == (50 * 20,) * 3
    assert desk.totals("fte") == pytest.approx((35 / 40,) * 3)


def test_the_allowance_stands_apart(tmp_path):
    desk = Desk(tmp_path, settings="[sizing]\nleave_weeks = 10\nsickness_weeks = 2")
    desk.employs("ABCD", hours=40).needs(WEEKDAYS, people=4).plan()

    # 12 weeks away for 40 at work is 30% more.
    assert desk.totals("cost") == (3200, 3200, 3200)
    assert [desk.totals(f"allowance_{name}")[2] for name in ("fte", "headcount", "cost")] == [1.2, 1, 960]


def test_the_allowance_is_never_less_than_todays_paid_leave(tmp_path):
    desk = (
        Desk(tmp_path)
        .employs("A", 20, 40)
        .employs("B", 30, 40)
        .asks("B", "leave", WEEK)
        .needs(WEEKDAYS)
        .plan()
    )

    assert desk.totals("leave_hours")[0] == 40
    assert desk.totals("allowance_cost")[2] == 1200


def test_overtime_is_its_own_part_of_the_saving(tmp_path):
    desk = Desk(tmp_path).employs("AB", hours=40).works("A", range(6)).works("B", [SUN]).needs(WEEK).plan()

    # A's sixth day goes to B, who is paid for it already: 8 h of premium, and 8 h of plain pay.
    assert desk.parts() == {"overtime": 80, "better_timing": 160}


def test_team_size_and_contract_mix_are_told_apart(tmp_path):
    desk = Desk(tmp_path, settings=PART_TIME).employs("ABC", hours=40).needs(WEEK).plan()

    # One full-timer fewer, and one post of 16 h in place of another.
    assert desk.parts() == {"team_size": 800, "contract_mix": 24 * 20}


@settings(max_examples=8)
@given(
    staff=st.lists(
        st.tuples(st.integers(900, 3000), st.sampled_from([0, 16, 37.5, 40]), st.sets(st.sampled_from(WEEK))),
        min_size=1,
        max_size=4,
    ),
    needed=st.lists(st.integers(0, 2), min_size=7, max_size=7),
    first=st.sampled_from(WEEK),
)
def test_the_parts_add_up_to_the_saving_and_the_people_to_the_totals(tmp_path_factory, staff, needed, first):
    desk = Desk(tmp_path_factory.mktemp("desk"), HALF_DAYS, "[pay]\non_costs = 0.2375\nweekend_premium = 0.3")
    for number, (cents, hours, days) in enumerate(staff):
        desk.employs([f"E{number}"], cents / 100, hours).works([f"E{number}"], [first + day for day in days])
    for day, people in enumerate(needed):
        desk.needs([first + day], "08:00", "14:00", people)
    desk.plan(first=first)

    old, _, new = desk.totals("cost")
    assert sum(desk.parts().values()) == old - new
    assert sum(cost for (cost,) in desk.rows("SELECT cost FROM team WHERE plan = 'right_sized'")) == new


@pytest.mark.parametrize("fault_in", ["optimized", "right_sized"])
def test_a_roster_that_fails_the_check_is_never_published(tmp_path, monkeypatch, fault_in):
    solve = plan.solve

    def overworking(problem, *limit, **keys):
        result = solve(problem, *limit, **keys)
        if problem.people[0].optional != (fault_in == right_sizing.RIGHT_SIZED):
            return result
        return replace(
            result, roster=tuple(replace(one, person=result.roster[0].person) for one in result.roster)
        )

    monkeypatch.setattr(plan, "solve", overworking)

    with pytest.raises(plan.UnlawfulRosterError, match=f"front_office {fault_in}.*not published"):
        Desk(tmp_path).employs("AB").needs(WEEK).plan()
