"""Runs `innshift backtest --fixed-team` for a hotel, in the workers."""

import pickle
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import polars as pl

from flows.nightly.request import HotelJob
from flows.printing import console
from flows.studies.running import run_with_progress
from flows.workers import run_all
from schemas.horizon import Horizon

if TYPE_CHECKING:
    from solvers.studies.backtest.fixed_team import Forecasts

_PLANNERS = ("innshift", "weekly_flex")


def replay(
    job: HotelJob, first: date, last: date, quantiles: Sequence[float], replan_every: int
) -> dict[str, pl.DataFrame]:
    """The hotel's rows of `backtest_fixed_team`."""
    with console.progress(f"{job.hotel_id}: reading"):
        [(whole, light, weeks, departments, warnings)] = run_all(_prepare, [(job, first, last)])
    for warning in warnings:
        console.warn(f"{job.hotel_id}: {warning}")
    by_week = run_with_progress(
        f"{job.hotel_id}: forecasting weeks", _forecast, [(whole, week, replan_every) for week in weeks]
    )
    forecasts = {night: table for week in by_week for night, table in week.items()}
    planners: list[tuple[str, float | None]] = [
        (name, quantile) for name in _PLANNERS for quantile in quantiles
    ]
    planners += [("innshift", None)] if job.hotel.forecast.shortage_price else []
    tasks = [
        (job, light, forecasts, department, *planner) for department in departments for planner in planners
    ]
    scores = run_with_progress(f"{job.hotel_id}: living through the weeks", _live_through, tasks)
    return {"backtest_fixed_team": pl.concat(scores)}


def _prepare(
    job: HotelJob, first: date, last: date
) -> tuple[bytes, bytes, Sequence[Horizon], Sequence[str], list[str]]:
    """The past weeks with and without their bookings, pickled so that only workers load the solver."""
    from flows.studies.inputs import read_believed
    from solvers.studies.backtest.fixed_team import prepare_fixed_team

    past = prepare_fixed_team(read_believed(job), job.hotel, job.horizon, first, last)
    light = replace(past, inputs=replace(past.inputs, reservations=None, occupancy=None))
    return pickle.dumps(past), pickle.dumps(light), past.weeks, past.departments, list(map(str, past.issues))


def _forecast(past: bytes, week: Horizon, replan_every: int) -> "Forecasts":
    from solvers.studies.backtest.fixed_team import forecast_week

    return forecast_week(pickle.loads(past), week, replan_every)


def _live_through(
    job: HotelJob, past: bytes, forecasts: "Forecasts", department: str, planner: str, quantile: float | None
) -> pl.DataFrame:
    from solvers.studies.backtest.fixed_team import Planner, live_through

    return live_through(pickle.loads(past), forecasts, department, Planner(planner, quantile), job.time_limit)
