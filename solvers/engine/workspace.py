"""What the steps of one search share: the best roster, the programmes, HiGHS and the annealer."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.engine import tuning
from solvers.engine.annealing.annealer import Annealer, Breaks
from solvers.engine.incumbent import Candidate, Incumbent
from solvers.engine.mip.cover import shortage_in
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import Ceiling, MipSolution, slack
from solvers.engine.model import Lines, Model
from solvers.engine.one_person import mended
from solvers.engine.scoring import pack, person_scores, team_score
from solvers.engine.tuning import Annealing, Effort
from solvers.model.goals import HEADCOUNT
from solvers.rules.forms import OFF, Balance, Integers, Numbers

Held = Sequence[float]  # the values that the earlier stages must keep


class Relaxed(NamedTuple):
    """A stage's programme, and the solution of its linear relaxation."""

    formulation: Formulation
    solution: MipSolution


class Workspace:
    """What the steps of one search share. Whatever is found here is offered to the one incumbent."""

    def __init__(self, model: Model, lines: Lines, effort: Effort) -> None:
        self.model, self.effort, self.deadline = model, effort, effort.deadline
        is_exact = effort.is_exact_for(model) and not (effort.is_a_pass(model) or effort.is_brief)
        self.gap = 0.0 if is_exact else effort.gap
        # In cells, with alike people counted once.
        self.size = sum(int(model.profiles[members[0]].allowed.sum()) for members in model.groups)
        self.is_large = self.size > tuning.LARGE
        self.packed = pack(model)
        self.incumbent = Incumbent(model, self.packed, mended(model, self.packed, lines), effort.kept)
        self.chance = np.random.default_rng(effort.seed)
        self.used: dict[str, None] = {}
        self.cut_short = False
        self.team = lines if effort.keeps_team and model.has_posts else None
        self.is_impossible = False  # proven to have no lawful roster
        # Hard windows, such as the weekly rest, have many rows and seldom bind staff who keep their days.
        # So they are in the programmes only for these people, until a solution breaks someone else's.
        is_lazy = model.is_mostly_expected and bool(self.gap)
        self.with_windows = frozenset(range(0 if is_lazy else len(model.profiles)))
        self._least_shortages: list[Ceiling] | None = None
        self._relaxed: dict[tuple[float, ...], Relaxed] = {}

    @property
    def best(self) -> Candidate:
        return self.incumbent.best

    def reaches(self, held: Held, value: float = math.inf) -> bool:
        return self.best.reaches([*held, value])

    def is_within(self, held: Held, gap: float) -> bool:
        """Whether the best roster keeps what is held, and is this near the bound of the next stage."""
        return self.reaches(held, self.incumbent.bound_at(held) * (1 + gap))

    def out_of_time(self) -> bool:
        late = time.monotonic() >= self.deadline
        self.cut_short |= late
        return late

    def value_of(self, goal: str) -> float:
        """The best roster's value in a goal other than cover."""
        score = team_score(self.packed, self.best.lines)
        return float(score[self.model.goals.index(goal)]) if goal in self.model.goals else 0.0

    def weighs(self, held: Held) -> bool:
        """Whether the next stage has anything to decide. A team that is kept is not cut to break a tie."""
        problem, stage = self.model.problem, len(held)
        if stage <= problem.last_decisive_stage:
            return True
        is_kept = HEADCOUNT in problem.goals[stage] and self._has_team(self.best.lines)
        return bool(self.model.stage_weights[stage].any()) and not is_kept

    def balances_bind(self, held: Held) -> bool:
        weighed = {goal for stage in self.model.problem.goals[: len(held) + 1] for goal in stage}
        forms = (
            form for members in self.model.groups for form in self.model.profiles[members[0]].of(Balance)
        )
        return any(form.cap is not None or (form.price and form.price.goal in weighed) for form in forms)

    def exact_model(
        self, held: Held, counts: Integers | None = None, people: Collection[int] | None = None
    ) -> Formulation:
        """The exact programme, with each person by themselves."""
        self.used["compact model"] = None
        everyone = (person for members in self.model.groups for person in members)
        alone = [(person,) for person in everyone if people is None or person in people]
        return self._model_of(alone, held, counts, is_exact=True)

    def summed_model(self, held: Held, counts: Integers | None = None) -> Formulation:
        """A relaxation in which alike people are summed, and only counts and posts are whole."""
        return self._model_of(self.model.groups, held, counts, is_exact=False)

    def _model_of(
        self, groups: Sequence[tuple[int, ...]], held: Held, counts: Integers | None, *, is_exact: bool
    ) -> Formulation:
        formulation = Formulation(self.model, counts, stage=len(held))
        for members in groups:
            formulation.add_summed(members, integer=is_exact, windows=members[0] in self.with_windows)
        if counts is not None:
            formulation.fix_counts(counts)
        ceilings = [Ceiling(*each) for each in zip(self.model.problem.goals, held, strict=False)]
        formulation.close(
            [*ceilings, *(self._least_shortages or ())], balances=is_exact and self.balances_bind(held)
        )
        return formulation

    def relaxed(self, held: Held) -> Relaxed | None:
        """The next stage's linear relaxation, whose bound is noted. None if no solution of it is found.

        Until there is a first roster, it may run past the time limit.
        """
        if self.size > tuning.HUGE:
            return None
        model, key = self.model, tuple(round(value, 6) for value in held)
        if key not in self._relaxed:
            is_exact = model.is_mostly_expected and len(held) >= model.problem.main_stage
            formulation = self.exact_model(held) if is_exact else self.summed_model(held)
            grace = 0.0 if self.reaches(held) else (time.monotonic() + self.effort.last_moment) / 2
            # With posts, or with days that people expect, presolve would take longer than the simplex.
            quick = any(person.optional or person.expected for person in model.problem.people)
            weights = model.problem.goals[len(held)]
            solution = formulation.program.solve(
                weights, max(self.deadline, grace), relaxed=True, quick=quick
            )
            self.incumbent.prove(held, solution.bound)
            self.out_of_time()
            self._relaxed[key] = Relaxed(formulation, solution)
        return None if self._relaxed[key].solution.values is None else self._relaxed[key]

    def prove_least_shortage(self) -> None:
        """A small team's least shortage is proven far sooner for each week than for all of them at once.

        Later programmes hold each week to it, so no relaxation spends one week's shortage in another.
        """
        problem = self.model.problem
        is_small = self.model.is_mostly_expected and self.model.cells <= tuning.QUICK_PROOF
        if self._least_shortages is not None or not (is_small and problem.main_stage):
            return
        program, self._least_shortages = self.exact_model(()).program, []
        for goal in map(shortage_in, problem.calendar.weeks):
            none = np.zeros(0, np.int64)
            least = program.solve({goal: 1.0}, self.deadline, nodes=tuning.NODES, quick=True, shut=none).bound
            if slack(0) < least < math.inf:
                self._least_shortages.append(Ceiling({goal: -1.0}, -least))
                self._relaxed.clear()

    def is_relaxed(self, held: Held) -> bool:
        return tuple(held) in self._relaxed and self.relaxed(held) is not None

    def hopes(self, stage: int) -> Held:
        """What the relaxation reaches in each earlier stage. That is mostly zero, which is tried first."""
        if self.relaxed([0.0] * stage) or self.size > tuning.HUGE or self.out_of_time():
            return [0.0] * stage
        hoped: list[float] = []
        self.prove_least_shortage()
        for own in self.best.values[:stage]:
            relaxed = self.relaxed(hoped)
            hoped.append(max(relaxed.solution.objective, 0.0) if relaxed else own)
        self.relaxed(hoped)
        return hoped

    def solve(
        self,
        formulation: Formulation,
        held: Held,
        nodes: int,
        gap: float,
        *,
        is_bound: bool = False,
        warm: bool = True,
        proving: bool = False,
        shut: Integers | None = None,
        start: Numbers | None = None,
    ) -> MipSolution:
        """Solves a programme with HiGHS. It begins from `start`, or if `warm` from the best roster."""
        known = None if start is None else dict(enumerate(start.tolist()))
        if known is None and warm and self.reaches(held):
            known = formulation.start(self.best.lines, self.best.breaks)
        if gap:  # a node takes about as long as the programme is large
            usual = (
                tuning.NODE_VARIABLES
                if shut is None or nodes > tuning.QUICK_NODES
                else tuning.CORE_NODE_VARIABLES
            )
            nodes = max(1, min(nodes, nodes * usual // formulation.program.size))
        solution = formulation.program.solve(
            self.model.problem.goals[len(held)],
            self.deadline,
            gap=gap,
            nodes=nodes,
            start=known,
            seed=int(self.chance.integers(2**31)),
            quick=gap > 0,
            proving=proving,
            shut=shut,
        )
        if is_bound:
            self.incumbent.prove(held, solution.bound)
            self.is_impossible = solution.bound == math.inf and not held
        self.out_of_time()
        return solution

    def solve_core(
        self, relaxed: Relaxed, held: Held, nodes: int, gap: float, shut: Integers, *, proving: bool = False
    ) -> None:
        """Solves the exact model without the choices that are `shut`.

        A roster that makes one of those costs at least the relaxation and that choice's reduced cost.
        """
        formulation, linear = relaxed
        assert linear.reduced_costs is not None
        found = self.solve(formulation, held, nodes, gap, proving=proving, shut=shut)
        outside = linear.objective + float(linear.reduced_costs[shut].min(initial=math.inf))
        self.incumbent.prove(held, min(found.bound, outside))
        self.offer(formulation, found)

    def offer(self, formulation: Formulation, solution: MipSolution) -> None:
        if solution.values is None:
            return
        found = self.incumbent.judge(formulation.lines(solution.values), formulation.breaks(solution.values))
        self._consider(found)
        if not found.lawful and len(self.with_windows) < len(self.model.profiles):
            is_breaking = person_scores(self.packed, found.lines)[:, self.packed.hard] > 0
            self.with_windows = frozenset(np.flatnonzero(is_breaking | bool(self.with_windows)).tolist())
            self._relaxed.clear()

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self.model, self.packed, self.effort.seed)

    def annealed(
        self,
        lines: Lines,
        breaks: Breaks,
        targets: Held,
        run: Annealing,
        deadline: float = 0.0,
        floors: Held = (),
    ) -> Candidate:
        """What annealing makes of the lines. It stops at the `targets`, and gains nothing below `floors`."""
        self.used["annealing"] = None
        floors = floors or self.incumbent.floors[: self.effort.kept].tolist()
        found = self._annealer.improve(lines, breaks, targets, floors, run, deadline or self.deadline)
        self.cut_short |= self._annealer.was_hurried
        return self.incumbent.judge(*found)

    def anneal(
        self, lines: Lines, breaks: Breaks, targets: Held, run: Annealing, deadline: float = 0.0
    ) -> None:
        found = self.annealed(lines, breaks, targets, run, deadline)
        if not found.lawful and self.best.lawful and not self.reaches(targets[:-1]):
            found = self.incumbent.judge(mended(self.model, self.packed, found.lines))
        self._consider(found)

    def _consider(self, found: Candidate) -> None:
        """Offers a roster to the incumbent. A kept team gives way only to a clearly better one."""
        if self._has_team(self.best.lines) and not self._has_team(found.lines):
            values = list(found.values)
            values[self.model.problem.main_stage] *= 1 + tuning.NEW_TEAM_GAIN
            if not replace(found, values=tuple(values)).beats(self.best):
                return
        self.incumbent.offer(found)

    def _has_team(self, lines: Lines) -> bool:
        """Whether the lines have no more posts of any kind than the team that is being kept."""
        if self.team is None:
            return False
        new, old = ((each.shifts != OFF).any(axis=1) for each in (lines, self.team))
        return all(new[list(members)].sum() <= old[list(members)].sum() for members in self.model.groups)
