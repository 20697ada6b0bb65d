"""Joins history, the hotel's own forecast and ours into the `occupancy` table."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.errors import DataIssue
from schemas.results.night import RESULT_TABLES
from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.history import History
from solvers.demand.forecast.reconcile import night_before, reconcile, scale
from solvers.demand.forecast.series import ROOMS, SERIES, Estimate, Numbers

CLOSED = "closed"
_TABLE = RESULT_TABLES["occupancy"]


@dataclass(frozen=True)
class Occupancy:
    table: pl.DataFrame
    issues: tuple[DataIssue, ...] = ()
    pickup: Numbers | None = None  # series × planned days by additive pickup, the yardstick of a forecast


def history_rows(history: History) -> pl.DataFrame:
    is_stale = np.arange(history.days) >= history.days - history.books_age
    counted = np.where(is_stale, "stale reservations", "reservations")
    methods = np.where(np.isnan(history.given[ROOMS]), counted, "occupancy file")
    unknown = np.full_like(history.recorded, np.nan)
    rows = _rows(history.date_of(0), history.recorded, unknown, unknown, methods.tolist(), is_forecast=False)
    return rows.drop_nulls("rooms_occupied")


def future_rows(
    first: date, own: Numbers, estimate: Estimate | None, last_night: float, hotel: HotelSettings
) -> pl.DataFrame:
    """The hotel's `own` forecast wherever it is not NaN, and `estimate` fitted between its days."""
    middle, below, above = own.copy(), np.full_like(own, np.nan), np.full_like(own, np.nan)
    ours = np.isnan(own[ROOMS])
    methods = np.full(ours.size, "hotel forecast", dtype=object)
    if estimate is not None:
        most = np.where(estimate.methods == CLOSED, 0.0, hotel.rooms)
        spread = np.nan_to_num(estimate.below + estimate.above, nan=1.0)
        for start, end in np.flatnonzero(np.diff(ours, prepend=False, append=False)).reshape(-1, 2):
            days = slice(start, end)
            before = own[ROOMS, start - 1] if start else last_night
            after = night_before(own)[end] if end < ours.size else np.nan
            middle[:, days] = reconcile(estimate.middle[:, days], spread[:, days], most[days], before, after)
        below, above = np.where(ours, estimate.below, np.nan), np.where(ours, estimate.above, np.nan)
        methods = np.where(ours, estimate.methods, methods)
    factor = hotel.forecast.occupancy_scale
    middle = scale(middle, factor, hotel.rooms)
    low = np.clip((middle - factor * below).round(1), 0.0, middle)
    high = np.clip((middle + factor * above).round(1), middle, np.maximum(middle, hotel.rooms))
    names = [method if factor == 1 else f"{method} × {factor:g}" for method in methods]
    return _rows(first, middle, low, high, names, is_forecast=True)


def _rows(
    first: date, middle: Numbers, low: Numbers, high: Numbers, methods: list[str], *, is_forecast: bool
) -> pl.DataFrame:
    figures = {
        f"{series}{suffix}": pl.Series(values[index]).fill_nan(None)
        for suffix, values in (("", middle), ("_low", low), ("_high", high))
        for index, series in enumerate(SERIES)
    }
    dates = pl.date_range(first, first + timedelta(days=len(methods) - 1), eager=True)
    rows = pl.DataFrame({"date": dates, "method": methods, **figures}).with_columns(is_forecast=is_forecast)
    return _TABLE.shaped(rows)
