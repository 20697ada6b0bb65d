"""A year's occupancy: the seasons of past years, grown by the trend and corrected by the books."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.history import CLOSED_DAYS, History, file_name, given_days, read_history
from solvers.demand.forecast.nightly import STALEST_DAYS, stale_export
from solvers.demand.forecast.series import ROOMS, SERIES, YEAR, Estimate, Numbers, long_runs
from solvers.demand.forecast.table import CLOSED, future_rows

_YEAR_WEIGHTS = (0.5, 0.3, 0.2)  # from last year back
_MOST_FILLED_DAYS = 42
_NEARBY_WEEKS = (0, -1, 1, -2, 2, -3, 3, -4, 4)
_FIRST_DAYS = 56  # of a history may be an opening or a part of an export, and set no trend
_HALF_LIFE_DAYS = 182  # of a day's say in the trend
_DOUBT_DAYS, _DOUBT_ROOM_NIGHTS = 28, 200  # of no growth, with which the trend and the books' growth begin
# Growth is the logarithm of a factor on demand: see `_grown`.
_TREND_KEPT = (0.5, 0.1)  # of the trend, on the first day and after a year
_BOOKS_TREND = 0.3  # of the books' growth is taken for growth of all demand
_BOOKS_WEIGHT = 0.8  # of a day's rooms booked beyond that are new; the rest only booked earlier
_USUAL_REACH = 0.25  # of the low and the high year, until the hotel's own years say more
_MOST_GROWTH = 0.7  # twice the demand, or half
_NINE_IN_TEN = 1.28  # standard deviations
_NEVER_FULL = 0.999


@dataclass(frozen=True)
class YearOccupancy:
    """`occupancy` tables of the coming days. One year in ten should be below `low`, and one above `high`."""

    low: pl.DataFrame
    middle: pl.DataFrame
    high: pl.DataFrame
    issues: tuple[DataIssue, ...] = ()

    @property
    def table(self) -> pl.DataFrame:
        """The middle year, with the other two as its interval."""
        edges = (("low", self.low, pl.min_horizontal), ("high", self.high, pl.max_horizontal))
        return self.middle.with_columns(
            outer(series, pl.lit(year[series])).alias(f"{series}_{side}")
            for side, year, outer in edges
            for series in SERIES
        )


@dataclass(frozen=True)
class _Booked:
    """Series × coming days: the books tonight, and those of a year ago, NaN where they are not known."""

    now: Numbers
    a_year_ago: Numbers
    staying_share: float  # of the room nights that were on the books a year ago

    @property
    def growth(self) -> float:
        known = ~np.isnan(self.a_year_ago[ROOMS])
        now, then = self.now[ROOMS, known].sum(), self.a_year_ago[ROOMS, known].sum()
        return float(np.log((now + _DOUBT_ROOM_NIGHTS) / (then + _DOUBT_ROOM_NIGHTS)))

    def corrected(self, days: Numbers, growth: Numbers, capacity: int) -> Numbers:
        """The days, moved by what is booked beyond or short of the `growth` that they already have."""
        ahead = self.staying_share * np.nan_to_num(self.now - self.a_year_ago * np.exp(growth))
        # A night that fills anyway only fills earlier or later.
        leeway = np.sqrt(np.clip(1 - days[ROOMS] / capacity, 0.0, 1.0))
        days, least = np.maximum(days + _BOOKS_WEIGHT * leeway * ahead, 0.0), self.staying_share * self.now
        return np.where(least[ROOMS] > days[ROOMS], least, days)


def year_occupancy(inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon) -> YearOccupancy:
    """The low, middle and high year. Raises `DataError` where the history is too short or too old."""
    own = given_days(inputs.occupancy, horizon.first, horizon.days)
    ours = np.isnan(own[ROOMS])
    if not ours.any():
        table = future_rows(horizon.first, own, None, np.nan, hotel)
        return YearOccupancy(table, table, table)
    history = read_history(inputs, horizon.as_of)
    if (history.age or 0) > STALEST_DAYS:
        raise DataError([stale_export("error", history.age or 0, inputs, history)])

    years, booked = _past_years(history.reliable), _booked(history, horizon.days)
    needed = np.arange(horizon.days) % YEAR
    missing = int(np.isnan(years[0, ROOMS, np.unique(needed[ours])]).sum())
    usual = _usual_year(years, booked.now[ROOMS, :YEAR])[:, needed]
    source = file_name(inputs.reservations) or file_name(inputs.occupancy)
    if missing > _MOST_FILLED_DAYS or np.isnan(usual[:, ours]).any():
        known = int((~np.isnan(years[0, ROOMS])).sum())
        problem = f"There is too little history to plan a year: {known} of the last {YEAR} days are known."
        advice = "Add older reservations or occupancy, or the hotel's own forecast for the whole year."
        raise DataError([DataIssue("error", problem, advice, file=source)])

    rooms, kept = history.reliable[ROOMS], np.interp(np.arange(horizon.days), (0, YEAR), _TREND_KEPT)
    growth = kept * _trend(rooms, hotel.rooms) + _BOOKS_TREND * booked.growth
    growth = np.clip(growth, -_MOST_GROWTH, _MOST_GROWTH)
    reach = _reach(rooms, float(growth.mean()), hotel.rooms)

    def year(shift: float) -> pl.DataFrame:
        days = booked.corrected(_grown(usual, growth + shift, hotel.rooms), growth, hotel.rooms)
        methods = np.where(long_runs(days[ROOMS] == 0, CLOSED_DAYS), CLOSED, "seasons and trend")
        no_interval = np.full_like(days, np.nan)
        estimate = Estimate(days, no_interval, no_interval, methods.astype(object))
        return future_rows(horizon.first, own, estimate, np.nan, hotel)

    issues = history.gaps(inputs)
    if missing:
        problem = f"{missing} of last year's days are not known in full."
        advice = "The same weekday of an earlier year or a nearby week stands in for each."
        issues.append(DataIssue("warning", problem, advice, file=source))
    return YearOccupancy(year(-reach), year(0.0), year(reach), tuple(issues))


def _past_years(days: Numbers) -> Numbers:
    """Years × series × days, last year first. Each begins on the weekday of the first coming day."""
    count = len(_YEAR_WEIGHTS)
    padded = np.concatenate([np.full((len(days), count * YEAR), np.nan), days], axis=1)
    return np.stack(np.split(padded[:, -count * YEAR :], count, axis=1)[::-1])


def _usual_year(years: Numbers, booked_rooms: Numbers) -> Numbers:
    """Series × days: a mean of the past years, each brought to last year's level.

    The hotel closes when it did last year, but for days with guests booked that were open in an earlier year.
    """
    last, rooms = years[0], years[:, ROOMS]
    closed = np.stack([long_runs(each == 0, CLOSED_DAYS) for each in rooms])
    is_open = ~closed & ~np.isnan(rooms)
    shared = is_open & is_open[0]
    now, then = (np.where(shared, each, 0.0).sum(axis=1) for each in (rooms[0], rooms))
    levels = np.divide(now, then, out=np.ones(len(years)), where=then > 0)
    # An older year that is known only in part began with the history, and may be an opening.
    counts = shared.sum(axis=1) >= 0.8 * is_open[0].sum()
    weights = (np.array(_YEAR_WEIGHTS) * counts)[:, None] * is_open
    total = np.where(weights.any(axis=0), weights.sum(axis=0), np.nan)
    mean = np.einsum("yd,ysd->sd", weights * levels[:, None], np.nan_to_num(years)) / total
    reopened = np.zeros(YEAR, dtype=bool)
    reopened[: booked_rooms.size] = booked_rooms > 0
    filled = usual = np.where(closed[0] & ~(reopened & ~np.isnan(total)), last, mean)
    # An unknown day takes the nearest known one of its weekday; the year's end joins its beginning.
    for weeks in _NEARBY_WEEKS:
        filled = np.where(np.isnan(filled), np.roll(usual, 7 * weeks, axis=1), filled)
    return np.asarray(filled)


def _booked(history: History, days: int) -> _Booked:
    unknown = np.full((len(SERIES), days), np.nan)
    books = history.books
    if books is None:
        return _Booked(np.zeros_like(unknown), unknown, 1.0)
    now, then = books.counts(1, days), -YEAR - history.books_age
    stood = (books.made <= then) & (then < books.gone)
    # Without its cancellations, last year's book looks smaller than it was, and tonight's like growth.
    if not books.is_dated or not (stood & ~books.live).any():
        return _Booked(now, unknown, 1.0)
    is_whole = np.zeros(days, dtype=bool)
    is_whole[:YEAR] = ~np.isnan(_past_years(history.whole_counts)[0, ROOMS, :days])
    before, stayed = (books.counts(1 - YEAR, days - YEAR, each) for each in (stood, stood & books.live))
    share = stayed[ROOMS, :YEAR].sum() / max(before[ROOMS, :YEAR].sum(), 1)
    return _Booked(now, np.where(is_whole, before, np.nan), float(share))


def _grown(days: Numbers, growth: Numbers, capacity: int) -> Numbers:
    """The days with exp(`growth`) times the demand, which fills quiet nights and adds little to full ones.

    Demand d, in hotelfuls, leaves a share exp(−d) of the rooms empty.
    """
    rooms = days[ROOMS]
    grown = capacity * (1 - np.clip(1 - rooms / capacity, 0.0, 1.0) ** np.exp(growth))
    return np.asarray(days * np.divide(grown, rooms, out=np.ones_like(rooms), where=rooms > 0))


def _growth(now: Numbers, then: Numbers, weights: Numbers, capacity: int) -> float:
    """The growth, as `_grown` takes it, from the rooms `then` to those `now`, on the days open in both."""
    both = (now > 0) & (then > 0)
    if not both.any():
        return 0.0
    now, then, weights = now[both], then[both], weights[both]
    empty = 1 - np.minimum((now + then) / 2 / capacity, _NEVER_FULL)
    rooms_for_growth = -capacity * empty * np.log(empty)
    doubt = _DOUBT_DAYS * min(float(then.mean()), capacity / math.e)
    return float(weights @ (now - then) / (weights @ rooms_for_growth + doubt))


def _trend(rooms: Numbers, capacity: int) -> float:
    """The last year's growth on the one before, with most say for the latest days."""
    is_settled = np.arange(rooms.size) >= np.argmax(rooms > 0) + _FIRST_DAYS
    last, before = _past_years(np.where(is_settled, rooms, np.nan)[None])[:2, 0]
    return _growth(last, before, 0.5 ** (np.arange(YEAR)[::-1] / _HALF_LIFE_DAYS), capacity)


def _reach(rooms: Numbers, growth: float, capacity: int) -> float:
    """How much more growth the high year has, and how much less the low one.

    It goes by how far the hotel's years have differed, and by the growth expected, which may not come.
    """
    changes = [
        _NINE_IN_TEN * _growth(now, then, np.ones(YEAR), capacity)
        for now, then in pairwise(_past_years(rooms[None])[:, 0])
        if ((now > 0) & (then > 0)).sum() >= _DOUBT_DAYS
    ]
    return min(float(np.sqrt(np.mean(np.square([_USUAL_REACH, *changes])) + growth**2)), _MOST_GROWTH)
