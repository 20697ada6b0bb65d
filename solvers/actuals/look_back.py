"""A night's look back: the hotel's record brought up to date, its pace, and its risk of overtime."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES, HotelResult
from schemas.results.records import RECORD_TABLES
from schemas.settings.hotel import HotelSettings
from solvers.actuals.expected import expected_records
from solvers.actuals.overtime import overtime_risks
from solvers.actuals.pace import compared_days, paces
from solvers.actuals.past import Past
from solvers.actuals.pricing import differing_rows, priced_weeks, unpriced_premiums
from solvers.actuals.work_elsewhere import WorkElsewhere
from solvers.actuals.worked_breaches import worked_breaches
from solvers.demand import HotelDemand, workloads_for
from solvers.posting.board import Boards
from solvers.problems.department import Department


def with_actuals(
    result: HotelResult,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    departments: Sequence[Department],
    boards: Boards,
    demand: HotelDemand,
    past: Past,
    elsewhere: WorkElsewhere,
    posted: pl.DataFrame | None = None,
) -> HotelResult:
    """`result` with its `records`, `paces` and `overtime_risk`."""
    risks = (
        row
        for each in departments
        if each.neighbours.own in boards
        for row in overtime_risks(each, boards[each.neighbours.own])
    )
    days = compared_days(past.hours_used, past.standards, hotel)
    # The record measures past and coming days by one yardstick, which the hotel's own pace must not move.
    by_settings = workloads_for(
        demand.tables["occupancy"],
        inputs,
        hotel,
        horizon,
        [each.name for each in departments if each.name in demand.pace.standards],
    )
    workloads = {each.name: each.workload for each in departments} | by_settings
    tables = {
        "paces": paces(days, past.standards, demand.pace, result.tables["plan_totals"], horizon.days),
        "overtime_risk": RESULT_TABLES["overtime_risk"].frame(risks),
    }
    priced, days_off = priced_weeks(past.hours, inputs, hotel, horizon.as_of, elsewhere)
    records = {
        "recorded_hours": _changed_days(priced, inputs.recorded_hours),
        "recorded_days_off": days_off,
        "recorded_violations": worked_breaches(
            past.hours, priced, inputs, hotel, horizon.as_of, elsewhere, posted
        ),
        "recorded_occupancy": past.business,
        "recorded_standards": past.standards,
        **expected_records(departments, workloads, boards, horizon, result.tables, demand.pickup),
    }
    if inputs.budget is not None:
        budgets = inputs.budget.with_columns(pl.col("cost").round(2))
        records["recorded_budgets"] = budgets.select(*RECORD_TABLES["recorded_budgets"].columns)
    issues = (*result.issues, *unpriced_premiums(past.hours, hotel, horizon.as_of))
    return replace(result, tables={**result.tables, **tables}, records=records, issues=issues)


def _changed_days(hours: pl.DataFrame, stored: pl.DataFrame | None) -> pl.DataFrame:
    """The days of the record that tonight must write.

    Most of the recent days are as the record has them, and need not be written again.
    """
    if stored is None:
        return hours
    changed = differing_rows(hours, stored, hours.columns)
    return hours.join(changed, on="date", how="semi")
