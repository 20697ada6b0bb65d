"""`solve`: a problem in, a result out."""

import math
import time
from collections.abc import Sequence
from functools import cache

from solvers.engine.annealing import Annealer
from solvers.engine.methods import Effort
from solvers.engine.model import Model
from solvers.engine.parts import independent_parts
from solvers.engine.scoring import pack
from solvers.engine.search import Search, begins_with_columns
from solvers.problem import HOURS, Person, Problem, Result, Roster, Shift, Stage

# Seconds past the limit that a first roster may take: without one, all the demand would be short.
_GRACE = 1.5


def solve(
    problem: Problem,
    time_limit: float = 30.0,
    *,
    start: Roster = (),
    seed: int = 0,
    threads: int = 1,
    gap: float = 0.0,
) -> Result:
    """The best lawful roster found. With no `gap` the search ends only on a proof or at the limit.

    With one, a stage aims to come that near its bound, settles for twice as far or 1% once its quick
    methods have been tried, and gives up when a round of the others gains nothing.

    Raises ContradictionError if the hard rules leave no roster.
    """
    began = time.monotonic()
    parts = independent_parts(Model(problem))
    if not all(begins_with_columns(part) for part in parts):
        # On a new machine this takes seconds, which would leave a short solve with no time to find a roster.
        began += load_kernels()
    end = began + time_limit
    searches, outcomes = [], []
    for index, part in enumerate(parts):
        now = time.monotonic()
        share = (len(part.profiles) + 1) / sum(len(later.profiles) + 1 for later in parts[index:])
        searches.append(
            Search(part, start, Effort(now + share * (end - now), end + _GRACE, seed, threads, gap))
        )
        outcomes.append(searches[-1].run())
    stages = tuple(_together(each) for each in zip(*outcomes, strict=True))
    main = problem.main_stage
    proven = all(stage.proven for stage in stages[: problem.last_decisive_stage + 1])
    return Result(
        roster=tuple(assignment for search in searches for assignment in search.methods.incumbent.roster()),
        status="time limit"
        if any(each.methods.cut_short for each in searches)
        else "optimal"
        if proven
        else "feasible",
        objective=stages[main].objective,
        bound=stages[main].bound,
        stages=stages,
        method=", ".join(dict.fromkeys(method for search in searches for method in search.methods.used)),
        seconds=time.monotonic() - began,
    )


def load_kernels() -> float:
    """Loads the annealer's kernels, or compiles them, and returns the seconds that took."""
    began = time.monotonic()
    _anneal_one_shift()
    return time.monotonic() - began


@cache
def _anneal_one_shift() -> None:
    model = Model(Problem((0, 1440), (Person("", ("",)),), (Shift("", 0, 0, 60),), ({HOURS: 1.0},)))
    Annealer(model, pack(model), 0).improve(model.empty_lines(), {}, [0.0], 1, 1.0, math.inf)


def _together(parts: Sequence[Stage]) -> Stage:
    bounds = [part.bound for part in parts if part.bound is not None]
    return Stage(
        sum(part.objective for part in parts),
        sum(bounds) if len(bounds) == len(parts) else None,
        all(part.proven for part in parts),
    )
