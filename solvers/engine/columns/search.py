"""The search: a root, a first roster, then dives into the whole and into parts, on several threads.

Each job starts from the state that the jobs a fixed number before it left, and results are taken in order.
So the rosters depend neither on the number of threads nor on which is quicker.
"""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from solvers.engine import tuning
from solvers.engine.columns.dives import FULL_EFFORT, Dive, Root, StopTime, dive, mend, some_days
from solvers.engine.columns.relaxation import Duals
from solvers.engine.columns.stage import PricedStage, Rated
from solvers.engine.mip.program import slack
from solvers.rules.forms import Integers

ROOT_SHARE = 0.25  # of the time, after which the root gives way to dives
JOBS_AHEAD = 3
DIVE_WORK = 2e7
MOST_STALLED_DIVES = 40

Merge = Callable[[], None]


class DiveSearch:
    """A search by repeated dives.

    Dives start from `current`. When that stalls it gives way to a fresh roster, and `best` remains.
    """

    def __init__(self, stage: PricedStage, start: Integers, clock: StopTime, seed: int) -> None:
        self.stage, self.clock, self.random = stage, clock, np.random.default_rng(seed % 2**63)
        self.best = self.current = stage.rate(start)
        self.root = Root(stage, start, self._seed())
        self.is_long = self.root.effort < FULL_EFFORT
        self.bound, self.duals = -math.inf, self.root.duals
        self.dives = self.idle_dives = self.stalled_dives = 0
        self.dive_work = self.root_due = 0.0
        self.hurried = False

    def _seed(self) -> int:
        return int(self.random.integers(2**31))

    def is_within(self, gap: float) -> bool:
        value = self.best.value
        return value < math.inf and value <= (1 + gap) * self.bound + slack(value)

    def run(self, threads: int, gap: float, patience: float) -> bool:
        """Runs the dives. Says whether it ended by itself, with no step decided by the clock."""
        self._begin(gap)
        running: deque[Future[Merge]] = deque()
        with ThreadPoolExecutor(min(threads, JOBS_AHEAD)) as pool:
            try:
                while self.best.value < math.inf and not self.clock.is_up():
                    if self.is_within(gap) or self.idle_dives >= patience:
                        return not self.hurried
                    while len(running) < JOBS_AHEAD:
                        running.append(pool.submit(self._next_job()))
                    running.popleft().result()()
                for job in running:
                    job.result()()
                return not self.clock.is_up()
            finally:
                self.clock.stop()

    def _begin(self, gap: float) -> None:
        root, clock = self.root, self.clock
        first_clock = clock if self.best.value < math.inf else StopTime(math.inf)
        root.begin(10, first_clock)
        self._offer(root.relaxation.rounded(lawful=False), first_clock)
        root.begin(30, clock)
        for _ in range(3):
            self.hurried = clock.share_used() > ROOT_SHARE
            if self.hurried or self.is_within(gap):
                break
            root.converge(clock)
            self.bound = max(self.bound, root.bound)
        self.duals = root.duals
        if self.is_long or self.best.value == math.inf:
            self._offer(root.pulled(clock), clock)

    def _offer(self, choices: Integers, clock: StopTime) -> None:
        rated = mend(self.stage, self.stage.rate(choices), self.root.duals, self._seed(), clock)
        if self.best.value < rated.value == math.inf:
            unlawful = rated.line_costs[:, None] == math.inf
            rated = self.stage.rate(np.where(unlawful, self.best.choices, rated.choices), rated)
        if not self.best.beats(rated):
            self.best = self.current = rated

    def _next_job(self) -> Callable[[], Merge]:
        if self.dive_work > self.root_due:
            self.root_due = math.inf
            return self._converge
        self.dives += 1
        return partial(self._dive, self._plan(), self.current, self.duals)

    def _converge(self) -> Merge:
        work = self.root.relaxation.work
        self.root.converge(self.clock)
        work = self.root.relaxation.work - work

        def merge() -> None:
            self.bound, self.duals = max(self.bound, self.root.bound), self.root.duals
            self.root_due = self.dive_work + work * self.root.rounds * (1 if self.is_long else 0.2)

        return merge

    def _plan(self) -> Dive:
        stage, random = self.stage, self.random
        people, days, kind = stage.everyone, stage.all_days, random.random()
        share = 1.0
        if self.is_long:
            days = some_days(len(days), int(random.integers(14, 57)), int(random.integers(1, 4)), random)
            share = random.uniform(0.3, 1.2)
        elif self.dives <= 2 or kind < tuning.WHOLE_DIVES or self.stalled_dives > MOST_STALLED_DIVES:
            pass
        elif kind < tuning.WHOLE_DIVES + tuning.PEOPLE_DIVES:
            share = random.uniform(0.15, 0.6)
        else:
            days = some_days(len(days), int(random.integers(7, 22)), int(random.integers(1, 3)), random)
        people = np.sort(random.permutation(people)[: max(2, int(len(people) * share))])
        stiffness = stage.fine * 2 ** (random.uniform(-1.5, 1.5) + self.is_long)
        # Quick dives while they pay, and more careful ones as they stop.
        work = DIVE_WORK * min(1 + self.idle_dives, 10) * (1 if self.is_long else 5)
        noise = stage.fine * random.choice([0.0, 0.01, 0.05])
        return Dive(
            people, days, stiffness, int(random.integers(*tuning.DIVE_SWEEPS)), self._seed(), work, noise
        )

    def _dive(self, plan: Dive, start: Rated, duals: Duals) -> Merge:
        found, work = dive(self.stage, plan, start, duals, self.clock)
        is_whole = len(plan.people) * len(plan.days) == start.choices.size
        return partial(self._merge, start, found, work, is_whole)

    def _merge(self, start: Rated, found: Rated, work: float, is_whole: bool) -> None:
        """Keeps a roster that is no worse. If another came in meanwhile, it tries the changes on that too."""
        current = self.current
        if current is not start and not is_whole:
            both = np.where(found.choices != start.choices, found.choices, current.choices)
            merged = self.stage.rate(both, current)
            found = found if found.beats(merged) and found.beats(start) else merged
        self.dive_work += work
        self.idle_dives = 0 if found.beats(self.best) else self.idle_dives + 1
        self.stalled_dives = 0 if found.beats(current) else self.stalled_dives + 1
        if is_whole and self.stalled_dives > MOST_STALLED_DIVES:
            self.current, self.stalled_dives = found, 0
        elif not current.beats(found):
            self.current = found
        if not self.best.beats(found):
            self.best = found
