"""`solve`: a problem in, a result out."""

import time
from collections.abc import Sequence

from solvers.engine.model import Model
from solvers.engine.parts import independent_parts
from solvers.engine.search import Search
from solvers.problem import COST, Problem, Result, Roster, Stage


def solve(
    problem: Problem,
    time_limit: float = 30.0,
    *,
    start: Roster = (),
    seed: int = 0,
    threads: int = 1,
    gap: float = 0.0,
) -> Result:
    """The best lawful roster found. A stage ends once it is within the relative `gap` of its bound.

    Raises ContradictionError if the hard rules leave no roster.
    """
    began = time.monotonic()
    parts = independent_parts(Model(problem))
    searches, outcomes = [], []
    for index, part in enumerate(parts):
        now = time.monotonic()
        share = (len(part.profiles) + 1) / sum(len(later.profiles) + 1 for later in parts[index:])
        searches.append(Search(part, start, now + share * (began + time_limit - now), seed, threads, gap))
        outcomes.append(searches[-1].run())
    stages = tuple(_together(each) for each in zip(*outcomes, strict=True))
    main = next((index for index, weights in enumerate(problem.goals) if weights.get(COST)), 0)
    proven = all(stage.proven for stage in stages[: main + 1])
    return Result(
        roster=tuple(assignment for search in searches for assignment in search.incumbent.roster()),
        status="time limit"
        if any(each.cut_short for each in searches)
        else "optimal"
        if proven
        else "feasible",
        objective=stages[main].objective,
        bound=stages[main].bound,
        stages=stages,
        method=", ".join(dict.fromkeys(method for search in searches for method in search.methods)),
        seconds=time.monotonic() - began,
    )


def _together(parts: Sequence[Stage]) -> Stage:
    bounds = [part.bound for part in parts if part.bound is not None]
    return Stage(
        sum(part.objective for part in parts),
        sum(bounds) if len(bounds) == len(parts) else None,
        all(part.proven for part in parts),
    )
