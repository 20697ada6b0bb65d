"""What the engine asks of this path."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.automaton import UnsupportedError, price_of
from solvers.engine.columns.dives import StopTime
from solvers.engine.columns.search import DiveSearch
from solvers.engine.columns.stage import PricedStage
from solvers.engine.mip.program import Ceiling, Weights
from solvers.engine.model import Lines, Model
from solvers.engine.tuning import Effort
from solvers.model.goals import SHORTAGE, SURPLUS
from solvers.rules.forms import OFF, Balance, Quota

LARGE_PERSON_DAYS = 5000


@dataclass(frozen=True)
class Improvement:
    """What column generation found.

    `lines` are no worse than the start. Some are unlawful only if no lawful roster was found.

    They are the start itself if there was no time to begin.
    """

    lines: Lines
    bound: float  # minus infinity if there is none
    cut_short: bool  # the clock decided where it ended


def supports(model: Model, weights: Weights, ceilings: Sequence[Ceiling] = ()) -> bool:
    """Whether people are bound together by cover alone, on a horizon with two ends."""
    earlier = {goal for ceiling in ceilings for goal, weight in ceiling.weights.items() if weight}
    if model.problem.calendar.cyclic or not model.capacity.any() or not earlier <= {SHORTAGE, SURPLUS}:
        return False
    profiles = [model.profiles[members[0]] for members in model.groups]
    return not any(
        profile.optional
        or any(isinstance(form, Quota | Balance) and price_of(form, weights) for form in profile.forms)
        for profile in profiles
    )


def improve(
    model: Model,
    weights: Weights,
    ceilings: Sequence[Ceiling],
    start: Lines,
    effort: Effort,
    *,
    bound: float = -math.inf,
    patience: float = math.inf,
) -> Improvement | None:
    """Minimises one stage, until it is within its gap of `bound` or a better one,
    or `patience` dives in a row gain nothing.

    `start` may be unlawful or empty. None means that the problem needs another path.
    """
    if not supports(model, weights, ceilings):
        return None
    deadline = effort.deadline
    # No other path finds the first roster of a large problem sooner, so stopping would only take longer.
    must_go_on = start.shifts.size > LARGE_PERSON_DAYS and (start.shifts == OFF).all()
    try:
        stage = PricedStage(model, weights, ceilings, math.inf if must_go_on else deadline)
    except UnsupportedError:
        return Improvement(start, -math.inf, cut_short=True) if time.monotonic() > deadline else None
    search = DiveSearch(stage, stage.graphs.choices_of(start), StopTime(deadline), effort.seed)
    search.bound = bound
    finished = search.run(effort.threads, effort.gap, patience)
    lines = stage.graphs.lines_of(search.best.choices)
    return Improvement(lines, search.bound if np.isfinite(search.bound) else -math.inf, not finished)
