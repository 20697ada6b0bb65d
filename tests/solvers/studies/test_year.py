from datetime import date, timedelta

import pytest

from schemas.horizon import Horizon
from solvers.model import Need, Work, Workload
from solvers.problems.daily_hours import daily_hours
from solvers.studies.sizing.samples import months_of, samples_of, year_horizon
from tests.solvers.desk import Desk

SUMMER = (7, 8)


def test_the_year_is_the_twelve_whole_months_after_the_as_of_date():
    year = year_horizon(date(2027, 12, 31), "UTC")

    assert (year.first, year.last) == (date(2028, 1, 1), date(2028, 12, 31))
    assert [len(month) for month in months_of(year)][:3] == [31, 29, 31]


def test_a_month_is_sampled_by_its_busiest_week_and_a_usual_one():
    year = Horizon(date(2026, 12, 31), 365, "UTC")
    needs = tuple(Need("r", day * 1440, day * 1440 + 60, 3 if 10 <= day < 17 else 1) for day in range(31))
    workload = Workload(("r",), needs, (Work("r", 1380, 1500, 0.0),))
    hours = list(daily_hours(workload, "r", year))

    busiest, usual = samples_of(range(31), 7, workload, hours, year)

    assert (busiest.horizon.first, busiest.stands_for, usual.stands_for) == (date(2027, 1, 11), 7, 24)
    assert [need.required for need in (*busiest.workload.needs, *usual.workload.needs)] == [3] * 7 + [1] * 7
    assert busiest.workload.needs[0].start == 0


@pytest.fixture(scope="module")
def seasonal(tmp_path_factory):
    """One person a day, and three in July and August. Today five people are paid all year."""
    desk = Desk(tmp_path_factory.mktemp("year"), settings="[sizing]\nleave_weeks = 10\nsickness_weeks = 2")
    desk.employs("ABCDE", 20, 35)
    for day in range(400):
        desk.needs([day], people=3 if (desk.monday + timedelta(days=day)).month in SUMMER else 1)
    return desk.command("size")


def test_a_year_has_a_core_and_seasonal_posts(seasonal):
    # 7 shifts a week take two people, and 21 take five.
    rows = seasonal.rows("SELECT month(month), core_posts, seasonal_posts, new_short_hours FROM year_sizing")

    assert sorted(rows) == [(month, 2, 3 * (month in SUMMER), 0) for month in range(1, 13)]


def test_the_yearly_saving_is_that_of_the_quiet_months_alone(seasonal):
    # A contract of 35 h at 20 is 100 a day. Three are saved on the 303 days outside the summer.
    [(saving, allowance, after)] = seasonal.rows(
        "SELECT saving, allowance_cost, saving_after_allowance FROM kpi_year"
    )

    assert saving == 3 * 100 * 303
    # Outside the summer, today's idle hours cover today's leave, and the two posts need 30% more.
    quiet = "SELECT sum(allowance_cost) FROM year_sizing WHERE month(month) NOT IN (7, 8)"
    assert seasonal.value(quiet) == 303 * 2 * 100 * 3 // 10
    # In it, both teams need 30% of 168 h a week. Today's sets 7 idle hours or more against that.
    assert 0 < allowance - seasonal.value(quiet) < 62 * 5 * 100 * 0.3 / 2
    assert after == saving - allowance
    assert f"{after:,.0f}" in seasonal.output


def test_too_little_history_is_refused_and_nothing_is_stored(tmp_path):
    desk = (
        Desk(tmp_path)
        .employs("A")
        .add("occupancy", range(-30, 0), rooms_occupied=10, arrivals=3, departures=3)
    )
    desk.command("size", exit_code=2)

    assert "H was not sized" in desk.output
    assert not (tmp_path / "warehouse.duckdb").exists()
