"""A finished programme as arrays, and what is left of it when most of its variables are held at zero."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.rules.forms import Flags, Integers, Numbers

_NOISE = 1e-9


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
    # Neighbours with the same number here add up to no more than the `upper` of any one of them.
    choice: Integers


def without(whole: Arrays, shut: Integers) -> tuple[Arrays, Integers, Numbers]:
    """The programme with these variables at zero, less the rows that can then never bind.

    Also gives the variables that are left, and the values of the others. HiGHS would find the same, but
    takes longer over that than over solving the rest.
    """
    upper = whole.upper.copy()
    upper[shut] = 0.0
    is_free = whole.lower != upper
    values = np.where(np.isfinite(whole.lower), whole.lower, 0.0)
    fixed = whole.matrix @ (values * ~is_free)
    free, least, most = np.flatnonzero(is_free), whole.least - fixed, whole.most - fixed
    matrix, limits = whole.matrix[:, free], (whole.lower[free], upper[free], whole.choice[free])
    binds = (_greatest(matrix, *limits) > most + _NOISE) | (-_greatest(-matrix, *limits) < least - _NOISE)
    matrix = matrix[binds]
    is_left = (np.bincount(matrix.indices, minlength=len(free)) > 0) | (whole.costs[free] < 0)
    is_left |= ~np.isfinite(whole.lower[free])
    is_left[:1] = True  # HiGHS refuses an empty programme
    left = free[is_left]
    values[left] = 0.0
    constant = whole.constant + float(whole.costs @ values)
    rest = Arrays(
        costs=whole.costs[left],
        constant=constant,
        matrix=matrix[:, np.flatnonzero(is_left)],
        least=least[binds],
        most=most[binds],
        lower=whole.lower[left],
        upper=upper[left],
        integer=whole.integer[left],
        choice=whole.choice[left],
    )
    return rest, left, values


def distinct_rows(table: NDArray[Any]) -> tuple[Integers, Integers]:
    """The first row of each kind, and each row's kind. Kinds are numbered as they first appear."""
    rows = np.ascontiguousarray(table if table.shape[1] else np.zeros((len(table), 1)))
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    kinds: dict[bytes, int] = {}
    numbers = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.int64)
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1)), numbers


def _greatest(matrix: sparse.csr_array, lower: Numbers, upper: Numbers, choice: Integers) -> Numbers:
    """The most that each row can come to."""
    if not matrix.nnz:
        return np.zeros(matrix.shape[0])
    matrix.sort_indices()
    row = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    terms = matrix.data * np.where(matrix.data > 0, upper[matrix.indices], lower[matrix.indices])
    firsts = np.flatnonzero(np.diff(row, prepend=-1) | np.diff(choice[matrix.indices], prepend=-1))
    return np.bincount(row[firsts], np.maximum.reduceat(terms, firsts), matrix.shape[0]).astype(np.float64)
