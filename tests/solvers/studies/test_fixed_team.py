from datetime import date, timedelta

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.printing.fixed_team import cost_at
from schemas.horizon import Horizon
from schemas.results.night import RESULT_TABLES
from solvers.studies.backtest.fixed_team import Planner, live_through, prepare_fixed_team
from tests.flows.portfolios import query
from tests.solvers.demand.builders import day, hotel, inputs_of, totals
from tests.solvers.demand.test_cautious_standards import STAY_OVERS

CASUAL = {"department": "housekeeping", "role": "room_attendant", "hourly_rate": 10.0, "contract_hours": 0.0}


def lived(people, forecasts, weeks=1, **settings):
    """16 rooms, a shift's work, came every day. `forecasts` gives the rooms expected on each night."""
    shifts = {"housekeeping": {"shifts": [{"name": "day", "start": "08:00", "end": "16:00"}]}}
    own = hotel(standards={"housekeeping": STAY_OVERS}, departments=shifts, comfort={"weight": 0}, **settings)
    staff = [{"employee_id": person, **CASUAL} for person in people]
    inputs = inputs_of(occupancy=totals(range(-40, 15), 16, 0, 0), staff=staff)
    past = prepare_fixed_team(inputs, own, Horizon(day(14), 7, own.timezone), day(1), day(7 * weeks))
    expected = {
        ("innshift", day(night)): RESULT_TABLES["occupancy"].frame(totals(range(night + 1, 16), rooms, 0, 0))
        for night, rooms in forecasts.items()
    }
    return live_through(past, expected, "housekeeping", Planner("innshift", 0.5), 10)


def test_a_replan_changes_only_the_days_that_are_not_frozen():
    # Twice the work was expected. Monday night knows better, but Tuesday to Thursday are frozen.
    rows = lived("ABCD", {0: 32, 1: 16})
    assert rows.select("paid_hours", "cost", "demand_hours", "short_hours", "changes").row(0) == (
        88,
        880,
        56,
        0,
        3,
    )


def test_a_week_follows_on_from_the_last():
    # One person who may work every day, but only nine in a row, must rest once in the second week.
    rules = {"max_days_per_week": 7, "max_hours_per_week": 56, "max_days_in_a_row": 9}
    assert lived("A", {0: 16, 7: 16}, weeks=2, rules=rules)["short_hours"].to_list() == [0, 8]


@pytest.mark.parametrize(("short", "cost"), [(5, None), (10, 120), (20, 110), (99, 100)])
def test_cost_at_equal_shortage_is_read_between_points_and_never_beyond(short, cost):
    assert cost_at(short, [(30, 100), (10, 120), (25, 119)]) == cost


def test_the_command_prints_each_planner_at_each_quantile(tmp_path):
    data = tmp_path / "data" / "H"
    data.mkdir(parents=True)
    settings = (
        'rooms = 20\ntimezone = "UTC"\n[comfort]\nweight = 0\n[forecast]\nshortage_price = 50\n[hotels.H]\n'
    )
    (tmp_path / "innshift.toml").write_text(settings)
    rows = "".join(f"{date(2025, 6, 15) - timedelta(days=back)},10,4,4\n" for back in range(50))
    (data / "occupancy.csv").write_text(f"date,rooms_occupied,arrivals,departures\n{rows}")

    def backtest(*flags):
        arguments = [
            "backtest",
            str(tmp_path),
            "--from",
            "2025-06-09",
            "--to",
            "2025-06-15",
            "--direct",
            *flags,
        ]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    assert "go with --fixed-team" in backtest("--quantile", "0.5").output
    assert "staff file" in backtest("--fixed-team").output
    header = "employee_id,department,role,hourly_rate,contract_hours"
    (data / "staff.csv").write_text(f"{header}\nT1,engineering,technician,20,40\n")
    result = backtest("--fixed-team", "--quantile", "0.5", "--replan-every", "7")
    assert (result.exit_code, "by price" in result.output, "0.0%" in result.output) == (0, True, True)
    # One technician, paid for 40 hours, covers five of the seven days.
    assert query(
        tmp_path, "SELECT planner, quantile, cost, short_hours FROM backtest_fixed_team ORDER BY ALL"
    ) == [
        ("innshift", 0.5, 800, 16),
        ("innshift", None, 800, 16),
        ("weekly_flex", 0.5, 800, 16),
    ]
