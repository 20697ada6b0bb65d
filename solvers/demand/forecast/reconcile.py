"""Makes the series agree: rooms = yesterday's rooms + arrivals − departures, within capacity."""

import numpy as np
from scipy import sparse

from solvers.demand.forecast.series import ARRIVALS, DEPARTURES, ROOMS, Numbers

_PINNED = 1e-3


def reconcile(
    estimate: Numbers, spread: Numbers, most: Numbers, before: float, after: float = np.nan
) -> Numbers:
    """The nearest series that agree, by least squares in units of each estimate's `spread`.

    `most` is each night's capacity. `before` is the rooms of the night before the first, and `after` those
    that the last night must end with; either is NaN where it is free. Results are in tenths of a room.
    """
    days = estimate.shape[1]
    # The unknowns are the rooms of days + 1 nights, then each day's arrivals.
    nights, arrivals = np.eye(days + 1, 2 * days + 1), np.eye(days, 2 * days + 1, days + 1)
    equations = np.concatenate([nights[1:], arrivals, nights[:-1] + arrivals - nights[1:], nights[[0, -1]]])
    targets = np.concatenate([estimate.ravel(), [before, after]])
    spread = np.where(most > 0, np.maximum(spread, 0.5), _PINNED * np.array([[1], [1], [1e6]]))
    weights = np.where(np.isnan(targets), 0.0, 1 / np.concatenate([spread.ravel(), [_PINNED, _PINNED]]) ** 2)
    weighted = sparse.csr_array(equations).T * weights
    solution = np.linalg.solve(weighted @ equations, weighted @ np.nan_to_num(targets))

    rooms = np.clip(solution[: days + 1], 0.0, np.concatenate([[most.max()], most])).round(1)
    rooms[0] = rooms[0] if np.isnan(before) else before
    rooms[-1] = rooms[-1] if np.isnan(after) else np.clip(after, 0.0, most[-1])
    rise = np.diff(rooms)
    coming = np.clip(solution[days + 1 :], np.maximum(rise, 0.0), rooms[1:]).round(1)
    return np.asarray(np.abs([rooms[1:], coming, (coming - rise).round(1)]))  # rounding can leave -0.0


def night_before(series: Numbers) -> Numbers:
    """The rooms of the night before each day, as its own figures imply them."""
    return np.asarray(series[ROOMS] - series[ARRIVALS] + series[DEPARTURES])


def scale(series: Numbers, factor: float, capacity: int) -> Numbers:
    """Every stay times `factor`, less the guests who are turned away from a full house."""
    if factor == 1:
        return series

    def accepted(rooms: Numbers) -> Numbers:
        return np.minimum(factor, np.maximum(capacity, rooms) / np.maximum(rooms, 1e-9))

    before = night_before(series)
    scaled = series * accepted(series[ROOMS])
    scaled[DEPARTURES] += (accepted(before) - accepted(series[ROOMS])) * before
    scaled[ARRIVALS:] -= np.minimum(scaled[DEPARTURES], 0.0)
    return np.asarray(scaled)
