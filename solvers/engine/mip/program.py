"""A sparse mixed-integer programme with named goals, and its solution by HiGHS."""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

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
class Outcome:
    values: Numbers | None
    objective: float
    bound: float  # infinite when the programme has no solution
    finished: bool  # HiGHS reached the gap it was given
    reduced_costs: Numbers | None = None  # of a linear relaxation


def slack(value: float) -> float:
    """Two goal values this close are the same."""
    return 1e-5 + 1e-9 * abs(value)


def set_options(highs: highspy.Highs, **options: bool | int | float | str) -> None:
    for name, value in options.items():
        # HiGHS reports a bad option only through the status.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name}={value!r}")


class Program:
    def __init__(self) -> None:
        self.size = 0
        self.row_count = 0
        self._columns: list[tuple[Numbers, Numbers, Flags]] = []
        self._entries: list[tuple[Integers, Integers, Numbers]] = []
        self._limits: list[tuple[Numbers, Numbers]] = []
        self._goals: dict[str, list[tuple[Integers, Numbers]]] = defaultdict(list)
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
        at, of, by = np.broadcast_arrays(np.asarray(rows), np.asarray(variables), np.asarray(amounts, float))
        keep = (at != NONE) & (of != NONE) & (by != 0)
        self._entries.append((at[keep], of[keep], by[keep]))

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
        of, by = np.broadcast_arrays(np.asarray(variables), np.asarray(amounts, float))
        keep = (of != NONE) & (by != 0)
        self._goals[goal].append((of[keep], by[keep]))

    def charge_constant(self, goal: str, amount: float) -> None:
        self._constants[goal] += amount

    def objective(self, weights: Weights) -> tuple[Numbers, float]:
        costs = np.zeros(self.size)
        for goal, weight in weights.items():
            for variables, amounts in self._goals.get(goal, ()):
                np.add.at(costs, variables, weight * amounts)
        return costs, sum(weight * self._constants.get(goal, 0.0) for goal, weight in weights.items())

    def add_ceiling(self, ceiling: Ceiling) -> int:
        costs, constant = self.objective(ceiling.weights)
        return self.row(
            np.arange(self.size), costs, upper=ceiling.value - constant + slack(ceiling.value) / 10
        )

    def load(self, weights: Weights, *, relaxed: bool = False) -> highspy.Highs:
        """A silent HiGHS that holds this programme, or with `relaxed` its linear relaxation."""
        lower, upper, integer = (np.concatenate(part) for part in zip(*self._columns, strict=True))
        least, most = (np.concatenate(part) for part in zip(*self._limits, strict=True))
        rows, variables, amounts = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = sparse.csc_array((amounts, (rows, variables)), shape=(self.row_count, self.size))
        matrix.eliminate_zeros()
        costs, constant = self.objective(weights)
        highs = highspy.Highs()
        # One thread throughout: HiGHS cannot change the number within a process.
        set_options(highs, output_flag=False, threads=1)
        status = highs.passModel(
            self.size,
            self.row_count,
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            constant,
            costs,
            lower,
            upper,
            least,
            most,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            (integer & (not relaxed)).astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the programme")
        return highs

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
    ) -> Outcome:
        """Minimises until the relative gap, the node limit or the `time.monotonic` deadline.

        `quick` suits a programme whose relaxation is nearly whole, where HiGHS would do little but prepare.
        `proving` suits one whose `start` is already good. The variables `shut` are held at zero. With
        `whole`, only those variables need be whole.
        """
        highs = self.load(weights, relaxed=relaxed)
        if shut is not None:
            highs.changeColsBounds(len(shut), shut.astype(np.int32), np.zeros(len(shut)), np.zeros(len(shut)))
        if whole is not None:
            others = np.setdiff1d(np.arange(self.size), whole).astype(np.int32)
            highs.changeColsIntegrality(len(others), others, np.zeros(len(others), dtype=np.uint8))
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
        if proving:
            set_options(highs, mip_heuristic_effort=0.0, mip_heuristic_run_rens=False)
        if nodes is not None:
            set_options(highs, mip_max_nodes=nodes)
        if start:
            variables = np.fromiter(start, np.int32, len(start))
            highs.setSolution(len(start), variables, np.fromiter(start.values(), float, len(start)))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
            return Outcome(None, INFINITY, INFINITY, True)
        finished = status == highspy.HighsModelStatus.kOptimal
        if relaxed or not any(integer.any() for _, _, integer in self._columns):
            bound = info.objective_function_value if finished else -INFINITY
        else:
            bound = info.mip_dual_bound if info.mip_dual_bound < INFINITY else -INFINITY
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(None, INFINITY, bound, False)
        solution = highs.getSolution()
        reduced_costs = np.array(solution.col_dual) if relaxed else None
        return Outcome(
            np.array(solution.col_value), info.objective_function_value, bound, finished, reduced_costs
        )


def whole_values(values: Numbers, variables: Integers) -> Integers:
    """The rounded value of each variable, and zero for NONE."""
    return np.where(variables == NONE, 0, np.rint(values[variables])).astype(np.int64)


def _spread(value: ArrayLike, shape: int | tuple[int, ...]) -> Numbers:
    return np.full(shape, value, dtype=np.float64)
