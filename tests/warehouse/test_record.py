"""The views of the record, on figures that are worked out by hand."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from schemas.results.night import RESULT_TABLES
from schemas.results.records import RECORD_TABLES
from tests.warehouse.builders import good_run, publish, query, settings_for, three_plans, totals

DAY = date(2025, 6, 10)
EVE = DAY - timedelta(days=1)
ATTENDANT = {"department": "housekeeping", "role": "room_attendant"}
SUPERVISOR = {"department": "housekeeping", "role": "supervisor"}
PARTS = "variance_hours, forecast_variance_hours, scheduling_variance_hours, off_schedule_hours"


def night(as_of, **tables):
    run = good_run("A", as_of)
    records = {
        f"recorded_{name}": RECORD_TABLES[f"recorded_{name}"].frame(rows) for name, rows in tables.items()
    }
    return replace(run, result=replace(run.result, records=records))


def worked(hours, role=ATTENDANT, day=DAY, **more):
    cost = Decimal(20 * hours)
    return {
        "date": day,
        **role,
        "is_worked": True,
        "hours": hours,
        "worked_cost": cost,
        "paid_cost": cost,
        **more,
    }


def standard(hours, role=ATTENDANT, day=DAY):
    return {"date": day, **role, "standard_hours": hours}


def planned(forecast, scheduled, as_of=EVE, day=DAY, **more):
    schedule = {"schedule_source": "innshift", "scheduled_hours": scheduled}
    return {"as_of": as_of, **standard(forecast, day=day), **schedule, **more}


def test_the_variance_splits_into_forecast_scheduling_and_hours_off_the_schedule(folder):
    earlier = EVE - timedelta(days=1)
    publish(folder, night(earlier, plans=[planned(10, 99, earlier)]))
    publish(folder, night(EVE, plans=[planned(44, 48)]))
    assert query(folder, "FROM labour_daily") == []
    manager = {"department": "housekeeping", "role": "manager"}
    publish(folder, night(DAY, hours=[worked(51), worked(8, manager)], standards=[standard(40)]))
    # 11 hours over: 44 − 40 forecast, 48 − 44 scheduled, 51 − 48 worked. The manager has no standard.
    columns = f"worked_hours, carried_hours, standard_hours, {PARTS}, variance_cost"
    assert query(folder, f"SELECT {columns} FROM labour_daily") == [(59, 8, 40, 11, 4, 4, 3, 220)]


def test_the_parts_add_up_whatever_is_missing(folder):
    random, days = Random(0), [DAY - timedelta(days=back) for back in range(200)]
    roles = (ATTENDANT, SUPERVISOR, {"department": "front_office", "role": "receptionist"})

    def some(row):
        return [
            row(random.randint(0, 60), role, day) for day in days for role in roles if random.random() < 0.8
        ]

    plans = some(lambda hours, role, day: planned(hours, random.choice([None, 9, 50]), EVE, day) | role)
    publish(folder, night(EVE, plans=plans))
    rota = some(lambda *row: worked(*row, is_worked=False))[::2]
    publish(folder, night(DAY, hours=some(worked) + rota, standards=some(standard)))
    rows = query(folder, f"SELECT worked_hours - carried_hours - standard_hours, {PARTS} FROM labour_daily")
    split = [(variance, *parts) for _, variance, *parts in rows if None not in parts[1:]]
    assert all(difference == variance for difference, variance, *_ in rows)
    assert len(split) > 100
    assert all(
        variance == (forecast or 0) + scheduling + off for variance, forecast, scheduling, off in split
    )


def test_missing_hours_are_unknown_and_their_standard_is_left_out(folder):
    standards = [standard(40), standard(5, SUPERVISOR), standard(30, day=EVE)]
    publish(folder, night(DAY, hours=[worked(42)], standards=standards))
    columns = "worked_hours, standard_hours, variance_hours, scheduled_hours, missing_roles"
    assert query(folder, f"SELECT {columns} FROM labour_daily ORDER BY date") == [
        (None, 30, None, None, None),
        (42, 40, 2, None, "supervisor"),
    ]


def test_a_departments_total_meets_all_its_roles_and_a_past_rota_is_the_schedule(folder):
    hours = [worked(50, {"department": "housekeeping"}), worked(47, is_worked=False)]
    publish(folder, night(DAY, hours=hours, standards=[standard(40), standard(5, SUPERVISOR)]))
    assert query(folder, f"SELECT {PARTS}, schedule_source FROM labour_daily") == [(5, None, 2, 3, "hotel")]


def test_a_late_export_corrects_its_days_and_the_rest_outlive_retention(folder):
    settings = settings_for("A", operations={"keep_detailed_runs": 1})
    publish(folder, night(DAY, hours=[worked(30, day=EVE), worked(40)]), settings=settings)
    publish(folder, night(DAY + timedelta(days=1), hours=[worked(45)]), settings=settings)
    publish(folder, night(DAY, hours=[worked(99)]), settings=settings_for("A", scenario="quiet"))
    for schema in ("main", "history"):
        assert query(folder, f"SELECT worked_hours FROM {schema}.labour_daily ORDER BY date") == [
            (30,),
            (45,),
        ]


def test_the_month_is_its_worked_and_planned_days_against_their_share_of_the_budget(folder):
    business = {"rooms_occupied": 80, "room_revenue": Decimal(8000)}
    tomorrow = planned(40, 50, DAY, DAY + timedelta(days=1), scheduled_cost=Decimal(1000))
    run = night(
        DAY,
        hours=[worked(30, day=EVE), worked(40)],
        occupancy=[{"date": EVE, "rooms_occupied": 60}, {"date": DAY, **business}],
        plans=[tomorrow],
        budgets=[
            {"month": date(2025, 6, 1), "department": "housekeeping", "cost": Decimal(21000), "hours": 1000}
        ],
    )
    publish(folder, run)
    expected = {
        "worked_days": 2,
        "planned_days": 1,
        "uncovered_days": 27,
        "projected_cost": 2400,
        "cost_over_budget": 300,  # three days of thirty have 2,100
        "hours_over_budget": 20,
        "labour_share": 0.1,  # 800 of 8,000, on the one day that has revenue
        "hours_per_occupied_room": 0.5,
    }
    (row,) = query(folder, f"SELECT {', '.join(expected)} FROM kpi_month")
    assert list(map(float, row)) == pytest.approx(list(expected.values()))


def test_forecasts_are_scored_by_lead_beside_pickup(folder):
    def said(as_of, day, forecast, pickup):
        figures = {"forecast": forecast, "low": forecast - 3, "high": forecast + 3, "pickup": pickup}
        return {"as_of": as_of, "date": day, "series": "arrivals", **figures}

    first = EVE - timedelta(days=1)
    publish(folder, night(first, forecasts=[said(first, EVE, 22, 26), said(first, DAY, 25, None)]))
    publish(folder, night(EVE, forecasts=[said(EVE, DAY, 99, 99)]))
    publish(folder, night(EVE, forecasts=[said(EVE, DAY, 26, 24)]))  # the same night, run again
    publish(folder, night(DAY, occupancy=[{"date": EVE, "arrivals": 20}, {"date": DAY, "arrivals": 30}]))
    columns = "lead_days, forecasts, mean_error, bias, in_interval, pickup_mean_error, error_ratio"
    assert query(folder, f"SELECT {columns} FROM forecast_accuracy ORDER BY 1") == [
        (1, 2, 3, -1, 0.5, 6, 0.5),
        (2, 1, 5, -5, 0, None, None),
    ]


def test_uptake_counts_the_changes_that_were_worked_and_the_saving_that_came(folder):
    def change(person, **new):
        old = {"old_start": 480, "old_end": 960, "old_hours": 8}
        return {"as_of": EVE, "date": DAY, "department": "housekeeping", "employee_id": person, **old, **new}

    half_day = {"new_start": 480, "new_end": 720, "new_hours": 4}
    proposals = [change("off", new_hours=0), change("short", **half_day), change("ignored", **half_day)]
    costs = {"current_cost": Decimal(480), "optimized_cost": Decimal(160)}
    publish(folder, night(EVE, plans=[planned(8, 8, **costs)], proposals=proposals))
    hours = [
        worked(4, employee_id="short", start=485, end=725),
        worked(8, employee_id="ignored", start=480, end=960),
    ]
    publish(folder, night(DAY, hours=hours))
    columns = "as_of, days, changes_proposed, changes_taken, promised_saving, realised_saving"
    assert query(folder, f"SELECT {columns} FROM proposal_uptake") == [(EVE, 1, 3, 2, 320, 240)]


@pytest.mark.parametrize(
    ("lacking", "unproven"),
    # Four posts cost 800, and save 200.
    [(0.0, 0), (0.125, 100), (0.875, 200), (None, 200)],
)
def test_a_saving_is_unproven_as_far_as_its_hours_are_not_borne_out(folder, lacking, unproven):
    untested = [totals(plan, 1, cost, **ATTENDANT) for plan, cost in (("current", 130), ("right_sized", 100))]
    run = good_run("A", plan_totals=three_plans("1000", "1000", "800") + untested)
    paces = [
        {"department": "front_office", "role": "receptionist", "best_pace": 1.0, "lacking_share": lacking}
    ]
    tables = {**run.result.tables, "paces": RESULT_TABLES["paces"].frame(paces)}
    publish(folder, replace(run, result=replace(run.result, tables=tables)), good_run("B"))
    columns = "unproven_saving, unproven_saving_after_allowance"
    assert query(folder, f"SELECT {columns} FROM kpi_department ORDER BY hotel_id, department") == [
        (unproven, unproven),
        (None, None),
        (None, None),
    ]
    # In a total, a saving with no worked hours behind it is unproven in full.
    assert query(folder, "SELECT unproven_saving FROM kpi_hotel ORDER BY hotel_id") == [
        (unproven + 30,),
        (None,),
    ]
    assert query(folder, "SELECT unproven_saving FROM kpi_portfolio") == [
        (unproven + 30 + Decimal("200.09"),)
    ]
