"""A year's occupancy, for sizing a team: last year's days again, with part of the trend."""

import numpy as np

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.history import file_name, given_days, read_history
from solvers.demand.forecast.nightly import STALEST_DAYS, stale_export
from solvers.demand.forecast.reconcile import scale
from solvers.demand.forecast.series import ROOMS, YEAR, Estimate, Numbers
from solvers.demand.forecast.table import Occupancy, future_rows

_TREND_DAYS, _FEWEST_TREND_DAYS = 182, 56
_MOST_TREND = 0.1
_MOST_FILLED_DAYS = 42
_NEARBY_WEEKS = (0, -1, 1, -2, 2, -3, 3, -4, 4)


def year_occupancy(inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon) -> Occupancy:
    """The `occupancy` table of the year ahead.

    Only the future rows. Real days keep last year's peaks, so there is no interval to add to them.
    """
    history = read_history(inputs, horizon.as_of)
    own = given_days(inputs.occupancy, horizon.first, horizon.days)
    ours = np.isnan(own[ROOMS])
    if not ours.any():
        return Occupancy(future_rows(horizon.first, own, None, np.nan, hotel))
    source = file_name(inputs.reservations) or file_name(inputs.occupancy)
    if (history.age or 0) > STALEST_DAYS:
        raise DataError([stale_export("error", history.age or 0, inputs, history)])

    past = np.concatenate([np.full((3, 2 * YEAR), np.nan), history.reliable], axis=1)
    year, needed = past[:, -YEAR:], np.arange(horizon.days) % YEAR
    missing = int(np.isnan(year[ROOMS, np.unique(needed[ours])]).sum())
    days = _filled(year)[:, needed]
    if missing > _MOST_FILLED_DAYS or np.isnan(days[:, ours]).any():
        known = int((~np.isnan(year[ROOMS])).sum())
        problem = f"There is too little history to plan a year: {known} of the last {YEAR} days are known."
        advice = "Add older reservations or occupancy, or the hotel's own forecast for the whole year."
        raise DataError([DataIssue("error", problem, advice, file=source)])

    trend = _trend(past)
    method = "last year" if trend == 1 else f"last year {trend - 1:+.0%}"
    no_interval = np.full_like(days, np.nan)
    methods = np.full(horizon.days, method, dtype=object)
    # Growth fills the quiet days. The busiest tenth were as full as the hotel gets in practice.
    busy = int(np.nanquantile(year[ROOMS], 0.9))
    estimate = Estimate(scale(days, trend, busy), no_interval, no_interval, methods)
    issues = history.gaps(inputs)
    if missing:
        problem = f"{missing} of last year's days are not known in full."
        advice = "The same weekday of a nearby week stands in for each."
        issues.append(DataIssue("warning", problem, advice, file=source))
    return Occupancy(future_rows(horizon.first, own, estimate, np.nan, hotel), tuple(issues))


def _filled(year: Numbers) -> Numbers:
    """The days, with none unknown.

    Unknown days take the nearest known day of their weekday; the year's end joins its beginning.
    """
    filled = year
    for weeks in _NEARBY_WEEKS:
        filled = np.where(np.isnan(filled), np.roll(year, 7 * weeks, axis=1), filled)
    return filled


def _trend(past: Numbers) -> float:
    """Half of the last six months' growth on the year before, in whole per cents, at most 10% either way."""
    now, then = past[ROOMS, -_TREND_DAYS:], past[ROOMS, -YEAR - _TREND_DAYS : -YEAR]
    open_both_years = (now > 0) & (then > 0)
    if open_both_years.sum() < _FEWEST_TREND_DAYS:
        return 1.0
    growth = now[open_both_years].sum() / then[open_both_years].sum() - 1
    return 1 + round(float(np.clip(growth / 2, -_MOST_TREND, _MOST_TREND)), 2)
