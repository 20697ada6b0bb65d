"""Forecasts that need no learning. Each is replayed from every past night, which gives its interval."""

import numpy as np

from solvers.demand.forecast.series import ROOMS, YEAR, Estimate, Flags, Numbers, ahead

PICKUP_WEEKS = 8
_HISTORY_WEEKS = 4
_FEWEST_ERRORS = 20


def same_weekday_mean(by_day: Numbers, usable: Flags, weeks: int) -> Numbers:
    """Series × days × leads becomes series × origins × leads.

    Each value is the mean of the latest `weeks` usable days, up to the origin, that fall on the weekday
    of the day forecast. With none, it is the mean of all usable days so far, or else NaN.
    """
    _, days, leads = by_day.shape
    latest = np.full(by_day.shape, np.nan)
    for weekday in range(min(7, days)):
        chosen = usable[weekday::7]
        totals = np.cumsum(np.where(chosen[:, None], by_day[:, weekday::7], 0.0), axis=1)
        totals = np.concatenate([np.zeros_like(totals[:, :1]), totals[:, chosen]], axis=1)
        seen = np.cumsum(chosen)
        dropped = np.maximum(seen - weeks, 0)
        count = np.where(seen, seen - dropped, np.nan)
        latest[:, weekday::7] = (totals[:, seen] - totals[:, dropped]) / count[:, None]
    lead = np.arange(1, leads + 1)
    day = np.arange(days)[:, None] - (-lead % 7)
    mean = np.where(day >= 0, latest[:, np.maximum(day, 0), lead - 1], np.nan)
    seen = np.cumsum(usable)
    overall = (
        np.cumsum(np.where(usable[:, None], by_day, 0.0), axis=1) / np.where(seen, seen, np.nan)[:, None]
    )
    return np.where(np.isnan(mean), overall, mean)


def by_day(by_origin: Numbers) -> Numbers:
    """… × origins × leads becomes … × days × leads: what was said of each day `lead` days before it."""
    origins, leads = by_origin.shape[-2:]
    lead = np.arange(1, leads + 1)
    origin = np.arange(origins)[:, None] - lead
    return np.where(origin >= 0, by_origin[..., np.maximum(origin, 0), lead - 1], np.nan)


def additive_pickup(books: Numbers, actual: Numbers) -> Numbers:
    """The books, plus the mean of what came after them at this lead on the last eight such weekdays.

    `books` starts at least as many nights before the first known day of `actual` as it has leads.
    """
    pickup = actual[:, :, None] - by_day(books)
    return np.asarray(books + same_weekday_mean(pickup, ~np.isnan(actual[ROOMS]), PICKUP_WEEKS))


def weekday_history(actual: Numbers, leads: int) -> Numbers:
    """The mean of the last four such weekdays."""
    days = np.broadcast_to(actual[:, :, None], (*actual.shape, leads))
    return same_weekday_mean(days, ~np.isnan(actual[ROOMS]), _HISTORY_WEEKS)


def last_year(actual: Numbers, leads: int) -> Numbers:
    """The same weekday 52 weeks earlier."""
    earlier = np.concatenate([np.full((len(actual), YEAR), np.nan), actual], axis=1)
    return ahead(earlier, leads)[:, : actual.shape[1]]


def with_interval(replayed: Numbers, actual: Numbers, method: str) -> Estimate:
    """The last night's forecast, with the 10% and 90% points of the last year's errors at each lead."""
    middle = np.maximum(replayed[:, -1], 0.0)
    errors = np.sort((ahead(actual, middle.shape[1]) - replayed)[:, -YEAR:], axis=1)  # NaN sorts last
    count = np.sum(~np.isnan(errors), axis=1, keepdims=True)
    low, high = (
        np.take_along_axis(errors, np.round(share * np.maximum(count - 1, 0)).astype(int), axis=1)[:, 0]
        for share in (0.1, 0.9)
    )
    # With too few errors to go by: a fifth either way, and no less than the noise of a count.
    rough = np.maximum(0.2 * middle, 1.28 * np.sqrt(middle))
    enough = count[:, 0] >= _FEWEST_ERRORS
    below, above = (np.where(enough, np.maximum(reach, 0.0), rough) for reach in (-low, high))
    return Estimate(middle, below, above, np.full(middle.shape[1], method, dtype=object))
