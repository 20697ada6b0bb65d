"""A sparse mixed-integer programme with named goals, and its solution by HiGHS."""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from solvers.engine.mip.arrays import Arrays, with_binding_rows
from solvers.engine.mip.highs import loaded, set_options
from solvers.rules.forms import Flags, Integers, Numbers

INFINITY = math.inf
NONE = -1  # in an array of variables: no variable here

Weights = Mapping[str, float]


@dataclass(frozen=True)
class Ceiling:
    """What an earlier stage of the goals reached, which later stages must keep."""

    weights: Weights
    value: float


@dataclass(frozen=True)
class MipSolution:
    values: Numbers | None
    objective: float
    bound: float  # infinite when the programme has no solution
    finished: bool  # HiGHS reached the gap it was given
    reduced_costs: Numbers | None = None  # of a linear relaxation


def slack(value: float) -> float:
    """Two goal values this close are the same."""
    return 1e-5 + 1e-9 * abs(value)


class Program:
    def __init__(self) -> None:
        self.size = 0
        self.row_count = 0
        self.choices: list[Integers] = []  # tables of variables; in each row, their sum has their upper bound
        self._matrix: tuple[tuple[int, ...], sparse.csr_array] | None = None
        self._columns: list[tuple[Numbers, Numbers, Flags]] = []
        self._entries: list[list[NDArray[Any]]] = []  # rows, variables and amounts
        self._limits: list[tuple[Numbers, Numbers]] = []
        self._goals: dict[str, list[list[NDArray[Any]]]] = defaultdict(list)
        self._constants: dict[str, float] = defaultdict(float)

    def variables(
        self, count: int, lower: ArrayLike = 0.0, upper: ArrayLike = INFINITY, *, integer: bool = False
    ) -> Integers:
        self._columns.append((_spread(lower, count), _spread(upper, count), np.full(count, integer)))
        self.size += count
        return np.arange(self.size - count, self.size)

    def variables_where(self, mask: Flags, upper: ArrayLike = INFINITY, *, integer: bool = False) -> Integers:
        """An array shaped like the mask, with a new variable where it is true and NONE elsewhere."""
        cells = np.full(mask.shape, NONE)
        limits = _spread(upper, mask.shape)[mask]
        cells[mask] = self.variables(len(limits), 0.0, limits, integer=integer)
        return cells

    def new_rows(self, count: int, lower: ArrayLike = -INFINITY, upper: ArrayLike = INFINITY) -> Integers:
        """Empty rows, for `add` to fill."""
        self._limits.append((_spread(lower, count), _spread(upper, count)))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add(self, rows: ArrayLike, variables: ArrayLike, amounts: ArrayLike = 1.0) -> None:
        """Adds terms to rows. The three arrays broadcast; terms with NONE or zero are dropped."""
        at, of, by = np.asarray(rows), np.asarray(variables), np.asarray(amounts, float)
        self._entries.append(_kept((at != NONE) & (of != NONE) & (by != 0), at, of, by))

    def row(
        self,
        variables: ArrayLike,
        amounts: ArrayLike = 1.0,
        lower: float = -INFINITY,
        upper: float = INFINITY,
    ) -> int:
        row = int(self.new_rows(1, lower, upper)[0])
        self.add(row, variables, amounts)
        return row

    def charge(self, goal: str, variables: ArrayLike, amounts: ArrayLike = 1.0) -> None:
        of, by = np.asarray(variables), np.asarray(amounts, float)
        self._goals[goal].append(_kept((of != NONE) & (by != 0), of, by))

    def charge_constant(self, goal: str, amount: float) -> None:
        self._constants[goal] += amount

    def objective(self, weights: Weights) -> tuple[Numbers, float]:
        costs = np.zeros(self.size)
        for goal, weight in weights.items():
            if terms := self._goals.get(goal):
                variables, amounts = (np.concatenate(part) for part in zip(*terms, strict=True))
                np.add.at(costs, variables, weight * amounts)
        return costs, sum(weight * self._constants.get(goal, 0.0) for goal, weight in weights.items())

    def add_ceiling(self, ceiling: Ceiling) -> int:
        costs, constant = self.objective(ceiling.weights)
        return self.row(
            np.arange(self.size), costs, upper=ceiling.value - constant + slack(ceiling.value) / 10
        )

    def arrays(self, weights: Weights) -> Arrays:
        lower, upper, integer = (np.concatenate(part) for part in zip(*self._columns, strict=True))
        least, most = (np.concatenate(part) for part in zip(*self._limits, strict=True))
        extent = self.row_count, self.size, len(self._entries)
        if self._matrix is None or self._matrix[0] != extent:
            rows, variables, amounts = (np.concatenate(part) for part in zip(*self._entries, strict=True))
            self._matrix = extent, sparse.csr_array((amounts, (rows, variables)), shape=extent[:2])
            self._matrix[1].eliminate_zeros()
        return Arrays(*self.objective(weights), self._matrix[1], least, most, lower, upper, integer)

    def solve(
        self,
        weights: Weights,
        deadline: float,
        *,
        gap: float = 0.0,
        nodes: int | None = None,
        start: Mapping[int, float] | None = None,
        seed: int = 0,
        relaxed: bool = False,
        quick: bool = False,
        proving: bool = False,
        shut: Integers | None = None,
        whole: Integers | None = None,
    ) -> MipSolution:
        """Minimises until the relative gap, the node limit or the `time.monotonic` deadline.

        `quick` suits a programme whose relaxation is nearly whole, where HiGHS would do little but prepare.
        `proving` suits one whose `start` is already good. The variables `shut` are held at zero. With
        `whole`, only those variables need be whole.
        """
        arrays, left, values = self.arrays(weights), np.arange(self.size), np.zeros(self.size)
        if relaxed or whole is not None:
            arrays = arrays._replace(integer=np.isin(left, () if whole is None else whole))
        if shut is not None:
            choice, left = left, np.delete(left, shut)
            for cells in self.choices:
                choice[cells[cells != NONE]] = np.repeat(cells.max(axis=1), (cells != NONE).sum(axis=1))
            arrays = with_binding_rows(arrays.with_only(left), choice[left])
        highs = loaded(arrays)
        set_options(
            highs,
            time_limit=max(0.01, deadline - time.monotonic()),
            mip_rel_gap=gap,
            mip_abs_gap=1e-6,
            random_seed=seed % 2**31,
            # On these programmes each of the following costs more time than it saves.
            mip_allow_restart=False,
            mip_find_analytic_centre=False,
            mip_heuristic_run_feasibility_jump=False,
            mip_allow_cut_separation_at_nodes=False,
        )
        if quick:
            set_options(
                highs,
                presolve="off" if shut is None and whole is None else "on",
                mip_detect_symmetry=False,
                mip_heuristic_run_rins=False,
                mip_heuristic_run_root_reduced_cost=False,
                mip_pscost_minreliable=0,
                mip_pool_soft_limit=1,
            )
        if quick and relaxed:
            set_options(highs, simplex_scale_strategy=0)  # nearly every entry is 1 or -1 as it is
        if proving:
            set_options(highs, mip_heuristic_effort=0.0, mip_heuristic_run_rens=False)
        if nodes is not None:
            set_options(highs, mip_max_nodes=nodes)
        if start:
            given = np.full(self.size, np.nan)
            given[list(start)] = list(start.values())
            known = np.flatnonzero(~np.isnan(given[left]))
            highs.setSolution(len(known), known.astype(np.int32), given[left][known])
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
            return MipSolution(None, INFINITY, INFINITY, True)
        finished = status == highspy.HighsModelStatus.kOptimal
        if not arrays.integer.any():
            bound = info.objective_function_value if finished else -INFINITY
        else:
            bound = info.mip_dual_bound if info.mip_dual_bound < INFINITY else -INFINITY
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return MipSolution(None, INFINITY, bound, False)
        solution = highs.getSolution()
        reduced_costs = np.array(solution.col_dual) if relaxed else None
        values[left] = solution.col_value
        return MipSolution(values, info.objective_function_value, bound, finished, reduced_costs)


def whole_values(values: Numbers, variables: Integers) -> Integers:
    """The rounded value of each variable, and zero for NONE."""
    return np.where(variables == NONE, 0, np.rint(values[variables])).astype(np.int64)


def _spread(value: ArrayLike, shape: int | tuple[int, ...]) -> Numbers:
    return np.full(shape, value, dtype=np.float64)


def _kept(keep: Flags, *arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Each array broadcast to `keep`, where that is true. This is quicker than `np.broadcast_to`."""
    places, found = keep.ravel().nonzero()[0], []
    for array in arrays:
        if array.shape != keep.shape:
            array, given = np.empty(keep.shape, array.dtype), array
            array[...] = given
        found.append(array.take(places))
    return found
