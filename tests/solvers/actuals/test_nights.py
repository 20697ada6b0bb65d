"""The daily labour report through the command line, on a desk that needs one person from 08:00 to 16:00."""

import pytest

from tests.flows.portfolios import query
from tests.solvers.desk import MON, THU, TUE, WED, Desk

DESK = {"department": "front_office", "role": "receptionist"}


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path).needs(range(-7, 14))


def days(desk, columns, where="worked_hours IS NOT NULL"):
    rows = query(desk.folder, f"SELECT date, {columns} FROM labour_daily WHERE {where}")
    return {(day - desk.monday).days: tuple(rest) for day, *rest in rows}


def test_a_day_goes_from_plan_to_record_and_a_late_export_corrects_it(desk):
    desk.employs("AB").works("A", [MON], end="18:00").run()
    assert days(desk, "worked_hours") == {}

    # Monday was planned for 8 hours and scheduled for 10. It needed 6, and the clock shows 11.
    desk.files["demand"][7]["end"] = "14:00"
    desk.files["roster"][0]["end"] = "19:00"
    desk.run(first=TUE)
    parts = "variance_hours, forecast_variance_hours, scheduling_variance_hours, off_schedule_hours"
    figures = f"worked_hours, scheduled_hours, standard_hours, worked_cost, {parts}"
    assert days(desk, figures) == {MON: (11, 10, 6, 220, 5, 2, 2, 1)}

    desk.files["roster"][0]["end"] = "17:00"
    desk.run(first=WED)
    # Tuesday had a proposal, which is neither its schedule nor worked.
    assert days(desk, "worked_hours, scheduled_hours, schedule_source", "date >= '2027-01-04'") == {
        MON: (9, 10, "hotel"),
        TUE: (None, None, None),
    }

    # The export rolls on, and a bad one stops the hotel. Neither touches Monday.
    desk.files["roster"] = []
    desk.works("B", [WED]).run(first=THU)
    desk.add("hours", [MON], hours=-3, **DESK).run(first=THU, exit_code=1)
    assert days(desk, "worked_hours") == {MON: (9,), WED: (8,)}


def test_a_proposal_saves_what_it_promised_only_on_the_days_when_it_is_worked(tmp_path):
    desk = (
        Desk(tmp_path, settings="replanning.frozen_days = 0")
        .needs([MON, TUE, WED])
        .employs("A", rate=20)
        .employs("B", rate=30)
    )
    desk.works("AB", [MON, TUE, WED]).run(days=3)
    desk.files["roster"] = []
    desk.works("A", [MON]).works("AB", [TUE]).run(first=WED, days=1)
    # B, at 240 a day, was to be off. That happened on Monday, and not on Tuesday.
    columns = "days, changes_proposed, changes_taken, promised_saving, realised_saving"
    assert desk.rows(f"SELECT {columns} FROM proposal_uptake") == [(2, 2, 1, 480, 240)]
