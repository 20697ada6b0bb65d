"""Runs the stages of the goals in order, and picks for each the methods that suit the problem."""

import math
import time
from functools import cached_property

import numpy as np

from schemas.errors import ContradictionError
from solvers.engine.alone import contradiction, lawful_line
from solvers.engine.exchange import anneal
from solvers.engine.flow import Layer, build_graph
from solvers.engine.formulation import Formulation
from solvers.engine.incumbent import Candidate, Incumbent
from solvers.engine.model import Lines, Model
from solvers.engine.program import Ceiling, Outcome, slack
from solvers.engine.scoring import pack, person_scores
from solvers.problem import Roster, Stage
from solvers.rules.forms import OFF, Balance, Quota, Wholes


class Search:
    def __init__(
        self, model: Model, start: Roster, deadline: float, seed: int, threads: int, gap: float
    ) -> None:
        self.model, self.deadline, self.seed, self.threads, self.gap = model, deadline, seed, threads, gap
        self.packed = pack(model)
        self.incumbent = Incumbent(model, self.packed, self._lawful(model.lines_of(start)))
        self.bounds = [-math.inf] * len(model.problem.goals)
        self.methods: dict[str, None] = {}
        self.stage = 0
        self.cut_short = False

    def _lawful(self, lines: Lines) -> Lines:
        model, mended = self.model, {}
        for person in np.flatnonzero(person_scores(self.packed, lines)[:, self.packed.hard] > 0):
            profile, near = model.profiles[person], lines.shifts[person]
            key = (profile, near.tobytes())
            if key not in mended:
                mended[key] = (
                    np.full(model.days, OFF) if profile.optional else lawful_line(model, profile, near)
                )
            line = mended[key]
            if line is None:
                raise contradiction(model, person)
            lines.shifts[person], lines.roles[person] = line, profile.roles_for(line)
        return lines

    @property
    def best(self) -> Candidate:
        return self.incumbent.best

    @property
    def ceilings(self) -> list[Ceiling]:
        if not self.best.lawful:
            return []
        return [
            Ceiling(self.model.problem.goals[stage], self.best.values[stage]) for stage in range(self.stage)
        ]

    @cached_property
    def graphs(self) -> dict[tuple[int, ...], list[Layer] | None]:
        model = self.model
        return {each: build_graph(model, model.profiles[each[0]]) for each in model.groups if len(each) > 2}

    def within(self, gap: float) -> bool:
        value = self.best.values[self.stage]
        return self.best.lawful and value - self.bounds[self.stage] <= gap * abs(value) + slack(value)

    def run(self) -> tuple[Stage, ...]:
        for self.stage in range(len(self.bounds)):
            self._relax()
            if not self.within(self.gap):
                self._exact(None)
        if not self.best.lawful:
            rules = {f.rule for p in self.model.profiles for f in p.forms if isinstance(f, Quota | Balance)}
            raise ContradictionError(f"No roster keeps {', '.join(sorted(rules))} for the whole team.")
        return tuple(
            Stage(value, min(bound, value) if bound > -math.inf else None, value - bound <= slack(value))
            for value, bound in zip(self.best.values, self.bounds, strict=True)
        )

    def _solve(self, formulation: Formulation, nodes: int | None) -> Outcome:
        outcome = formulation.program.solve(
            self.model.problem.goals[self.stage],
            self.deadline,
            gap=self.gap,
            nodes=nodes,
            start=formulation.start(self.best.lines, self.best.breaks) if self.best.lawful else None,
            seed=self.seed,
        )
        self.cut_short |= time.monotonic() >= self.deadline
        return outcome

    def _relax(self) -> None:
        formulation = Formulation(self.model)
        for members in self.model.groups:
            formulation.add_summed(members)
        formulation.close(self.ceilings, balances=False)
        outcome = self._solve(formulation, 200)
        if outcome.bound < math.inf:
            self.bounds[self.stage] = max(self.bounds[self.stage], outcome.bound)
        if outcome.values is not None:
            lines = formulation.lines(outcome.values)
            for stage in range(self.stage + 2):
                lines = anneal(
                    self.packed,
                    lines,
                    self.model.stage_weights[:stage],
                    20000,
                    self.seed,
                    -math.inf if stage else 0.0,
                )
            self.incumbent.offer(self.incumbent.judge(lines, formulation.breaks(outcome.values)))

    def _exact(self, counts: Wholes | None) -> None:
        model = self.model
        weighed = {goal for stage in model.problem.goals[: self.stage + 1] for goal in stage}
        balances = any(
            form.cap is not None or (form.price and form.price.goal in weighed)
            for profile in model.profiles
            for form in profile.of(Balance)
        )
        formulation = Formulation(model, counts)
        for members in model.groups:
            layers = None if balances else self.graphs.get(members)
            if layers is not None:
                formulation.add_flow(members, layers)
            else:
                for person in members:
                    formulation.add_summed((person,))
        formulation.close(self.ceilings, balances=balances)
        outcome = self._solve(formulation, 20 if self.gap else None)
        if outcome.bound < math.inf:
            self.bounds[self.stage] = max(self.bounds[self.stage], outcome.bound)
        if outcome.values is not None:
            lines = formulation.lines(outcome.values)
            self.incumbent.offer(self.incumbent.judge(lines, formulation.breaks(outcome.values)))
