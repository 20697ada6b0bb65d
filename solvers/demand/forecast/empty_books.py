"""Tells what strangely empty books mean: a closed season, or an export that stops short."""

from dataclasses import dataclass

import numpy as np

from solvers.demand.forecast.books import Books
from solvers.demand.forecast.history import CLOSED_DAYS, SEASON_DRIFT_DAYS, History
from solvers.demand.forecast.series import ARRIVALS, ROOMS, Flags, Numbers, ahead, long_runs

_NEARLY_ALWAYS = 0.95


@dataclass(frozen=True)
class EmptyBooks:
    """What empty books mean on each day ahead, as a flag for each lead."""

    closed: Flags
    winding_down: Flags  # the last guests are leaving before a closure
    cut_off: Flags  # the export has no arrivals so far ahead


def read_empty_books(history: History, books: Books, on_books: Numbers, counted: Numbers) -> EmptyBooks:
    """Flags the days ahead whose books are strangely empty.

    `on_books` is series × origins × leads, and `counted` is NaN on days that were closed or unknown.
    """
    leads = on_books.shape[2]
    was_open = ~np.isnan(ahead(counted[ROOMS], leads))

    def is_usual(seen: Flags) -> Flags:
        return np.asarray((seen & was_open).sum(axis=0) >= _NEARLY_ALWAYS * was_open.sum(axis=0))

    nights = books.counts(1 - CLOSED_DAYS, leads + CLOSED_DAYS)[ROOMS]
    empty = long_runs(nights == 0, CLOSED_DAYS)[CLOSED_DAYS:-CLOSED_DAYS]
    past_the_file = np.arange(1, leads + 1) > books.arrival.max()
    near_closure = history.closed_a_year_before(leads, give_or_take=SEASON_DRIFT_DAYS)
    closed = empty & (
        (np.logical_and.accumulate(empty) & history.closed[-1])
        | history.closed_a_year_before(leads)
        | (is_usual(on_books[ROOMS] > 0) & (near_closure | ~past_the_file))
    )

    winding_down = np.zeros_like(closed)
    for lead in range(leads - 2, -1, -1):
        ends_in_closure = closed[lead + 1] or winding_down[lead + 1]
        winding_down[lead] = ends_in_closure and not closed[lead] and not on_books[ARRIVALS, -1, lead]

    has_later_arrivals = is_usual(np.cumsum(on_books[ARRIVALS, :, ::-1], axis=1)[:, ::-1] > 0)
    cut_off = np.logical_or.accumulate(past_the_file & has_later_arrivals)
    cut_off &= ~(closed | winding_down | history.closed[-1])
    return EmptyBooks(closed, winding_down, cut_off)
