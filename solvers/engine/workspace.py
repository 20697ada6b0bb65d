"""What the methods of one search share: the best roster, the programmes, HiGHS and the annealer."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.engine import tuning
from solvers.engine.annealing.annealer import Annealer, Breaks
from solvers.engine.incumbent import Candidate, Incumbent
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import Ceiling, MipSolution, slack
from solvers.engine.model import Lines, Model
from solvers.engine.one_person import mended
from solvers.engine.scoring import pack, team_score
from solvers.engine.tuning import Annealing, Effort
from solvers.rules.forms import OFF, Balance, Integers, Numbers

Held = Sequence[float]  # the values that the earlier stages must keep


class Workspace:
    """What the methods of one search share. Whatever is found here is offered to the one incumbent."""

    def __init__(self, model: Model, lines: Lines, effort: Effort) -> None:
        self.model, self.effort, self.deadline = model, effort, effort.deadline
        self.packed = pack(model)
        self.incumbent = Incumbent(model, self.packed, mended(model, self.packed, lines), effort.kept)
        self.chance = np.random.default_rng(effort.seed)
        self.used: dict[str, None] = {}
        self.cut_short = False
        self.team = lines if effort.keeps_team and model.has_posts else None
        self.is_impossible = False  # proven to have no lawful roster
        self._last_exact: tuple[tuple[float, ...], Formulation, MipSolution] | None = None

    @property
    def best(self) -> Candidate:
        return self.incumbent.best

    @cached_property
    def annealer(self) -> Annealer:
        return Annealer(self.model, self.packed, self.effort.seed, self.incumbent.floors[: self.effort.kept])

    def value_of(self, goal: str) -> float:
        """The best roster's value in a goal other than cover."""
        score = team_score(self.packed, self.best.lines)
        return float(score[self.model.goals.index(goal)]) if goal in self.model.goals else 0.0

    def out_of_time(self) -> bool:
        late = time.monotonic() >= self.deadline
        self.cut_short |= late
        return late

    def ceilings(self, held: Held) -> list[Ceiling]:
        return [Ceiling(*each) for each in zip(self.model.problem.goals, held, strict=False)]

    def balances_bind(self, held: Held) -> bool:
        weighed = {goal for stage in self.model.problem.goals[: len(held) + 1] for goal in stage}
        forms = (
            form for members in self.model.groups for form in self.model.profiles[members[0]].of(Balance)
        )
        return any(form.cap is not None or (form.price and form.price.goal in weighed) for form in forms)

    def has_team(self, lines: Lines) -> bool:
        """Whether the lines have no more posts of any kind than the team that is being kept."""
        if self.team is None:
            return False
        new, old = ((each.shifts != OFF).any(axis=1) for each in (lines, self.team))
        return all(new[list(members)].sum() <= old[list(members)].sum() for members in self.model.groups)

    def _exact_model(
        self, held: Held, counts: Integers | None = None, people: Collection[int] | None = None
    ) -> Formulation:
        """The exact programme, with each person by themselves."""
        formulation = Formulation(self.model, counts, stage=len(held))
        for members in self.model.groups:
            for person in members:
                if people is None or person in people:
                    formulation.add_summed((person,))
        if counts is not None:
            formulation.fix_counts(counts)
        formulation.close(self.ceilings(held), balances=self.balances_bind(held))
        self.used["compact model"] = None
        return formulation

    def exact_relaxation(self, held: Held) -> tuple[Formulation, MipSolution]:
        """The exact model and its linear relaxation. The last is kept, as the next step may want it too."""
        if self._last_exact is None or self._last_exact[0] != tuple(held):
            formulation = self._exact_model(held)
            self._last_exact = tuple(held), formulation, self._bounded(formulation, held, self.deadline)
        return self._last_exact[1:]

    def _bounded(self, formulation: Formulation, held: Held, deadline: float = 0.0) -> MipSolution:
        """Solves its linear relaxation. With no `deadline` it is for a first roster, and may run late."""
        deadline = deadline or max(self.deadline, (time.monotonic() + self.effort.last_moment) / 2)
        # With posts, or with days that people expect, presolve would take longer than the simplex.
        problem = self.model.problem
        quick = any(person.optional or person.expected for person in problem.people)
        outcome = formulation.program.solve(problem.goals[len(held)], deadline, relaxed=True, quick=quick)
        self.incumbent.prove(held, outcome.bound)
        self.out_of_time()
        return outcome

    def _relaxation(self, held: Held, counts: Integers | None = None) -> Formulation:
        formulation = Formulation(self.model, counts, stage=len(held))
        for members in self.model.groups:
            formulation.add_summed(members, integer=False)
        if counts is not None:
            formulation.fix_counts(counts)
        formulation.close(self.ceilings(held), balances=False)
        return formulation

    def reaches(self, held: Held, value: float) -> bool:
        limits = zip(self.best.values, (*held, value), strict=False)
        return self.best.lawful and all(own <= limit + 10 * slack(limit) for own, limit in limits)

    def _solve(
        self,
        formulation: Formulation,
        held: Held,
        nodes: int,
        gap: float,
        *,
        is_bound: bool,
        warm: bool = True,
        proving: bool = False,
        shut: Integers | None = None,
        start: Numbers | None = None,
    ) -> MipSolution:
        """Solves a programme with HiGHS.

        With `warm` HiGHS begins from the best roster, unless it is given a `start`.
        """
        known = None if start is None else dict(enumerate(start.tolist()))
        if known is None and warm and self.reaches(held, math.inf):
            known = formulation.start(self.best.lines, self.best.breaks)
        if gap:  # a node takes about as long as the programme is large
            usual = tuning.NODE_VARIABLES if shut is None else tuning.CORE_NODE_VARIABLES
            nodes = max(1, min(nodes, nodes * usual // formulation.program.size))
        outcome = formulation.program.solve(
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
            self.incumbent.prove(held, outcome.bound)
            self.is_impossible = outcome.bound == math.inf and not held
        self.out_of_time()
        return outcome

    def _offer(self, formulation: Formulation, outcome: MipSolution) -> None:
        if outcome.values is not None:
            lines, breaks = formulation.lines(outcome.values), formulation.breaks(outcome.values)
            self._consider(self.incumbent.judge(lines, breaks))

    def _consider(self, found: Candidate) -> None:
        """Offers a roster to the incumbent.

        A team that is being kept gives way only to one that is clearly better.
        """
        if self.has_team(self.best.lines) and not self.has_team(found.lines):
            values = list(found.values)
            values[self.model.problem.main_stage] *= 1 + tuning.NEW_TEAM_GAIN
            if not replace(found, values=tuple(values)).beats(self.best):
                return
        self.incumbent.offer(found)

    def _anneal(
        self, lines: Lines, breaks: Breaks, held: Held, floor: float, run: Annealing, deadline: float = 0.0
    ) -> None:
        """Runs the annealer.

        Stops at the value `floor`. With no `deadline` it may take until the solve's last moment.
        """
        deadline = deadline or self.effort.last_moment
        self.used["annealing"] = None
        moves = int(
            run.effort * (tuning.LEAST_MOVES + tuning.MOVES_PER_DAY_WORKED * (lines.shifts != OFF).sum())
        )
        lines, breaks = self.annealer.improve(lines, breaks, [*held, floor], moves, run, deadline)
        found = self.incumbent.judge(lines, breaks)
        if not found.lawful and self.best.lawful and not self.reaches(held, math.inf):
            found = self.incumbent.judge(mended(self.model, self.packed, lines))
        self._consider(found)
        self.cut_short |= self.annealer.was_hurried
