"""A finished programme as arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.rules.forms import Flags, Integers, Numbers


class Arrays(NamedTuple):
    """Minimise `costs @ x + constant`, with `least ≤ matrix @ x ≤ most` and `lower ≤ x ≤ upper`."""

    costs: Numbers
    constant: float
    matrix: sparse.csr_array
    least: Numbers
    most: Numbers
    lower: Numbers
    upper: Numbers
    integer: Flags

    def with_only(self, left: Integers) -> "Arrays":
        """The programme with all other variables at zero."""
        kept = {name: getattr(self, name)[left] for name in ("costs", "lower", "upper", "integer")}
        return self._replace(matrix=self.matrix[:, left], **kept)


def with_binding_rows(arrays: Arrays, choice: Integers) -> Arrays:
    """Without the rows that no solution can pass. Neighbours with the same `choice` share their upper bound.

    In a core these are four rows in five, and HiGHS would take long to find them.
    """
    matrix = arrays.matrix.sorted_indices()
    rows, columns = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices
    most = matrix.data * np.where(matrix.data > 0, arrays.upper[columns], arrays.lower[columns])
    firsts = np.flatnonzero(np.diff(rows, prepend=-1) | np.diff(choice[columns], prepend=-1))
    reach = np.bincount(rows[firsts], np.maximum.reduceat(most, firsts), matrix.shape[0])
    binds = (arrays.least > -np.inf) | (reach > arrays.most + 1e-9)
    return arrays._replace(matrix=matrix[binds], least=arrays.least[binds], most=arrays.most[binds])


def distinct_rows(table: NDArray[Any]) -> tuple[Integers, Integers]:
    """The first row of each kind, and each row's kind. Kinds are numbered as they first appear."""
    rows = np.ascontiguousarray(table if table.shape[1] else np.zeros((len(table), 1)))
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    kinds: dict[bytes, int] = {}
    numbers = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.int64)
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1)), numbers
