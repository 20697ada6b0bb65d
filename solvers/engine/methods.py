"""The ways of finding a better roster or a better bound for one stage. The search chooses among them.

Each takes `held`, the values that the earlier stages must keep; the stage to improve is the next one.
Effort is counted in nodes, moves and dives, never in seconds, so that a solve that ends early repeats.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.engine import columns, tuning
from solvers.engine.columns.improving import Improvement
from solvers.engine.mip.cores import outside_core
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE, Ceiling, MipSolution, whole_values
from solvers.engine.tuning import Annealing
from solvers.engine.workspace import Held, Workspace
from solvers.model.goals import HEADCOUNT, HOURS
from solvers.rules.forms import Integers, Numbers


class Relaxed(NamedTuple):
    """The linear relaxation of a stage, with its solution."""

    hoped: Held  # what it reaches in the earlier stages
    formulation: Formulation
    outcome: MipSolution


class Methods(Workspace):
    def linear(self, held: Held) -> None:
        """The linear relaxation's bound."""
        if not self.incumbent.has_bound(held):
            self._bounded(self._relaxation(held), held, self.deadline)

    def hopes(self, stage: int) -> Held:
        """What the linear relaxation reaches in each earlier stage, or failing that the best roster."""
        hoped: list[float] = []
        for own in self.best.values[:stage]:
            bound = 0.0 if self.reaches(hoped, 0.0) else self._bounded(self._relaxation(hoped), hoped).bound
            hoped.append(max(bound, 0.0) if math.isfinite(bound) else own)
        return hoped

    def relax(self, stage: int) -> Relaxed | None:
        """The stage's linear relaxation.

        None if there is no time for it. The earlier stages mostly reach zero, so that is tried first.
        """
        hoped: Held = [0.0] * stage
        outcome = self._bounded(formulation := self._relaxation(hoped), hoped)
        if outcome.bound == math.inf and stage:
            hoped = self.hopes(stage)
            outcome = self._bounded(formulation := self._relaxation(hoped), hoped)
        return None if outcome.values is None else Relaxed(hoped, formulation, outcome)

    def first_roster(self, stage: int, relaxed: Relaxed | None) -> None:
        """Anneals from the rounded relaxation, trusting that the earlier stages can reach what it reaches."""
        if relaxed is None or relaxed.outcome.values is None:
            self._anneal(self.best.lines, self.best.breaks, [0.0] * stage, 0.0, tuning.POLISH)
        else:
            lines = relaxed.formulation.rounded(relaxed.outcome.values, self.effort.seed)
            self._anneal(lines, {}, relaxed.hoped, max(relaxed.outcome.objective, 0.0), tuning.POLISH)

    def counts(self, held: Held, nodes: int, gap: float, *, fixed: bool = False) -> bool:
        """Finds whole counts and posts, with people relaxed, and then lines that have those counts.

        With `fixed` the counts stay those of the best roster. True if more nodes would change nothing.
        """
        given, kept = self.model.counts(self.best.lines) if fixed else None, None
        formulation = self._relaxation(held, given)
        if self.team is not None:
            same_team = self._relaxation(held, given)
            same_team.limit_team(self.team)
            kept = self._solve(same_team, held, nodes, gap / 2, is_bound=False)
        start = None if kept is None else kept.values
        chosen = outcome = self._solve(formulation, held, nodes, gap / 2, is_bound=not fixed, start=start)
        good_enough = max(outcome.objective, self.incumbent.bound(len(held)) * (1 + gap))
        if outcome.values is None or self.reaches(held, good_enough):
            return outcome.finished
        self.used["counts"] = None
        if kept is not None and kept.objective <= outcome.objective * (1 + tuning.NEW_TEAM_GAIN):
            formulation, chosen = same_team, kept
        else:
            self.team = None
        if chosen.values is not None and not self.reaches(held, chosen.objective):
            self._realise(formulation, chosen.values, held, chosen.objective, gap)
        return outcome.finished

    def teams(self, relaxation: Relaxed, gap: float) -> None:
        """Chooses whole posts with their shifts in parts, and then whole counts for at least those posts."""
        held, formulation, relaxed = relaxation
        program, used = formulation.program, np.array([block.used for block in formulation.blocks])
        weights, least_gain = self.model.problem.goals[len(held)], 1 + tuning.NEW_TEAM_GAIN
        team = program.solve(
            weights, self.deadline, gap=gap, nodes=tuning.QUICK_NODES, quick=True, whole=used
        )
        self.incumbent.prove(held, team.bound)
        if self.out_of_time() or relaxed.values is None or team.values is None:
            return
        program.add(program.new_rows(len(used), lower=whole_values(team.values, used)), used)
        both = replace(relaxed, values=relaxed.values + team.values)
        for share in (tuning.TEAM_CORE_SHARE, 1.0)[: 1 + (program.size <= tuning.WHOLE_TEAM_VARIABLES)]:
            if self.reaches(held, team.objective * least_gain):
                return
            shut = outside_core(formulation, both, self.best.lines, share)
            found = self._solve(
                formulation, held, tuning.QUICK_NODES, gap / 2, is_bound=False, warm=False, shut=shut
            )
            if found.values is not None and not self.reaches(held, found.objective * least_gain):
                self.used["counts"] = None
                self._realise(self._relaxation(held), found.values, held, found.objective, gap)

    def lift_bound(self, held: Held, gap: float) -> None:
        """The cuts at the root of the whole counts, with no search for a roster."""
        self._solve(self._relaxation(held), held, 1, gap, is_bound=True, proving=True)

    def _realise(
        self, formulation: Formulation, values: Numbers, held: Held, value: float, gap: float
    ) -> None:
        goals, stage = self.model.problem.goals, len(held)
        if self.model.has_posts and any(HEADCOUNT in later for later in goals[stage + 1 :]):
            # Posts and shifts that cost nothing to keep would otherwise be there in any number.
            program, counts = formulation.program, formulation.cover.counts
            found = whole_values(values, counts)[counts != NONE]
            program.add(program.new_rows(len(found), upper=found), counts[counts != NONE])
            program.add_ceiling(Ceiling(goals[stage], value))
            ties = {HEADCOUNT: 1.0, HOURS: tuning.HOUR_IN_POSTS}
            start = dict(enumerate(values.tolist()))
            shut = counts[counts != NONE][found == 0] if self.model.has_visitors else None
            fewest = program.solve(
                ties, self.effort.last_moment, nodes=1, start=start, gap=gap, quick=True, shut=shut
            )
            values = values if fewest.values is None else fewest.values
        counts = whole_values(values, formulation.cover.counts)
        lines = formulation.lines(values, self.best.lines if self.effort.keeps_team else None)
        # No single move changes the headcount, so it is the stage before it that annealing must win back.
        aims = [*held, value][: stage if stage and set(goals[stage]) == {HEADCOUNT} else stage + 1]
        people, is_decisive = formulation.used(values), stage <= self.model.problem.last_decisive_stage
        anneal = partial(self._anneal, lines, formulation.breaks(values), aims[:-1], aims[-1])
        runs = [tuning.DEAL]
        if is_decisive or not gap:
            runs += [tuning.DEAL_AGAIN, tuning.SETTLE, tuning.EXPLORE.times(3)]
        for run in runs:
            anneal(run)
            if self.reaches(held, value * (1 + gap / 2)) or self.out_of_time():
                return
        is_small = len(people) * np.count_nonzero(counts) <= tuning.SMALL or self.model.shares_posts
        is_wanted = not gap or (is_decisive and not self.reaches(held, value * (1 + tuning.MISDEALT)))
        if is_wanted and is_small:
            self.exact(held, 1 if gap else tuning.QUICK_NODES, gap, counts, people)

    def exact(
        self,
        held: Held,
        nodes: int,
        gap: float,
        counts: Integers | None = None,
        people: Collection[int] | None = None,
    ) -> None:
        """The whole problem, or that with given counts and people."""
        formulation = self._exact_model(held, counts, people)
        self._offer(
            formulation,
            self._solve(formulation, held, nodes, gap, is_bound=counts is None, warm=counts is None),
        )

    def cores(self, held: Held, gap: float, nodes: int) -> bool:
        """Solves ever larger cores of the exact model, until within `gap`. True if nothing is left to try."""
        formulation, relaxed = self.exact_relaxation(held)
        if relaxed.values is None:
            return True
        aim = relaxed.bound * (1 + gap)
        for number, (share, core_gap) in enumerate(tuning.CORES):
            if number and self.reaches(held, math.inf) and not self.reaches(held, aim):
                self.anneal(held, tuning.POLISH, aim)
            if self.out_of_time() or self.reaches(held, aim):
                return True
            before, shut = self.best, outside_core(formulation, relaxed, self.best.lines, share)
            found = self._solve(formulation, held, nodes, core_gap, is_bound=not shut.size, shut=shut)
            self._offer(formulation, found)
            if found.finished and not shut.size:
                return True
            if nodes == 1 and not self.best.beats(before):
                break
        return self.out_of_time()

    def after_cores(self, held: Held, gap: float, nodes: int) -> None:
        """Solves the whole exact model, once its cores have been tried.

        The whole model lifts the bound. A small one is also worth solving to the last change.
        """
        formulation, relaxed = self.exact_relaxation(held)
        is_fine = self.model.cells <= tuning.SMALL_WITH_COMFORT and self.effort.enough <= tuning.FINE_GAP
        enough, is_found = max(gap, 0 if is_fine else self.effort.enough), self.reaches(held, math.inf)
        # Whole shifts seldom leave as small a shortage as the relaxation does, and a proof of that is slow.
        is_hopeless = not is_found and any(held) and self.model.cells > tuning.SMALL_WITH_COMFORT
        if not (is_hopeless or self.reaches(held, relaxed.bound * (1 + enough))):
            found = self._solve(formulation, held, nodes, enough, is_bound=True, proving=is_found)
            self._offer(formulation, found)

    def is_far_from_bound(self, held: Held) -> bool:
        """Whether the best roster is far from its bound.

        So far that the relaxation is a poor guide, and HiGHS would search long for nothing.
        """
        far = self.incumbent.bound(len(held)) * (1 + tuning.WEAK_GAP)
        return self.model.cells > tuning.SMALL_WITH_COMFORT and not self.reaches(held, far)

    def anneal(self, held: Held, run: Annealing, enough: float = 0.0) -> None:
        """Improves the best roster by annealing. Stops at the stage's bound, or at the value `enough`."""
        floor = max(self.incumbent.bound(len(held)), enough)
        self._anneal(self.best.lines, self.best.breaks, held, floor, run, self.deadline)

    def polish_if_late(self, held: Held) -> None:
        """Improves the later stages if the time ran out before them.

        A roster found for cover alone may move everybody at any cost, so this runs past the limit.
        """
        bound = self.incumbent.bound(len(held))
        if not self.reaches(held, bound * (1 + tuning.WEAK_GAP)) and self.out_of_time():
            self._anneal(self.best.lines, self.best.breaks, held, bound, tuning.LATE_POLISH)

    def columns(self, held: Held, patience: float, gap: float) -> None:
        stage = self.model, self.model.problem.goals[len(held)], self.ceilings(held), self.best.lines
        effort, bound = self.effort._replace(deadline=self.deadline, gap=gap), self.incumbent.bound(len(held))
        if found := columns.improve(*stage, effort, bound=bound, patience=patience):
            self.take(held, found)

    def take(self, held: Held, found: Improvement) -> None:
        """Takes the roster and the bound that column generation found."""
        self.used["column generation"] = None
        self.cut_short |= found.cut_short
        self.incumbent.prove(held, found.bound)
        self.incumbent.offer(self.incumbent.judge(found.lines))
