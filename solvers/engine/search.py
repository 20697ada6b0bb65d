"""Runs the stages of the goals in order, and picks for each the methods that suit the problem's structure."""

import itertools
import math
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from schemas.errors import ContradictionError, InnshiftError
from solvers.engine import columns, tuning
from solvers.engine.incumbent import Candidate
from solvers.engine.methods import Methods, Relaxed
from solvers.engine.model import Model
from solvers.engine.tuning import HUGE, LARGE, SMALL, TINY, Annealing, Effort
from solvers.engine.workspace import Held
from solvers.model import Roster, StageResult
from solvers.model.goals import COMFORT, COST, HEADCOUNT, HOURS
from solvers.rules.forms import Balance, Quota


def _people_differ(model: Model) -> bool:
    return not model.has_posts and 3 * len(model.groups) > len(model.profiles)


def begins_with_columns(model: Model) -> bool:
    """Whether the search begins with column generation.

    Column generation needs no lawful start, which on a long horizon is the slowest thing to find.
    """
    problem = model.problem
    is_by_shift = not (problem.needs or problem.work or problem.last_decisive_stage)
    return is_by_shift and may_use_columns(model)


def may_use_columns(model: Model) -> bool:
    suits = _people_differ(model) and model.cells > TINY and not _is_mostly_expected(model)
    return suits and columns.supports(model, model.problem.goals[0], ())


def _is_mostly_expected(model: Model) -> bool:
    """Whether most days are in a reference roster.

    Where most days have a price on changing them, the relaxation is nearly whole and HiGHS is quick.
    """
    people = [person for person in model.problem.people if not person.optional]
    expected = sum(len({each.day for each in person.expected if each.price}) for person in people)
    return 2 * expected > len(people) * model.days


class _Round(NamedTuple):
    """One round of growing effort on a stage."""

    stage: int
    number: int
    near: float  # the gap at which the quick methods stop
    enough: float  # that at which the slow ones do

    @property
    def effort(self) -> int:
        return 1 << min(self.number, 6)

    @property
    def nodes(self) -> int:
        return tuning.FIRST_NODES + tuning.NODES_PER_ROUND * self.number * self.effort


class Search:
    """The solve of one independent part of a problem."""

    def __init__(self, model: Model, start: Roster, effort: Effort) -> None:
        self.model, self.effort = model, effort
        self.decisive = model.problem.last_decisive_stage
        self.cells = model.cells
        self.group_cells = sum(int(model.profiles[members[0]].allowed.sum()) for members in model.groups)
        self.is_expected = _is_mostly_expected(model) and self.cells <= HUGE
        # Prices of discomfort make the exact model many times slower to prove.
        self.has_comfort = bool(effort.gap) and COMFORT in model.goals
        self.is_tiny = self.cells <= (tuning.TINY_WITH_COMFORT if self.has_comfort else TINY)
        self.gap = 0.0 if self.is_tiny else effort.gap
        # With posts that move between places, whole counts take minutes and find less than whole posts do.
        self.shares_posts = bool(self.gap) and model.shares_posts
        self.is_large = self.group_cells > LARGE
        self.has_opened = False  # `_open` has found a roster for the main stage
        self.is_counted = [False] * len(model.problem.goals)  # more nodes would not better a stage's counts
        lines, found = model.lines_of(start), None
        if begins_with_columns(model):
            patience = tuning.FIRST_PATIENCE if self.gap or self.cells < SMALL / 2 else math.inf
            first = effort._replace(deadline=self._share(0), gap=self.gap)
            found = columns.improve(model, model.problem.goals[0], (), lines, first, patience=patience)
        self.methods = Methods(model, found.lines if found else lines, effort)
        if found:
            self.methods.take((), found)

    def _share(self, stage: int) -> float:
        """When a stage must end, so that the later ones have some time."""
        now = time.monotonic()
        share = tuning.EARLY_STAGE_SHARE if stage < self.decisive else tuning.MAIN_STAGE_SHARE
        return now + (share if stage + 1 < len(self.model.problem.goals) else 1) * (
            self.effort.deadline - now
        )

    def run(self) -> tuple[StageResult, ...]:
        methods, incumbent = self.methods, self.methods.incumbent
        stages = range(len(self.model.problem.goals))
        settled = all(incumbent.is_within(stage, self.gap) for stage in range(self.decisive + 1))
        if not settled and self.group_cells <= HUGE and not methods.used and not self.effort.kept:
            methods.deadline = self._share(0)
            self._open()
        main = self.model.problem.main_stage
        is_good = self.has_opened and incumbent.is_within(main, tuning.BRIEF_WIDEST_GAP)
        for stage in () if self.effort.is_brief and is_good else stages:
            methods.deadline = self._share(stage)
            steps = self._decide if stage <= self.decisive else self._break_ties
            for gap in self._polish(stage) if self.effort.kept else steps(stage):
                if incumbent.is_within(stage, gap) or methods.is_impossible or methods.out_of_time():
                    break
            if stage == main and stage > self.effort.kept:
                methods.polish_if_late(self._held(stage))
        if not incumbent.best.lawful:
            raise self._no_roster()
        values = incumbent.best.values
        proven = [incumbent.is_within(stage, 0.0) for stage in stages]
        return tuple(
            StageResult(
                values[stage], values[stage] if proven[stage] else incumbent.bound(stage), proven[stage]
            )
            for stage in stages
        )

    def _open(self) -> None:
        """Goes straight for the main stage, trusting that the earlier ones can reach what is hoped."""
        methods, stage = self.methods, self.model.problem.main_stage
        nodes = 1 if self.effort.is_brief else tuning.FIRST_NODES
        if self.is_expected and not methods.out_of_time():
            hoped = methods.hopes(stage)
            self._exact(hoped, nodes, self.gap)
            self.has_opened = methods.reaches(hoped, math.inf)
            if self.has_opened or (methods.best.lawful and not methods.out_of_time()):
                return
        relaxed = methods.relax(stage)
        if relaxed is not None and not methods.out_of_time():
            enough = relaxed.outcome.objective * (1 + self.gap)
            if methods.team is not None and not methods.reaches(relaxed.hoped, math.inf):
                methods.anneal(relaxed.hoped, tuning.REPAIR, math.inf)
            if methods.reaches(relaxed.hoped, enough):
                return
            if self.shares_posts:
                self._share_posts(relaxed)
                if methods.reaches(relaxed.hoped, math.inf):
                    self.has_opened = self.is_counted[stage] = True
                    return
            if self.model.has_posts and self.group_cells <= LARGE:
                is_proven = methods.counts(relaxed.hoped, max(nodes, tuning.QUICK_NODES), self.gap)
                if methods.reaches(relaxed.hoped, math.inf):
                    self.has_opened, self.is_counted[stage] = True, is_proven
                    return
        methods.first_roster(stage, relaxed)

    def _share_posts(self, relaxed: Relaxed) -> None:
        """The places' own teams are often as good, which the bound shows sooner than a search."""
        methods = self.methods
        steps = [partial(methods.lift_bound, relaxed.hoped), partial(methods.teams, relaxed)]
        for step in steps if methods.reaches(relaxed.hoped, math.inf) else reversed(steps):
            if not methods.reaches(
                relaxed.hoped, methods.incumbent.bound(len(relaxed.hoped)) * (1 + self.gap)
            ):
                step(self.gap)

    def _exact(self, held: Held, nodes: int, gap: float) -> None:
        """Where people mostly keep their days. Cover alone leaves too many ties to choose a core by."""
        if not gap or len(held) != self.model.problem.main_stage:
            self.methods.exact(held, nodes, gap)
        elif not self.methods.cores(held, gap, min(nodes, tuning.QUICK_NODES)):
            self.methods.after_cores(held, gap, nodes)

    def _held(self, stage: int) -> Held:
        return self.methods.best.values[:stage]

    def _decide(self, stage: int) -> Iterator[float]:
        """Yields, before each step, the gap at which the step is not worth taking."""
        methods, gap = self.methods, self.gap
        # An earlier stage outranks the cost, so no part of it is given away.
        is_main = stage == self.model.problem.main_stage
        near = gap if is_main or stage == self.decisive else 0.0
        enough = max(near, self.effort.enough) if near else 0.0
        is_opened = is_main and self.has_opened
        yield near
        if self.is_expected and is_main and gap:
            methods.exact_relaxation(self._held(stage))
        elif self.group_cells <= (LARGE if _people_differ(self.model) and not stage else HUGE):
            methods.linear(self._held(stage))
        for number in range(self._rounds(stage)) if self.effort.gap else itertools.count():
            now, before = _Round(stage, number, near, enough), methods.best
            yield enough if number or (is_opened and self.is_expected) else near
            if self.is_tiny:
                methods.exact(self._held(stage), tuning.TINY_NODES * now.effort**2, 0.0)
                continue
            if self.is_expected and not is_opened:
                yield from self._with_tight_cover(now)
            run = tuning.EXPLORE if is_main and (number or self.is_large) else tuning.POLISH
            methods.anneal(self._held(stage), run.times(now.effort * (4 if is_main and self.is_large else 1)))
            if not self.is_expected:
                yield from self._with_free_lines(now, is_opened)
            if self.effort.gap and number and before.lawful and not self._has_gained(before, stage):
                return

    def _with_tight_cover(self, now: _Round) -> Iterator[float]:
        """For staff who cannot cover what was hoped. HiGHS mends a roster found for cover alone slowly."""
        methods, stage = self.methods, now.stage
        methods.anneal(self._held(stage), tuning.EXPLORE.times(tuning.TIGHT_COVER_EFFORT))
        yield now.near
        if self.gap and methods.is_far_from_bound(self._held(stage)):
            methods.anneal(self._held(stage), tuning.SECOND_TRY)
        else:
            self._exact(self._held(stage), 1 if self.gap else now.nodes, now.near)
        yield now.near

    def _with_free_lines(self, now: _Round, is_opened: bool) -> Iterator[float]:
        """For posts, and for staff who expect no roster."""
        methods, stage = self.methods, now.stage
        if not (self.is_large or self.is_counted[stage]) and (now.number or not is_opened):
            yield now.enough
            self.is_counted[stage] = methods.counts(self._held(stage), now.nodes, now.near)
        if may_use_columns(self.model) and (now.number or self.is_large):
            yield now.enough
            methods.columns(self._held(stage), tuning.PATIENCE_PER_ROUND * now.effort, now.enough)
        yield now.enough
        if self.cells <= (TINY if self.gap else SMALL) * now.effort:
            methods.exact(self._held(stage), now.nodes, now.near)

    def _rounds(self, stage: int) -> int:
        """Of growing effort, at most."""
        main = self.model.problem.main_stage
        if self.is_tiny:
            return 3
        if stage > main or self.is_expected:
            return 1
        if stage < main:
            return 2
        return 1 if self.has_opened and self.shares_posts else 3

    def _has_gained(self, before: Candidate, stage: int) -> bool:
        best = self.methods.best
        is_slight = 0 <= before.values[stage] - best.values[stage] < tuning.LEAST_GAIN * best.values[stage]
        return best.beats(before) and not is_slight

    def _polish(self, stage: int) -> Iterator[float]:
        """Unless people mostly keep their days, the rows that hold the kept stages would make HiGHS crawl."""
        methods, goals = self.methods, self.model.problem.goals[stage]
        if self.is_expected and COST in goals and stage >= self.effort.kept:
            yield 0.0
            methods.exact_relaxation(self._held(stage))
            if methods.is_far_from_bound(self._held(stage)):
                methods.anneal(self._held(stage), tuning.SECOND_TRY)
            if not methods.is_far_from_bound(self._held(stage)):
                methods.cores(self._held(stage), max(self.gap / 10, self.effort.enough), tuning.QUICK_NODES)
            return
        runs: Sequence[Annealing] = [tuning.REPAIR] * (HOURS in goals)
        if COMFORT in goals:
            runs = tuning.BRIEF_COMFORT_POLISH if self.effort.is_brief else tuning.COMFORT_POLISH
            runs = [tuning.POLISH.times(3)] if _is_mostly_expected(self.model) else runs
        # The most that can be hoped is that nothing but the pay is left.
        pay = goals.get(COST, 0.0) * methods.value_of(COST)
        start = methods.best
        for number, run in enumerate(runs):
            before = methods.best
            if not methods.reaches(self._held(stage), pay * (1 + tuning.FINE_GAP * number / 2)):
                yield 0.0
                methods.anneal(self._held(stage), run, pay)
            is_near = methods.reaches(self._held(stage), pay * (1 + 2 * tuning.FINE_GAP))
            # As with posts that were polished last night.
            if (is_near or number) and not methods.best.beats(before if is_near else start):
                return

    def _break_ties(self, stage: int) -> Iterator[float]:
        methods, gap, goals = self.methods, self.gap, self.model.problem.goals[stage]
        if not goals.keys() & set(self.model.goals) or (
            # Shared posts were made few with their counts, and a second try is slow.
            HEADCOUNT in goals and (self.shares_posts or methods.has_team(methods.best.lines))
        ):
            return
        yield gap
        if self.cells > TINY and self.model.has_posts and HEADCOUNT in goals:
            methods.counts(self._held(stage), 1, gap, fixed=self.group_cells > TINY)
            yield gap
        elif methods.balances_bind(self._held(stage)) or self.cells > TINY:
            is_free = not (self.has_comfort or self.model.has_posts)
            if self.cells > TINY and self.group_cells <= SMALL and is_free and HOURS in goals:
                # Dropping the last needless shift can take a longer chain of moves than annealing finds.
                methods.counts(self._held(stage), 1, gap)
                yield gap
            # A roster that is held to the days that people expect, or to whole counts, has few ties left.
            effort = 4 if not gap else 1 if is_free else tuning.FEW_TIES
            methods.anneal(self._held(stage), tuning.POLISH.times(effort))
            yield gap
            if methods.balances_bind(self._held(stage)):
                methods.anneal(self._held(stage), tuning.FAIRNESS_POLISH.times(min(effort, 1)))
                yield gap
        if self.cells <= (TINY // 3 if self.effort.gap and not self.model.has_posts else TINY):
            methods.exact(
                self._held(stage), tuning.QUICK_NODES if self.effort.gap else 2 * tuning.TINY_NODES, 0.0
            )

    def _no_roster(self) -> InnshiftError:
        rules = {
            form.rule
            for profile in self.model.profiles
            for form in profile.forms
            if isinstance(form, Quota) or (isinstance(form, Balance) and form.cap is not None)
        }
        named = ", ".join(sorted(rules))
        if self.methods.is_impossible:
            return ContradictionError(
                f"The team cannot keep {named} and everyone's own hard rules. Relax one."
            )
        return InnshiftError(f"No roster that keeps {named} was found in time. Relax it, or allow more time.")
