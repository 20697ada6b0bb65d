"""The cover layer as the master's rows.

A variable that stands in one row only, such as a shortage, becomes a limit on that row's dual. The other
helpers, breaks and work, stay as columns after those of the cells.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solvers.engine.columns.memory import UnsupportedError
from solvers.engine.cover import add_cover
from solvers.engine.model import Model
from solvers.engine.program import NONE, Program, Weights
from solvers.rules.forms import Flags, Numbers, Wholes


class Rows(NamedTuple):
    first_entry: Wholes  # columns + 1
    row_of: Wholes
    amount_of: Numbers
    least: Numbers  # rows
    most: Numbers
    under_price: Numbers
    over_price: Numbers
    stiffness: Numbers  # rows: scaled so that the rows of an average cell add up to 1
    helper_whole: Flags  # helpers
    cells_a_day: int


class Demand:
    def __init__(self, model: Model, weights: Weights) -> None:
        program = Program()
        program.row(program.variables(1, 0.0, 0.0))  # so that the programme is never empty
        counts = add_cover(program, model).counts.ravel()
        costs = program.objective(weights)[0]
        parts = program.load(weights).getLp()
        shape = (program.row_count, program.size)
        entries = parts.a_matrix_
        matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape=shape)
        whole = np.array([int(kind) for kind in parts.integrality_] or [0] * program.size, dtype=np.bool_)
        others = np.ones(program.size, dtype=np.bool_)
        others[[0, *counts[counts != NONE]]] = False
        lone = others & (np.diff(matrix.indptr) == 1) & ~whole
        under, over = np.full((2, program.row_count), math.inf)
        at = matrix.indptr[:-1][lone]
        for prices, sign in ((under, 1), (over, -1)):
            helps = sign * matrix.data[at] > 0
            np.minimum.at(prices, matrix.indices[at][helps], (costs[lone] / abs(matrix.data[at]))[helps])
        least, most = np.array(parts.row_lower_), np.array(parts.row_upper_)
        under[least == -math.inf], over[most == math.inf] = 0.0, 0.0
        helpers = np.flatnonzero(others & ~lone)
        self.cells = matrix[:, np.maximum(counts, 0)] @ sparse.diags_array((counts != NONE).astype(float))
        self.cells.eliminate_zeros()
        self.helpers = matrix[:, helpers]
        self.has_helpers = len(helpers) > 0
        # Each helper is one way to meet an equation: a start for a break, or a time for a job.
        owned = sparse.csc_array(sparse.diags_array((least == most).astype(float)) @ self.helpers)
        owned.eliminate_zeros()
        self._owner, self._owner_amount = owned.indices, owned.data
        if (
            (np.diff(owned.indptr) != 1).any()
            or (owned.data < 0).any()
            or costs[helpers].any()
            or (over[self._owner] < math.inf).any()
        ):
            raise UnsupportedError("the cover has a helper of an unknown kind")
        columns = sparse.hstack([self.cells, self.helpers], format="csc")
        priced = np.where(under < math.inf, under, 0.0) + np.where(over < math.inf, over, 0.0)
        worth = abs(self.cells).T @ priced
        self.shift_worth = float(worth[worth > 0].mean()) if worth.any() else 0.0
        self.greatest_worth = float(worth.max(initial=0.0))
        stiffness = np.where(priced > 0, priced / (self.shift_worth or 1.0), 0.125)
        self.rows = Rows(
            columns.indptr.astype(np.int64),
            columns.indices.astype(np.int64),
            columns.data,
            least,
            most,
            under,
            over,
            stiffness,
            whole[helpers],
            len(counts) // model.days,
        )

    def make_valid(self, duals: Numbers) -> Numbers:
        """The best duals for the helpers' own rows that leave no helper a negative reduced cost."""
        duals = np.clip(duals, -self.rows.under_price, self.rows.over_price)
        if self.has_helpers:
            duals[self._owner] = 0.0
            wanted = -(self.helpers.T @ duals) / self._owner_amount
            duals[self._owner] = -self.rows.under_price[self._owner]
            np.maximum.at(duals, self._owner, wanted)
        return duals

    def charge(self, levels: Numbers) -> float:
        """What rows at these levels cost. Exact only where there are no helpers."""
        rows = self.rows
        under, over = np.maximum(rows.least - levels, 0), np.maximum(levels - rows.most, 0)
        return float(
            rows.under_price[under > 0] @ under[under > 0] + rows.over_price[over > 0] @ over[over > 0]
        )
