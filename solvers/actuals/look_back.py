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
from solvers.demand.forecast.series import Numbers
from solvers.posting.board import Boards
from solvers.problems.department import Department


def with_actuals(
    result: HotelResult,
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    departments: Sequence[Department],
    boards: Boards,
    pickup: Numbers | None,
    past: Past,
    elsewhere: WorkElsewhere,
) -> HotelResult:
    """`result` with its `records`, `paces` and `overtime_risk`.

    `pickup` is the forecast's yardstick.
    """
    risks = (
        row
        for each in departments
        if each.neighbours.own in boards
        for row in overtime_risks(each, boards[each.neighbours.own])
    )
    tables = {
        "paces": paces(compared_days(past.hours_used, past.standards, hotel), past.standards),
        "overtime_risk": RESULT_TABLES["overtime_risk"].frame(risks),
    }
    records = {
        "recorded_hours": _changed_days(
            priced_weeks(past.hours, inputs, hotel, horizon.as_of, elsewhere), inputs.recorded_hours
        ),
        "recorded_occupancy": past.business,
        "recorded_standards": past.standards,
        **expected_records(departments, boards, horizon, result.tables, pickup),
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
