"""What the engine asks of this path."""

import math
import time
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.automaton import UnsupportedError, price_of
from solvers.engine.columns.dives import Root, StopTime
from solvers.engine.columns.search import DiveSearch
from solvers.engine.columns.stage import PricedStage
from solvers.engine.mip.program import Weights
from solvers.engine.model import Lines, Model
from solvers.engine.tuning import Effort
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


def supports(model: Model, weights: Weights) -> bool:
    """Whether people are bound together by cover alone, on a horizon with two ends."""
    forms = (form for members in model.groups for form in model.profiles[members[0]].forms)
    is_tied = any(isinstance(form, Quota | Balance) and price_of(form, weights) for form in forms)
    return bool(model.capacity.any()) and not (model.problem.calendar.cyclic or model.has_posts or is_tied)


def priced_lines(model: Model, weights: Weights, start: Lines, effort: Effort) -> Lines | None:
    """Lines that are cheap by `weights` and cover nearly all. A few may break a limit on a long total.

    None means that the problem needs another path.
    """
    if not supports(model, weights):
        return None
    try:
        stage = PricedStage(model, weights, effort.deadline, cover_first=True)
    except UnsupportedError:
        return None
    root, clock = Root(stage, stage.graphs.choices_of(start), effort.seed), StopTime(effort.deadline)
    root.begin(40, clock)
    root.converge(clock)
    return stage.graphs.lines_of(root.pulled(clock))


def improve(model: Model, start: Lines, effort: Effort, patience: float = math.inf) -> Improvement | None:
    """Minimises a first stage with cover by shift, to its gap or until `patience` dives gain nothing.

    `start` may be unlawful or empty. None means that the problem needs another path.
    """
    if not supports(model, model.problem.goals[0]):
        return None
    deadline = effort.deadline
    # No other path finds the first roster of a large problem sooner, so stopping would only take longer.
    must_go_on = start.shifts.size > LARGE_PERSON_DAYS and (start.shifts == OFF).all()
    try:
        stage = PricedStage(model, model.problem.goals[0], math.inf if must_go_on else deadline)
    except UnsupportedError:
        return Improvement(start, -math.inf, cut_short=True) if time.monotonic() > deadline else None
    search = DiveSearch(stage, stage.graphs.choices_of(start), StopTime(deadline), effort.seed)
    finished = search.run(effort.threads, effort.gap, patience)
    lines = stage.graphs.lines_of(search.best.choices)
    return Improvement(lines, search.bound if np.isfinite(search.bound) else -math.inf, not finished)
