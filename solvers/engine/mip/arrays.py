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


def distinct_rows(table: NDArray[Any]) -> tuple[Integers, Integers]:
    """The first row of each kind, and each row's kind. Kinds are numbered as they first appear."""
    rows = np.ascontiguousarray(table if table.shape[1] else np.zeros((len(table), 1)))
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    kinds: dict[bytes, int] = {}
    numbers = np.array([kinds.setdefault(key, len(kinds)) for key in keys], dtype=np.int64)
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1)), numbers
