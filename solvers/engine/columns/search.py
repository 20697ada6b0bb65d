"""The search: a root, a first roster, then dives into the whole and into parts, on several threads.

Each job starts from the state that the jobs a fixed number before it left, and results are taken in order.
So the rosters do not depend on which thread is quicker.
"""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from solvers.engine.columns.dives import Clock, Dive, Root, dive, mend, some_days
from solvers.engine.columns.relaxation import Duals
from solvers.engine.columns.stage import Rated, Stage
from solvers.engine.program import slack
from solvers.rules.forms import Wholes

Merge = Callable[[], None]


class Search:
    def __init__(self, stage: Stage, start: Wholes, clock: Clock, seed: int) -> None:
        self.stage, self.clock, self.random = stage, clock, np.random.default_rng(seed % 2**63)
        self.best = stage.rate(start)
        self.root = Root(stage, start, self._seed())
        self.bound, self.duals = -math.inf, self.root.duals
        self.idle_dives = self.dives = 0
        self.root_is_busy, self.root_wait = False, 0

    def _seed(self) -> int:
        return int(self.random.integers(2**31))

    def is_within(self, gap: float) -> bool:
        value = self.best.value
        return value < math.inf and value - self.bound <= gap * abs(value) + slack(value)

    def run(self, threads: int, gap: float, patience: float) -> bool:
        """Says whether it ended by itself, before the clock."""
        root, clock = self.root, self.clock
        root.begin(10, clock)
        self._take_root_mix()
        root.begin(30, clock)
        for _ in range(3):
            if not clock.is_up() and not self.is_within(gap):
                root.converge(clock)
                self.bound = max(self.bound, root.bound)
        self.duals = root.duals
        if self.best.value == math.inf:
            self._take_root_mix()
        running: deque[Future[Merge]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            try:
                while self.best.value < math.inf and not clock.is_up():
                    if self.is_within(gap) or self.idle_dives >= patience:
                        return True
                    while len(running) < 2 * threads - 1:
                        running.append(pool.submit(self._next_job()))
                    running.popleft().result()()
                for job in running:
                    job.result()()
                return not clock.is_up()
            finally:
                clock.deadline = -math.inf

    def _take_root_mix(self) -> None:
        rated = self.stage.rate(self.root.relaxation.rounded(lawful=False))
        rated = mend(self.stage, rated, self.root.duals, self._seed(), self.clock)
        if not self.best.beats(rated):
            self.best = rated

    def _next_job(self) -> Callable[[], Merge]:
        self.root_wait -= 1
        if self.root_wait < 0 and not self.root_is_busy:
            self.root_is_busy = True
            return self._converge
        self.dives += 1
        return partial(self._dive, self._plan(), self.best, self.duals)

    def _converge(self) -> Merge:
        self.root.converge(self.clock)

        def merge() -> None:
            self.bound, self.duals = max(self.bound, self.root.bound), self.root.duals
            self.root_is_busy, self.root_wait = False, self.root.rounds

        return merge

    def _plan(self) -> Dive:
        stage, random = self.stage, self.random
        people, days = stage.everyone, stage.all_days
        kind = random.random() if self.dives > 2 else 0.0
        if kind > 0.6:
            people = np.sort(
                random.permutation(people)[: max(2, int(len(people) * random.uniform(0.15, 0.5)))]
            )
        elif kind > 0.2:
            days = some_days(len(days), int(random.integers(7, 22)), int(random.integers(1, 3)), random)
        stiffness = stage.fine * 2 ** random.uniform(-1.5, 1.5)
        return Dive(people, days, stiffness, 200, self._seed())

    def _dive(self, plan: Dive, start: Rated, duals: Duals) -> Merge:
        found, _ = dive(self.stage, plan, start, duals, self.clock)
        return partial(self._merge, start, found)

    def _merge(self, start: Rated, found: Rated) -> None:
        """Keeps a roster that is no worse. If the best has moved on, it also tries the same changes on that."""
        before = self.best
        if before is not start and not start.beats(found):
            both = np.where(found.choices != start.choices, found.choices, before.choices)
            merged = self.stage.rate(both, before)
            found = found if found.beats(merged) else merged
        self.idle_dives = 0 if found.beats(before) else self.idle_dives + 1
        if not before.beats(found):
            self.best = found
