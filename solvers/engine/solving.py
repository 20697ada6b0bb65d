"""`solve`: a problem in, a result out."""

import math
import time
from collections.abc import Sequence

from solvers.engine.independent_parts import independent_parts
from solvers.engine.kernels import load_kernels
from solvers.engine.model import Model
from solvers.engine.quiet_breaks import at_quiet_times
from solvers.engine.search import search
from solvers.engine.strategy import uses_columns
from solvers.engine.tuning import FINE_GAP, Effort
from solvers.model import Problem, Result, Roster, StageResult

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
    enough: float = FINE_GAP,
    kept: int = 0,
    keeps_team: bool = False,
    is_brief: bool = False,
) -> Result:
    """The best lawful roster found. Its status and bound say how good it is known to be.

    `time_limit` is in seconds. `start` is a roster to improve on, and may be partial or unlawful. The same
    `seed` gives the same result on any number of `threads`, unless the status is `time limit`.

    With no `gap` the search ends only on a proof or at the limit. With one, a stage aims to come that share
    above its bound, and gives up after the last step of its strategy. Only the quick steps go on once it is
    within `enough`.

    With `keeps_team`, the optional people who work in `start` stay unless another team is clearly better.
    If nobody is optional, the lines of `start` are only mended, by the stage after the main one.
    With `is_brief` it stops at the first good roster, whose status is `time limit` unless it is proven.

    The first `kept` stages are not minimised, only kept as good as in `start`, which must then be lawful.
    The later ones then get a quick polish, which proves nothing.

    Raises ContradictionError if the hard rules leave no roster.
    """
    began = time.monotonic()
    parts = independent_parts(Model(problem))
    effort = Effort(math.inf, math.inf, seed, threads, gap, enough, kept, keeps_team, is_brief)
    # On a new machine this takes seconds, which would leave a short solve with no time to find a roster.
    began += load_kernels(columns=any(uses_columns(part, effort) for part in parts))
    end, searches = began + time_limit, []
    for index, part in enumerate(parts):
        # A search for a proof may take all that it is given. Any other ends by itself, on any clock.
        now, later = time.monotonic(), sum(len(each.profiles) + 1 for each in parts[index:])
        deadline = end if gap else now + (len(part.profiles) + 1) / later * (end - now)
        searches.append(search(part, start, effort._replace(deadline=deadline, last_moment=end + _GRACE)))
    stages = tuple(map(_together, zip(*(each.incumbent.stages() for each in searches), strict=True)))
    main = problem.main_stage
    proven = all(stage.proven for stage in stages[: problem.last_decisive_stage + 1])
    cut_short = any(each.cut_short for each in searches) or (is_brief and not proven)
    roster = tuple(duty for each in searches for duty in each.incumbent.roster())
    return Result(
        roster=at_quiet_times(problem, roster),
        status="time limit" if cut_short else "optimal" if proven else "feasible",
        objective=stages[main].objective,
        bound=stages[main].bound,
        stages=stages,
        method=", ".join(dict.fromkeys(method for each in searches for method in each.used)),
        seconds=time.monotonic() - began,
    )


def _together(parts: Sequence[StageResult]) -> StageResult:
    bounds = [part.bound for part in parts if part.bound is not None]
    return StageResult(
        sum(part.objective for part in parts),
        sum(bounds) if len(bounds) == len(parts) else None,
        all(part.proven for part in parts),
    )
