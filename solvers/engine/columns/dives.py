"""From prices to rosters: the root's duals and bound, dives, and the mending of unlawful lines."""

import math
import time
from dataclasses import dataclass

import numpy as np

from solvers.engine import tuning
from solvers.engine.columns.master import SweepSettings
from solvers.engine.columns.relaxation import Duals, Relaxation
from solvers.engine.columns.stage import PricedStage, Rated
from solvers.engine.columns.window import open_window
from solvers.engine.tuning import DUAL_STEP
from solvers.rules.forms import Integers

FULL_EFFORT = 1500.0
ROOT_EFFORTS = (FULL_EFFORT, 40.0, 1.0)
MOST_SWEEP_WORK = 5e6  # about 50 ms
MENDING_DAYS = 28
MENDING_EFFORT = 300.0
LEAST_SWEEPS = 30


class StopTime:
    """When the search must stop, as a `time.monotonic`."""

    def __init__(self, deadline: float) -> None:
        self.began, self.deadline = time.monotonic(), deadline

    def share_used(self) -> float:
        return (time.monotonic() - self.began) / max(self.deadline - self.began, 1e-9)

    def stop(self) -> None:
        self.deadline = -math.inf

    def is_up(self) -> bool:
        return time.monotonic() >= self.deadline


@dataclass(frozen=True)
class Dive:
    """The people and days that one dive frees, and how it pulls them back to one line each."""

    people: Integers
    days: Integers
    stiffness: float
    sweeps: int  # over which the pull grows to the stiffness
    seed: int
    work: float  # the most to spend, at which point `sweeps` gives way
    noise: float  # the size of random changes to the costs, which vary where the dive ends


def relax(
    stage: PricedStage,
    people: Integers,
    days: Integers,
    choices: Integers,
    duals: Duals,
    effort: float,
    seed: int,
) -> Relaxation:
    # Once some limit bites, any other may come to, so pricing counts all that it has room for.
    urgency = np.abs(duals.limits) + 1e-6 * duals.limits.any()
    opening = open_window(stage.graphs, people, days, choices, stage.breach_price, effort, urgency)
    return Relaxation(stage.graphs, stage.demand, opening, choices, duals, np.random.default_rng(seed))


def sweep_on(relaxation: Relaxation, sweeps: int, settings: SweepSettings, clock: StopTime) -> None:
    batch = max(1, int(4 * MOST_SWEEP_WORK / relaxation.opening.work))
    for done in range(0, sweeps, batch):
        if clock.is_up():
            return
        relaxation.run(
            min(batch, sweeps - done), settings._replace(pull=settings.pull + done * settings.pull_growth)
        )


class Root:
    """The relaxation of the whole problem. It goes on converging between dives."""

    def __init__(self, stage: PricedStage, choices: Integers, seed: int) -> None:
        self.stage, self.seed, self.rounds = stage, seed, 0
        demand, graphs = stage.demand, stage.graphs
        self.duals = Duals(
            np.zeros(len(demand.rows.least)), np.zeros(graphs.least.shape), np.zeros(demand.helpers.shape[1])
        )
        self.bound = -math.inf
        for self.effort in ROOT_EFFORTS:
            self.relaxation = self._open(choices)
            if self.relaxation.opening.work <= MOST_SWEEP_WORK:
                break

    def _open(self, choices: Integers) -> Relaxation:
        stage = self.stage
        return relax(stage, stage.everyone, stage.all_days, choices, self.duals, self.effort, self.seed)

    def begin(self, sweeps: int, clock: StopTime) -> None:
        """The first sweeps. The duals start at zero and must rise far, so these take large steps."""
        stiffness = tuning.OPENING_STIFFNESS * self.stage.coarse
        sweep_on(
            self.relaxation, sweeps, SweepSettings(stiffness, DUAL_STEP, 0.0, 0.0, 2, 0, stiffness), clock
        )
        self.duals = self.relaxation.duals()

    def converge(self, clock: StopTime) -> None:
        """One more round, with softer rows. The duals' mean is steadier than their last values."""
        stage = self.stage
        if self.rounds == 1:
            # The duals now show which limits bite, so pricing can count those.
            self.relaxation = self._open(self.relaxation.rounded(lawful=False))
        stiffness = max(stage.fine / 2, tuning.ROOT_STIFFNESS * stage.coarse * 0.5**self.rounds)
        settings, seen = SweepSettings(stiffness, DUAL_STEP, 0.0, 0.0, 2, 1, stiffness), []
        self.rounds += 1
        for _ in range(12):
            sweep_on(self.relaxation, 5, settings, clock)
            seen.append(self.relaxation.duals())
            if clock.is_up():
                break
        late = seen[len(seen) // 3 :]
        limits = np.mean([each.limits for each in late], axis=0)
        mean = Duals(np.mean([each.rows for each in late], axis=0), limits, seen[-1].helpers)
        if not stage.demand.has_helpers:
            self.bound = max(self.bound, stage.tighten(self.relaxation.bound(mean)))
        # A limit that pricing counts has no dual. It keeps its last, which says how urgent it is.
        counted = self.relaxation.window.stiffness == 0
        self.duals = Duals(mean.rows, np.where(counted, self.duals.limits, limits), mean.helpers)

    def pulled(self, clock: StopTime) -> Integers:
        """A dive on a horizon too long to count the long totals. Its lines may break them."""
        relaxation, stiffness = self.relaxation.fork(), 2.5 * self.stage.fine
        sweep_on(relaxation, 120, SweepSettings(stiffness, 1.0, 0.0, stiffness / 80, 2, 3, stiffness), clock)
        return relaxation.rounded(lawful=False)


def dive(stage: PricedStage, plan: Dive, start: Rated, duals: Duals, clock: StopTime) -> tuple[Rated, float]:
    """Solves the window again, then pulls it to one line each. Returns the best roster met, and the work."""
    relaxation = relax(stage, plan.people, plan.days, start.choices, duals, FULL_EFFORT, plan.seed)
    sweeps = int(np.clip(plan.work / relaxation.opening.work, LEAST_SWEEPS, plan.sweeps))
    relaxation.noise += plan.noise * relaxation.random.uniform(-1, 1, relaxation.noise.shape)
    stiffness, growth = plan.stiffness, plan.stiffness / sweeps
    firm = min(3 * stiffness, max(stiffness, tuning.ROOT_STIFFNESS * stage.coarse))
    sweep_on(relaxation, sweeps // 8, SweepSettings(firm, DUAL_STEP, 0.0, 0.0, 2, 1, firm), clock)
    best, batch = None, max(2, sweeps // 20)
    for done in range(0, 2 * sweeps, batch):
        sweep_on(
            relaxation, batch, SweepSettings(stiffness, 1.0, done * growth, growth, 2, 3, stiffness), clock
        )
        undecided = relaxation.undecided()
        is_last = undecided < 1e-6 or done + batch >= 2 * sweeps or clock.is_up()
        if is_last or undecided < 0.1:
            rated = stage.rate(relaxation.rounded(), start)
            best = rated if best is None or not best.beats(rated) else best
        if is_last:
            break
    return best or start, relaxation.work


def mend(stage: PricedStage, rated: Rated, duals: Duals, seed: int, clock: StopTime) -> Rated:
    """Brings long totals within their limits, a few weeks at a time, where pricing could not count them."""
    random, graphs, choices = np.random.default_rng(seed), stage.graphs, rated.choices.copy()
    people = np.flatnonzero(rated.line_costs == math.inf)
    people = people[graphs.measure(people, choices[people])[0] < math.inf]
    broken, stiffness = graphs.hard_breaches(people, choices[people]), tuning.ROOT_STIFFNESS * stage.coarse
    for attempt in range(20 + graphs.days // 2):
        people, broken = people[broken.any(axis=1)], broken[broken.any(axis=1)]
        if not len(people) or clock.is_up():
            break
        days = some_days(graphs.days, MENDING_DAYS * (1 + min(attempt // 12, 2)), 1 + attempt % 3, random)
        urgency = random.uniform(0.1, 1.0, graphs.least.shape)
        urgency[people] += broken > 0
        effort, price = MENDING_EFFORT * (1 + attempt // 4), stage.breach_price
        opening = open_window(graphs, people, days, choices, price, effort, urgency, elastic=True)
        relaxation = Relaxation(graphs, stage.demand, opening, choices, duals, random)
        relaxation.run(3, SweepSettings(stiffness, 0.5, stiffness, 0.0, 1, 0, stage.breach_price))
        lines = relaxation.rounded(lawful=False)[people]
        left = graphs.hard_breaches(people, lines)
        kept = left.sum(axis=1) <= broken.sum(axis=1)
        choices[people[kept]], broken[kept] = lines[kept], left[kept]
    return stage.rate(choices, rated)


def some_days(days: int, count: int, pieces: int, random: np.random.Generator) -> Integers:
    """Up to `count` days, in so many unbroken pieces."""
    length = min(days, max(1, count // pieces))
    starts = np.clip(random.integers(-length // 3, days - length + length // 3 + 1, pieces), 0, days - length)
    return np.unique(starts[:, None] + np.arange(length))
