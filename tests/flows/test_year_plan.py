"""The workforce plan from the command line. Three people are paid 800 a week each for one person's work."""

import pytest

from flows.nightly.deadline import Deadline
from tests.solvers.desk import Desk

POST = 800 * 365 / 7


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    settings = 'law = "none"\nsizing.leave_weeks = 0\nsizing.sickness_weeks = 0'
    desk = Desk(tmp_path_factory.mktemp("year"), settings=settings).employs("ABC", 20, 40)
    return desk.needs([day for day in range(450) if day % 7 < 5]).works("A", range(-7, -2)).run()


def plans(desk):
    return desk.value("SELECT count(*) FROM history.year_plans")


def test_a_plain_run_makes_the_plan_leads_with_it_and_rosters_its_team(desk):
    columns = "old_headcount, new_headcount, saving_at_equal_cover::DOUBLE, cover_cost::DOUBLE"
    for view in ("kpi_year_department", "kpi_year", "kpi_year_portfolio"):
        assert desk.rows(f"SELECT {columns} FROM {view}") == [pytest.approx((3, 1, 2 * POST, 0), abs=0.1)]
    assert desk.output.index("Workforce plan, February 2027 to January 2028") < desk.output.index(
        "2027-01-04 to"
    )
    assert desk.kpi("new_headcount_with_allowance, new_cost_with_allowance, new_short_hours") == (1, 800, 0)


def test_a_scenario_has_a_plan_of_its_own_and_a_wage_rise_changes_no_team(desk):
    (desk.folder / "rise.toml").write_text("pay.wage_factor = 1.1")
    desk.command("size", "--scenario", desk.folder / "rise.toml")

    assert desk.rows("SELECT new_headcount, new_cost::DOUBLE FROM scenarios.kpi_year") == [
        pytest.approx((1, 1.1 * POST), abs=0.1)
    ]
    assert "do not replace the next two receptionists" in desk.output
    assert plans(desk) == 1


def test_an_approved_plan_stands_and_is_tracked_and_its_budget_is_taken_as_input(desk):
    desk.command("size", "--approve", first=1)
    for month, hours, fte, cost in desk.rows("SELECT month, hours, fte, cost FROM year_budget"):
        desk.add("budget", month=month, department="front_office", hours=hours, fte=fte, cost=cost)
    desk.employs("D", 20, 40).works("ABCD", range(35, 40)).run(first=35)

    assert desk.rows("SELECT as_of, is_approved, old_headcount FROM kpi_year") == [(desk.date(-1), True, 3)]
    # February has four weeks of three contracts. A fourth person costs 800 more in the planned week.
    february = "WHERE month = '2027-02-01'"
    assert desk.rows(
        f"SELECT approved_headcount, headcount, approved_cost FROM year_tracking {february}"
    ) == [(3, 4, 9600)]
    assert desk.rows(f"SELECT known_days, round(cost_over_plan) FROM year_tracking {february}") == [(7, 800)]
    assert desk.value(f"SELECT budget_cost FROM kpi_month {february}") == 9600
    assert "Against the approved plan" in desk.output and "not read" not in desk.output


def test_a_chain_that_is_always_hurried_gives_each_hotel_a_turn_for_its_plan(
    tmp_path, monkeypatch, in_process
):
    # So many others wait that the hotel's share of the three hours is about two seconds.
    expect = Deadline.expect
    monkeypatch.setattr(Deadline, "expect", lambda self, hotels: expect(self, [*hotels, *range(5000)]))
    monkeypatch.setattr("solvers.rostering.plan._LEAST_SECONDS", 10)
    desk = Desk(tmp_path, settings='law = "none"').employs("AB", 20, 40)
    desk.needs([day for day in range(500) if day % 7 < 5])
    turn = next(first for first in range(1, 33) if desk.date(first - 1).toordinal() % 32 == 0)
    made = [plans(desk.run(first=first)) for first in (turn - 1, turn, turn + 31, turn + 32)]
    assert made == [0, 1, 1, 2]


def test_too_little_history_is_refused_and_nothing_is_stored(tmp_path):
    desk = (
        Desk(tmp_path)
        .employs("A")
        .add("occupancy", range(-30, 0), rooms_occupied=10, arrivals=3, departures=3)
    )
    desk.command("size", exit_code=2)

    assert "H was not sized" in desk.output
    assert not (tmp_path / "warehouse.duckdb").exists()
