"""The ways of finding a better roster or a better bound for one stage. The search chooses among them.

Each takes `held`, the values that the earlier stages must keep; the stage to improve is the next one.
Effort is counted in nodes, moves and dives, never in seconds, so that a solve that ends early repeats.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.engine import columns, tuning
from solvers.engine.columns.improving import Improvement
from solvers.engine.mip.cores import outside_core
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE, Ceiling, whole_values
from solvers.engine.model import Lines
from solvers.engine.tuning import Annealing
from solvers.engine.workspace import Held, Workspace
from solvers.model.goals import HEADCOUNT, HOURS
from solvers.rules.forms import Integers, Numbers


class Relaxed(NamedTuple):
    """What the linear relaxation reaches."""

    hoped: Held  # in the earlier stages
    value: float
    rounded: Callable[[], Lines]


class Methods(Workspace):
    def linear(self, held: Held) -> None:
        """The linear relaxation's bound."""
        if self.incumbent.has_bound(held):
            return
        weights = self.model.problem.goals[len(held)]
        self.incumbent.prove(
            held, self._relaxation(held).program.solve(weights, self.deadline, relaxed=True).bound
        )
        self.out_of_time()

    def relax(self, stage: int) -> Relaxed | None:
        """One linear relaxation, which weighs the stages up to this one by their precedence."""
        formulation, goals = self._relaxation((), stage=stage), self.model.problem.goals
        objectives = [formulation.program.objective(weights) for weights in goals[: stage + 1]]
        blend: dict[str, float] = defaultdict(float)
        size = 0.0
        for weights, (costs, _) in reversed(list(zip(goals, objectives, strict=False))):
            largest = float(np.abs(costs).max(initial=0.0))
            scale = tuning.PRECEDENCE * size / largest if size and largest else 1.0
            size = max(size, scale * largest)
            for goal, weight in weights.items():
                blend[goal] += scale * weight
        latest = max(self.deadline, (time.monotonic() + self.effort.last_moment) / 2)
        outcome = formulation.program.solve(blend, latest, relaxed=True)
        self.out_of_time()
        if outcome.values is None:
            return None
        *hoped, value = (max(0.0, float(costs @ outcome.values + constant)) for costs, constant in objectives)
        if outcome.finished:
            self.incumbent.prove(hoped, value)
        return Relaxed(hoped, value, partial(formulation.rounded, outcome.values, self.effort.seed))

    def first_roster(self, stage: int, relaxed: Relaxed | None) -> None:
        """Anneals from the rounded relaxation, trusting that the earlier stages can reach what it reaches."""
        if relaxed is None:
            self._anneal(self.best.lines, self.best.breaks, [0.0] * stage, 0.0, tuning.POLISH)
        else:
            self._anneal(relaxed.rounded(), {}, relaxed.hoped, relaxed.value, tuning.POLISH)

    def counts(self, held: Held, nodes: int, gap: float, *, fixed: bool = False) -> bool:
        """Finds whole counts and posts, with people relaxed, and then lines that have those counts.

        With `fixed` the counts stay those of the best roster. True if more nodes would change nothing.
        """
        given = self.model.counts(self.best.lines) if fixed else None
        formulation = self._relaxation(held, given)
        outcome = self._solve(formulation, held, nodes, gap / 2, is_bound=not fixed)
        good_enough = max(outcome.objective, self.incumbent.bound(len(held)) * (1 + gap))
        if outcome.values is None or self.reaches(held, good_enough):
            return outcome.finished
        self.used["counts"], chosen = None, outcome
        if self.team is not None and not self.has_team(formulation.lines(outcome.values)):
            formulation.limit_team(self.team)
            kept = self._solve(formulation, held, nodes, gap / 2, is_bound=False)
            chosen = kept if kept.objective <= outcome.objective * (1 + tuning.NEW_TEAM_GAIN) else outcome
            if chosen is outcome:
                formulation, self.team = self._relaxation(held, given), None
        if chosen.values is not None and not self.reaches(held, chosen.objective):
            self._realise(formulation, chosen.values, held, chosen.objective, gap)
        return outcome.finished

    def teams(self, held: Held, gap: float) -> None:
        """Chooses whole posts with their shifts in parts, and then whole counts for at least those posts."""
        formulation, weights = self._relaxation(held), self.model.problem.goals[len(held)]
        program, used = formulation.program, np.array([block.used for block in formulation.blocks])
        relaxed = program.solve(weights, self.deadline, relaxed=True)
        team = program.solve(
            weights, self.deadline, gap=gap, nodes=tuning.QUICK_NODES, quick=True, whole=used
        )
        self.incumbent.prove(held, team.bound)
        least_gain = 1 + tuning.NEW_TEAM_GAIN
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
        is_small = len(people) * np.count_nonzero(counts) <= tuning.SMALL
        is_flow = (
            not self.model.problem.calendar.cyclic and not self.balances_bind(held) and self.model.has_posts
        )
        anneal = partial(self._anneal, lines, formulation.breaks(values), aims[:-1], aims[-1])
        steps: list[Callable[[], None]] = [partial(anneal, tuning.SETTLE)]
        if is_decisive or not gap:
            exact = partial(self.exact, held, 1 if gap else tuning.QUICK_NODES, gap, counts, people)
            steps += [partial(anneal, tuning.POLISH), partial(anneal, tuning.EXPLORE.times(3))]
            if self.model.shares_posts:
                # Annealing mends their lines by opening posts, and the counts all but part the places.
                steps.insert(0, exact)
            elif is_small or is_flow:
                steps.insert(-1, exact)
        for step in steps:
            step()
            if self.reaches(held, value * (1 + gap / 2)) or self.out_of_time():
                return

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

    def cores(self, held: Held, gap: float, nodes: int = 0) -> None:
        """Solves ever larger cores of the exact model. With `nodes`, the whole model then lifts the bound."""
        formulation, weights = self._exact_model(held), self.model.problem.goals[len(held)]
        relaxed = formulation.program.solve(weights, self.deadline, relaxed=True)
        self.incumbent.prove(held, relaxed.bound)
        enough, few = max(gap, self.effort.enough), min(nodes or tuning.QUICK_NODES, tuning.QUICK_NODES)
        for number, share in enumerate(tuning.CORE_SHARES[: None if nodes else tuning.FINE_CORES]):
            near = gap if number < tuning.FINE_CORES else enough
            if self.out_of_time() or relaxed.values is None or self.reaches(held, relaxed.bound * (1 + near)):
                break
            before, shut = self.best, outside_core(formulation, relaxed, self.best.lines, share)
            found = self._solve(formulation, held, few, tuning.CORE_GAP, is_bound=not shut.size, shut=shut)
            self._offer(formulation, found)
            if found.finished and not shut.size:
                return
            is_weak = found.values is not None and found.objective > relaxed.bound * (1 + tuning.WEAK_GAP)
            if nodes == 1 and is_weak and not self.best.beats(before):
                break
        is_found = self.reaches(held, math.inf)
        if nodes and not self.out_of_time() and not self.reaches(held, relaxed.bound * (1 + enough)):
            self._offer(
                formulation, self._solve(formulation, held, nodes, enough, is_bound=True, proving=is_found)
            )

    def anneal(self, held: Held, run: Annealing, enough: float = 0.0) -> None:
        """Stops at the stage's bound, or at the value `enough`."""
        floor = max(self.incumbent.bound(len(held)), enough)
        self._anneal(self.best.lines, self.best.breaks, held, floor, run, self.deadline)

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

    def neighbourhood(self, held: Held) -> None:
        """Solves a few people's whole lines again, or more people's for a few days."""
        model, lines, chance = self.model, self.best.lines, self.chance
        people = model.in_play(lines)
        length = min(model.days, int(chance.choice(tuning.NEIGHBOURHOOD_DAYS)))
        first = int(chance.integers(model.days - length + 1))
        free = chance.permutation(people)[
            : max(2, tuning.NEIGHBOURHOOD_CELLS // (length * max(1, model.names)))
        ].tolist()
        kept = [each for each in range(len(model.profiles)) if each not in free]
        formulation = Formulation(model, given=model.counts(lines, kept), stage=len(held))
        formulation.keep(self.packed, lines, kept)
        for person in free:
            open_cells = np.zeros((model.days, model.names + 1), dtype=np.bool_)
            open_cells[np.arange(model.days), lines.shifts[person]] = True
            open_cells[first : first + length] = True
            formulation.add_summed((person,), open_cells=open_cells)
        formulation.close(self.ceilings(held), balances=self.balances_bind(held))
        self.used["neighbourhoods"] = None
        self._offer(formulation, self._solve(formulation, held, tuning.QUICK_NODES, 0.0, is_bound=False))
