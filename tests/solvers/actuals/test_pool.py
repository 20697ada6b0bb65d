"""The past days of hotels that share people. Everyone earns 20 an hour."""

import pytest
from typer.testing import CliRunner

from flows.cli import app
from tests.solvers.pools.town import FRI, MON, SAT, THU, TUE, WED, WEEK, WEEKDAYS, Town
from warehouse.reading import open_published


def command(town, name, as_of, *flags):
    outcome = CliRunner().invoke(app, [name, str(town.write().folder), "--as-of", as_of, *flags])
    assert outcome.exit_code == 0, outcome.output
    return outcome.output


def rows(town, query):
    with open_published(town.folder) as warehouse:
        return warehouse.execute(query).fetchall()


@pytest.mark.parametrize("told_by", ["lender", "host", "host, who lists them", "both"])
def test_a_shift_away_counts_once_where_it_was_worked(tmp_path, told_by):
    """P has 40 hours, and works 32 at A and 16 at B, beside Q. So B has 8 of overtime, which adds 80."""
    town = Town(tmp_path).employs("A", "P", other_hotels="B").employs("A", "R", hours=0)
    town.employs("B", "Q", hours=0).needs("A", range(14)).needs("B", [FRI, SAT], people=2).needs(
        "B", range(7, 14)
    )
    town.works("A", "P", range(4)).works("A", "R", WEEK[4:]).works("B", "Q", [FRI, SAT, 6])
    if told_by in ("lender", "both"):
        town.works("A", "P", [FRI, SAT], role="receptionist@B")
    if told_by != "lender":
        town.works("B", "P", [FRI, SAT])
    if told_by == "host, who lists them":
        town.employs("B", "P")
    command(town, "run", "2027-01-10", "--direct", "--days", "1")
    sums = "sum(worked_hours), sum(overtime_hours), sum(worked_cost)::DOUBLE, sum(paid_cost)::DOUBLE"
    at_a, at_b = rows(town, f"SELECT {sums} FROM labour_daily GROUP BY hotel_id ORDER BY hotel_id")
    assert at_a == (56, 0, 56 * 20, 56 * 20)
    assert at_b == (40, 8, 40 * 20 + 80, 40 * 20 + 80)
    in_timesheet = sums.replace("paid_cost", "cost")
    assert rows(town, f"SELECT {in_timesheet} FROM timesheet GROUP BY hotel_id ORDER BY hotel_id") == [
        at_a,
        at_b,
    ]
    # P's sixth day is one too many, which neither hotel sees by itself.
    breaches = rows(town, "SELECT hotel_id, employee_id, rule FROM worked_violations")
    assert breaches == [("A", "P", "max_days_per_week")]
    # B asked for 32 hours, and 32 were worked on those days.
    assert rows(town, "SELECT usual_pace FROM paces WHERE hotel_id = 'B'") == [(1,)]
    assert "1.00" in command(town, "calibrate", "2027-01-10", "--hotel", "B")


def test_hours_at_another_hotel_count_towards_the_risk_of_overtime(tmp_path):
    town = Town(tmp_path).employs("A", "P", other_hotels="B").employs("B", "P").employs("A", "R", hours=0)
    town.needs("A", range(14)).needs("B", range(14)).works("A", "R", WEEKDAYS[:3])
    town.works("B", "P", [MON, TUE, WED]).works("A", "P", [THU, FRI, SAT]).plan(first=THU)
    assert town.rows("overtime_risk", "employee_id", "worked_hours", "overtime_hours") == [("P", 24, 8)]
