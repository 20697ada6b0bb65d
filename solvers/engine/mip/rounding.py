"""Rows that say people come whole. They change no roster, and bring the linear relaxation near the truth.

Twenty hours of work need three shifts of eight hours, though the relaxation would roster two and a half.
Each is the mixed-integer rounding of a row of the demand, in units of what one shift gives to that row.
"""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from solvers.engine.mip.arrays import distinct_rows
from solvers.engine.mip.program import NONE
from solvers.engine.mip.timed_demand import TimedDemand
from solvers.rules.forms import Integers, Numbers

_MOST_UNITS = 4  # for one row, the largest first
_LEAST_UNIT = 0.1  # hours; a smaller one would round next to nothing
_NEARLY_WHOLE = 1e-3  # rounding a smaller remainder would give huge coefficients

_MADE: WeakKeyDictionary[TimedDemand, tuple[sparse.coo_array, Numbers]] = WeakKeyDictionary()


class _Rows(NamedTuple):
    """`matrix @ x ≥ least`, and the row that each was rounded from."""

    matrix: sparse.csr_array
    least: Numbers
    source: Integers


def rounded_rows(demand: TimedDemand) -> tuple[sparse.coo_array, Numbers]:
    """A matrix over the columns of the demand's own, and the least that each of its rows may be."""
    if demand not in _MADE:
        _MADE[demand] = _round(demand)
    return _MADE[demand]


def _round(demand: TimedDemand) -> tuple[sparse.coo_array, Numbers]:
    table, least, needs = demand.matrix.toarray(), demand.least.copy(), int((demand.lacking > 1e-9).sum())
    pauses = [(cell, columns[columns != NONE]) for (cell, _), columns in demand.breaks.items()]
    rows = _without_certain_breaks(table, pauses)
    found = list(_roundings(demand, rows, least))
    beyond = list(_beyond_lone_shifts(demand, rows, needs))
    # The needs during a break's window, added up, say that someone must be there to give relief.
    windows = np.array([table[:needs, starts].any(axis=1) for _, starts in pauses if len(starts) > 1])
    if windows.any():
        for each in found[::-1]:
            table[each.source], least[each.source] = each.matrix.toarray(), each.least
        hours = sparse.csr_array(windows[distinct_rows(windows)[0]] * demand.short_hours[:needs])
        found += _roundings(
            demand, _without_certain_breaks(hours @ table[:needs], pauses), hours @ least[:needs]
        )
    found += beyond
    return sparse.vstack([each.matrix for each in found], "coo"), np.concatenate(
        [each.least for each in found]
    )


def _without_certain_breaks(table: Numbers, pauses: list[tuple[int, Integers]]) -> sparse.csr_array:
    """What a break takes wherever it starts is taken from its shift instead."""
    columns = table.T.copy()
    for cell, starts in pauses:
        certain = columns[starts].max(axis=0)
        columns[cell] += certain
        columns[starts] -= certain
    return sparse.csr_array(columns.T)


def _beyond_lone_shifts(demand: TimedDemand, rows: sparse.csr_array, needs: int) -> Iterator[_Rows]:
    """Where one shift alone can meet a need, only its people beyond those are rounded for the work.

    The two hours that a late shift gives to the day's work would otherwise count as most of a shift.
    """
    cells, first_short = len(demand.cells), rows.shape[1] - len(demand.most_short)
    at_needs = demand.matrix.tocsr()[:needs, :cells]
    lone = np.flatnonzero((np.diff(at_needs.indptr) == 1) & (at_needs.sum(axis=1) == 1))
    lone = lone[demand.least[lone] % 1 == 0]
    shifts, firsts = np.unique(at_needs.indices[at_needs.indptr[lone]], return_index=True)
    lone, people = lone[firsts], np.zeros(rows.shape[1])
    people[shifts] = demand.least[lone]
    work = needs + np.flatnonzero(rows[needs:] @ people > 0)
    # One who is missing from such a shift is a shortage of that need, which then stands in for them.
    missing = sparse.csr_array((np.ones(len(lone)), (shifts, first_short + lone)), shape=(rows.shape[1],) * 2)
    for each in _roundings(demand, rows[work], demand.least[work] - rows[work] @ people) if len(work) else ():
        yield _Rows(each.matrix + each.matrix @ missing, each.least + each.matrix @ people, work[each.source])


def _roundings(demand: TimedDemand, rows: sparse.csr_array, least: Numbers) -> Iterator[_Rows]:
    """The roundings of `rows @ x ≥ least`, in each row's largest unit first. Only shortages are not whole."""
    row_of = np.repeat(np.arange(len(least)), np.diff(rows.indptr))
    is_whole = rows.indices < rows.shape[1] - len(demand.most_short)
    for unit in _units(np.where(rows.indices < len(demand.cells), rows.data, 0.0), row_of, len(least)):
        wholes, remainder = np.divmod(least / unit, 1)
        is_cut = (least > 0) & (remainder > _NEARLY_WHOLE) & (remainder < 1 - _NEARLY_WHOLE)
        amounts, share = rows.data / unit[row_of], np.where(is_cut, remainder, 1)[row_of]
        floors, parts = np.divmod(amounts, 1)
        rounded = np.where(is_whole, floors + np.minimum(parts / share, 1), amounts / share).round(12)
        matrix = sparse.csr_array((rounded, rows.indices, rows.indptr), shape=rows.shape)
        yield _Rows(matrix[is_cut], wholes[is_cut] + 1, np.flatnonzero(is_cut))


def _units(amounts: Numbers, row_of: Integers, rows: int) -> list[Numbers]:
    """What each row's longest shifts give, and then what the longest gives more. Infinite for none."""
    untried, units = amounts.round(9), list[Numbers]()
    while not units or (len(units) < _MOST_UNITS and (untried > 0).any()):
        units.append(unit := np.zeros(rows))
        np.maximum.at(unit, row_of, untried)
        untried[untried >= unit[row_of]] = 0.0
    units += [(units[0] - unit) * (unit > 0) for unit in units[1:]]
    return [np.where(unit > _LEAST_UNIT, unit, np.inf) for unit in units]
