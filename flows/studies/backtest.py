"""Runs `innshift backtest` for a hotel, a week in each worker."""

import pickle
from datetime import date

import polars as pl

from flows.nightly.request import HotelJob
from flows.printing import console
from flows.studies.running import run_with_progress
from flows.workers import run_all
from schemas.horizon import Horizon

Tables = dict[str, pl.DataFrame]


def replay(job: HotelJob, first: date, last: date) -> Tables:
    """The hotel's rows of `backtest` and `backtest_forecast`."""
    with console.progress(f"{job.hotel_id}: reading, and making the fixed roster"):
        [(past, weeks, warnings)] = run_all(_prepare, [(job, first, last)])
    for warning in warnings:
        console.warn(f"{job.hotel_id}: {warning}")
    replayed = run_with_progress(
        f"{job.hotel_id}: replaying weeks", _replay_week, [(past, week) for week in weeks]
    )
    return {name: pl.concat(tables[name] for tables in replayed) for name in replayed[0]}


def _prepare(job: HotelJob, first: date, last: date) -> tuple[bytes, tuple[Horizon, ...], list[str]]:
    """The replay, pickled so that only workers load the solver; its weeks; and its warnings."""
    from flows.studies.inputs import read_believed
    from solvers.studies.backtest import prepare_replay

    inputs = read_believed(job)
    replay = prepare_replay(inputs, job.hotel, job.horizon, first, last, job.time_limit)
    return pickle.dumps(replay), replay.weeks, [str(issue) for issue in replay.issues]


def _replay_week(replay: bytes, week: Horizon) -> Tables:
    from solvers.studies.backtest import replay_week

    return replay_week(pickle.loads(replay), week)
