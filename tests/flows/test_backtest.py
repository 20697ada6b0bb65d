from datetime import date, timedelta

import pytest
from typer.testing import CliRunner

from flows.cli import app
from tests.flows.portfolios import query

SETTINGS = """
rooms = 20
timezone = "Europe/Lisbon"
law = "none"

[[departments.engineering.shifts]]
name = "early"
start = "07:00"
end = "15:00"

[hotels.old]
[hotels.new]
"""


def write_history(folder):
    (folder / "innshift.toml").write_text(SETTINGS)
    for hotel, days in (("old", 70), ("new", 20)):
        data = folder / "data" / hotel
        data.mkdir(parents=True)
        rows = "".join(f"{date(2025, 6, 15) - timedelta(days=day)},10,4,4\n" for day in range(days))
        (data / "occupancy.csv").write_text(f"date,rooms_occupied,arrivals,departures\n{rows}")
        (data / "staff.csv").write_text(
            "employee_id,department,role,hourly_rate,contract_hours\nT1,engineering,technician,20,40\n"
        )
    return folder


@pytest.fixture
def folder(tmp_path):
    return write_history(tmp_path)


def backtest(folder, first, last):
    arguments = ["backtest", str(folder), "--from", first, "--to", last, "--time-limit", "30"]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_hotel_with_too_little_history_fails_alone(folder):
    result = backtest(folder, "2025-06-02", "2025-06-15")
    assert result.exit_code == 1
    assert "new was not replayed. There is too little history" in result.output
    assert "synthetic" in result.output
    # 56 h of cover a week take two 40 h posts at 20 an hour, whoever plans them.
    sums = (
        "SELECT hotel_id, planner, sum(cost), sum(demand_hours), sum(short_hours) FROM backtest GROUP BY ALL"
    )
    assert sorted(query(folder, sums)) == [
        ("old", planner, 3200, 112, 0) for planner in ("fixed_roster", "innshift", "weekly_flex")
    ]
    assert query(folder, "SELECT count(*), max(abs(forecast - actual)) FROM backtest_forecast") == [(42, 0)]


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        ("2025-06-15", "2025-06-02", "at least seven days"),
        ("2025-06-09", "2025-06-29", "cannot be scored"),
        ("2150-01-01", "2150-02-01", "not over yet"),
    ],
)
def test_bad_dates_store_nothing(folder, first, last, message):
    result = backtest(folder, first, last)
    assert result.exit_code == 2
    assert message in result.output
    assert not (folder / "warehouse.duckdb").exists()
