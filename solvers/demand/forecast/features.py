"""What each past night knew about the days ahead of it. Every array ends in origins × leads."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from scipy.linalg import solve_banded
from scipy.ndimage import uniform_filter1d

from schemas.settings.hotel import HotelSettings
from solvers.demand.forecast.baselines import by_day, last_year, same_weekday_mean, weekday_history
from solvers.demand.forecast.books import NEVER, Books
from solvers.demand.forecast.cancellations import expected_losses
from solvers.demand.forecast.public_holidays import public_holidays
from solvers.demand.forecast.series import ROOMS, YEAR, Numbers, ahead
from solvers.workings import Workings

_GROUP_ROOMS = 6


@dataclass(frozen=True)
class Features:
    start: Numbers  # series: the books less expected cancellations, plus the usual pickup
    by_series: Numbers  # features × series, in rooms
    vacancies: Numbers  # features: unsold rooms from two nights before the day to two nights after
    peak: float  # the most rooms ever sold
    season: Numbers  # features: holidays and how full the hotel is now
    weekday: Numbers
    day_of_year: Numbers
    lead: Numbers


def build_features(
    books: Books, actual: Numbers, leads: int, as_of: date, hotel: HotelSettings, workings: Workings
) -> Features:
    """The features from which the forecast learns.

    `actual` is series × days, the as-of date last, and NaN on days that must teach nothing.

    Its first `leads` days are NaN, so that every known day has the books of every lead before it.
    """
    origins = actual.shape[1]
    on_books = books.by_origin(origins, leads + 7)
    losses = expected_losses(books, origins, leads + 2, workings)
    expected_further = on_books[..., : leads + 2] - losses
    expected = expected_further[..., :leads]
    pickup = actual[:, :, None] - by_day(expected)
    known = ~np.isnan(actual[ROOMS])
    usual_pickup = same_weekday_mean(pickup, known, 26)

    by_series = [
        expected,
        losses[..., :leads],
        expected - same_weekday_mean(by_day(expected), known, 8),
        weekday_history(actual, leads) - expected,
        usual_pickup,
        same_weekday_mean(pickup, known, 6),
        *(_fading_mean(pickup, half_life) for half_life in (5, 21, 90)),
        *(_pace(on_books, nights, leads) for nights in (3, 7)),
        *_unfinished_pickup(expected_further, actual, leads),
        *_last_year(pickup, expected, actual),
        *_individuals(books, on_books[..., :leads], actual),
    ]

    peak = float(np.nanmax(actual[ROOMS]))
    tonight = np.nan_to_num(actual[ROOMS, :, None])
    unsold = peak - np.concatenate([tonight, tonight, expected_further[ROOMS]], axis=1)
    lead = np.broadcast_to(np.arange(1, leads + 1), (origins, leads))
    day = np.arange(origins)[:, None] + lead
    first = as_of - timedelta(days=origins - 1)
    holiday = public_holidays(hotel, first, origins + leads + 1)
    busy_now = np.broadcast_to(_fading_mean(actual[:1], 4)[0][:, None], lead.shape)
    return Features(
        start=expected + np.nan_to_num(usual_pickup),
        by_series=np.stack(by_series),
        vacancies=np.stack([unsold[:, night : night + leads] for night in range(5)]),
        peak=peak,
        season=np.stack([holiday[day - 1], holiday[day], holiday[day + 1], busy_now]),
        weekday=(day + first.weekday()) % 7.0,
        day_of_year=(day + first.timetuple().tm_yday) % 365.25,
        lead=lead.astype(float),
    )


def _fading_mean(values: Numbers, half_life: float) -> Numbers:
    """The mean so far along the days, each halving in weight every `half_life` days. NaN is skipped."""
    parts = np.stack([np.nan_to_num(values), ~np.isnan(values)]).swapaxes(0, 2)
    # Each day's sum, less the day before's as it has faded, is its value.
    bands = np.repeat([[1], [-(0.5 ** (1 / half_life))]], len(parts), axis=1)
    total, weight = (
        solve_banded((1, 0), bands, parts.reshape(len(parts), -1)).reshape(parts.shape).swapaxes(0, 2)
    )
    return np.asarray(total / np.maximum(weight, 1e-12))


def _earlier(by_origin: Numbers, nights: int) -> Numbers:
    shifted = np.full(by_origin.shape, np.nan)
    shifted[:, nights:] = by_origin[:, :-nights]
    return shifted


def _pace(on_books: Numbers, nights: int, leads: int) -> Numbers:
    """What the last nights added to the books for each day."""
    return on_books[..., :leads] - _earlier(on_books, nights)[..., nights : nights + leads]


def _unfinished_pickup(expected: Numbers, actual: Numbers, leads: int) -> list[Numbers]:
    """Pickup summed from recent nights' gains at each lead, which need not wait for a day to be over."""
    from_today = np.concatenate([actual[:, :, None], expected], axis=2)
    gains = from_today[..., :leads] - _earlier(expected, 1)[..., :leads]
    gains[np.isnan(actual)] = np.nan
    return [np.cumsum(_fading_mean(gains, half_life), axis=2) for half_life in (3, 14)]


def _last_year(pickup: Numbers, expected: Numbers, actual: Numbers) -> list[Numbers]:
    """How the day stood out a year ago, how the season was turning then, and how the day ended."""
    leads = expected.shape[2]
    to_come = ahead(actual, leads) - expected
    around = np.where(np.isnan(to_come), np.nan, uniform_filter1d(np.nan_to_num(to_come), 21, axis=1))
    return [
        _earlier(to_come - around, YEAR),
        _earlier(around - _fading_mean(pickup, 21), YEAR),
        last_year(actual, leads) - expected,
    ]


def _individuals(books: Books, on_books: Numbers, actual: Numbers) -> list[Numbers]:
    """Pace and pickup without groups, which come in lumps that say little about the next booking."""
    _, origins, leads = on_books.shape
    known = ~np.isnan(actual[ROOMS])
    individuals = replace(books, rooms=books.rooms * (books.block < _GROUP_ROOMS))
    standing = individuals.by_origin(origins, leads)
    ever_made = replace(individuals, gone=np.full_like(books.gone, NEVER)).by_origin(origins, leads + 14)
    pickup = np.where(known, individuals.counts(1 - origins, 0), np.nan)[:, :, None] - by_day(standing)
    return [
        *(_pace(ever_made, nights, leads) for nights in (4, 14)),
        same_weekday_mean(pickup, known, 16),
        _fading_mean(pickup, 10),
        on_books - standing,
    ]
