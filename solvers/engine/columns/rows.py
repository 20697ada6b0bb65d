"""The cover layer as the master's rows.

A variable that stands in one row only, as most shortages do, becomes a limit on that row's dual. The others,
such as the starts of breaks, are helpers: columns that follow those of the cells.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvers.engine.mip.cover import add_cover
from solvers.engine.mip.program import NONE, Program, Weights
from solvers.engine.model import Model
from solvers.model.goals import SHORTAGE
from solvers.rules.forms import Flags, Integers, Numbers


class SparseRows(NamedTuple):
    first_entry: Integers  # columns + 1
    row_of: Integers
    amount_of: Numbers
    least: Numbers  # rows
    most: Numbers
    under_price: Numbers
    over_price: Numbers
    stiffness: Numbers  # rows: scaled so that the rows of an average cell add up to 1
    helper_costs: Numbers
    helper_most: Numbers
    helper_whole: Flags
    cells_a_day: int


class CoverRows:
    def __init__(self, model: Model, weights: Weights, *, fully_covered: bool = False) -> None:
        """`fully_covered` says that only rosters with no shortage matter, which allows tighter rows."""
        program = Program()
        program.row(program.variables(1, 0.0, 0.0))  # so that the programme is never empty
        counts = add_cover(program, model).counts.ravel()
        parts = program.arrays(weights)
        costs, constant, matrix = parts.costs, parts.constant, parts.matrix.tocsc()
        least, most, whole = parts.least, parts.most, parts.integer
        others = np.ones(program.size, dtype=np.bool_)
        others[[0, *counts[counts != NONE]]] = False
        is_short = program.objective({SHORTAGE: 1.0})[0] > 0
        lone = others & ~whole & ((np.diff(matrix.indptr) == 1) | (is_short & fully_covered))
        under, over = _row_prices(matrix[:, lone], costs[lone])
        under[least == -math.inf], over[most == math.inf] = 0.0, 0.0
        if fully_covered:
            least = np.where(most == math.inf, _rounded_up(matrix[:, whole], least), least)
        helpers = np.flatnonzero(others & ~lone)
        cells = matrix[:, np.maximum(counts, 0)] @ sparse.diags_array((counts != NONE).astype(float))
        cells.eliminate_zeros()

        priced = _row_prices(matrix[:, others & ~whole], costs[others & ~whole])[0]
        worth = abs(cells).T @ np.where(priced < math.inf, priced, 0.0)
        self.shift_worth = float(worth[worth > 0].mean()) if worth.any() else 0.0
        self.greatest_worth = float(worth.max(initial=0.0))
        largest = abs(cells).max(axis=1).toarray()
        stiffness = 1 / np.where(largest > 0, largest, 1.0) ** 2
        curves = cells.power(2).T @ stiffness
        stiffness /= curves[curves > 0].mean() if curves.any() else 1.0

        # The first row is empty. With its dual held at one, it carries what the counts cost directly.
        direct = np.where(counts != NONE, costs[counts], 0.0)
        self.cells = sparse.vstack([sparse.csr_array(direct[None, :]), cells[1:]], format="csc")
        least[0], most[0], under[0], over[0], stiffness[0] = -constant, -constant, -1.0, 1.0, 0.0
        self.helpers, self.has_helpers = matrix[:, helpers], len(helpers) > 0
        columns = sparse.hstack([self.cells, self.helpers], format="csc")
        self.rows = SparseRows(
            columns.indptr.astype(np.int64),
            columns.indices.astype(np.int64),
            columns.data,
            least,
            most,
            under,
            over,
            stiffness,
            costs[helpers],
            parts.upper[helpers],
            whole[helpers],
            len(counts) // model.days,
        )

    def charge(self, levels: Numbers) -> float:
        """What rows at these levels cost. Exact only where there are no helpers."""
        rows = self.rows
        under, over = rows.least - levels, levels - rows.most
        price = np.where(under > 1e-9, rows.under_price, np.where(over > 1e-9, rows.over_price, 0.0))
        return float((price * np.maximum(np.maximum(under, over), 0)).sum())


def _row_prices(columns: sparse.csc_array, costs: Numbers) -> tuple[Numbers, Numbers]:
    """The least that these variables charge to raise each row by one, and to lower it."""
    entries = columns.tocoo()
    under, over = np.full((2, columns.shape[0]), math.inf)
    for prices, helps in ((under, entries.data > 0), (over, entries.data < 0)):
        np.minimum.at(prices, entries.row[helps], (costs[entries.col] / abs(entries.data))[helps])
    return under, over


def _rounded_up(whole_columns: sparse.csc_array, least: Numbers) -> Numbers:
    """Amounts are people or hours, so whole variables move each row in steps of so many sixtieths."""
    entries = whole_columns.tocoo()
    sixtieths = np.rint(entries.data * 60)
    steps = np.zeros(len(least), dtype=np.int64)
    np.gcd.at(steps, entries.row, sixtieths.astype(np.int64))
    steps[entries.row[abs(sixtieths - entries.data * 60) > 1e-6]] = 0
    step = np.maximum(steps, 1) / 60
    return np.where(steps > 0, np.ceil((least - 1e-3) / step) * step, least)
