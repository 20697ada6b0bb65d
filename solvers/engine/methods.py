"""The ways of finding a better roster or a better bound for one stage. The search chooses among them.

Each takes `held`, the values that the earlier stages must keep; the stage to improve is the next one.
Effort is counted in nodes, moves and dives, never in seconds, so that a solve that ends early repeats.
"""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.engine import columns
from solvers.engine.alone import mended
from solvers.engine.annealing import Annealer, Breaks
from solvers.engine.flow import Layer, build_graph
from solvers.engine.formulation import Formulation
from solvers.engine.incumbent import Candidate, Incumbent
from solvers.engine.model import Lines, Model
from solvers.engine.program import Ceiling, Outcome, slack, whole_values
from solvers.engine.scoring import pack
from solvers.problem import HEADCOUNT
from solvers.rules.forms import OFF, Balance, Numbers, Wholes

Held = Sequence[float]

_MOVES_PER_DAY_WORKED = 400
_PRECEDENCE = 100
_LEAST_MOVES = 20_000
_NEIGHBOURHOOD_CELLS = 500
_MOST_CELLS_TO_REALISE = 1500


@dataclass(frozen=True)
class Effort:
    deadline: float  # a `time.monotonic`
    last_moment: float  # for a first roster
    seed: int
    threads: int
    gap: float


class Methods:
    def __init__(self, model: Model, lines: Lines, effort: Effort) -> None:
        self.model, self.effort, self.deadline = model, effort, effort.deadline
        self.packed = pack(model)
        self.incumbent = Incumbent(model, self.packed, mended(model, self.packed, lines))
        self.chance = np.random.default_rng(effort.seed)
        self.used: dict[str, None] = {}
        self.cut_short = False
        self.is_impossible = False  # proven to have no lawful roster
        self._graphs: dict[tuple[int, ...], list[Layer] | None] = {}

    @property
    def best(self) -> Candidate:
        return self.incumbent.best

    @cached_property
    def annealer(self) -> Annealer:
        return Annealer(self.model, self.packed, self.effort.seed)

    def out_of_time(self) -> bool:
        late = time.monotonic() >= self.deadline
        self.cut_short |= late
        return late

    def ceilings(self, held: Held) -> list[Ceiling]:
        return [Ceiling(*each) for each in zip(self.model.problem.goals, held, strict=False)]

    def graph(self, members: tuple[int, ...]) -> list[Layer] | None:
        if members not in self._graphs:
            profile = self.model.profiles[members[0]]
            self._graphs[members] = build_graph(self.model, profile) if len(members) > 2 else None
        return self._graphs[members]

    def balances_bind(self, held: Held) -> bool:
        weighed = {goal for stage in self.model.problem.goals[: len(held) + 1] for goal in stage}
        forms = (
            form for members in self.model.groups for form in self.model.profiles[members[0]].of(Balance)
        )
        return any(form.cap is not None or (form.price and form.price.goal in weighed) for form in forms)

    def linear(self, held: Held) -> None:
        """The linear relaxation's bound."""
        if self.incumbent.has_bound(held):
            return
        weights = self.model.problem.goals[len(held)]
        self.incumbent.prove(
            held, self._relaxation(held).program.solve(weights, self.deadline, relaxed=True).bound
        )
        self.out_of_time()

    def first_roster(self, stage: int, gap: float, *, by_counts: bool) -> None:
        """Goes straight for a stage, trusting that the earlier ones can reach what the relaxation reaches.

        One linear programme weighs them all, each far above the next. That is several times quicker than
        the first stage alone, which has countless equal solutions.
        """
        formulation, goals = self._relaxation(()), self.model.problem.goals
        objectives = [formulation.program.objective(weights) for weights in goals[: stage + 1]]
        blend: dict[str, float] = defaultdict(float)
        size = 0.0
        for weights, (costs, _) in reversed(list(zip(goals, objectives, strict=False))):
            largest = float(np.abs(costs).max(initial=0.0))
            scale = _PRECEDENCE * size / largest if size and largest else 1.0
            size = max(size, scale * largest)
            for goal, weight in weights.items():
                blend[goal] += scale * weight
        latest = max(self.deadline, (time.monotonic() + self.effort.last_moment) / 2)
        outcome = formulation.program.solve(blend, latest, relaxed=True)
        if outcome.values is None:
            self._anneal(
                self.best.lines, self.best.breaks, [0.0] * stage, 0.0, 1.0, 0.1, self.effort.last_moment
            )
            return
        *hoped, value = (max(0.0, float(costs @ outcome.values + constant)) for costs, constant in objectives)
        if outcome.finished:
            self.incumbent.prove(hoped, value)
        if by_counts and not self.out_of_time():
            self.counts(hoped, 1, gap / 2)
        if "counts" not in self.used:
            lines = formulation.rounded(outcome.values, self.effort.seed)
            self._anneal(lines, {}, hoped, value, 1.0, 0.1, self.effort.last_moment)
        elif not self.reaches(hoped, math.inf):
            self.anneal(hoped, 2.0, 0.1)

    def counts(self, held: Held, nodes: int, gap: float, *, fixed: bool = False, whole: bool = False) -> bool:
        """Finds whole counts and posts, with people relaxed, and then lines that have those counts.

        With `fixed` the counts stay those of the best roster. With `whole` each group's part of them is whole
        too, which is slower but nearer the truth. True if more nodes would change nothing.
        """
        formulation = self._relaxation(held, self.model.counts(self.best.lines) if fixed else None, whole)
        outcome = self._solve(formulation, held, nodes, gap, is_bound=not fixed)
        if outcome.values is None or self.reaches(held, outcome.objective):
            return outcome.finished
        self.used["counts"] = None
        self._realise(formulation, outcome.values, held, outcome.objective, gap)
        return outcome.finished

    def _realise(
        self, formulation: Formulation, values: Numbers, held: Held, value: float, gap: float
    ) -> None:
        goals, stage = self.model.problem.goals, len(held)
        counts = whole_values(values, formulation.cover.counts)
        if self.model.has_posts and any(HEADCOUNT in later for later in goals[stage + 1 :]):
            # Posts that cost nothing to keep would otherwise be there in any number.
            formulation.fix_counts(counts)
            formulation.program.add_ceiling(Ceiling(goals[stage], value))
            fewest = formulation.program.solve({HEADCOUNT: 1.0}, self.effort.last_moment, nodes=20)
            values = values if fewest.values is None else fewest.values
        lines, breaks = formulation.lines(values), formulation.breaks(values)
        # No single move changes the headcount, so it is the stage before it that annealing must win back.
        aims = [*held, value][: stage if stage and set(goals[stage]) == {HEADCOUNT} else stage + 1]
        for effort, heat in ((0.5, 0.05), (1.0, 0.1)):
            self._anneal(lines, breaks, aims[:-1], aims[-1], effort, heat, self.effort.last_moment)
            if self.reaches(held, value * (1 + gap)) or self.out_of_time():
                return
        people = formulation.used(values)
        is_small = len(people) * np.count_nonzero(counts) <= _MOST_CELLS_TO_REALISE
        is_flow = not self.model.problem.cyclic and not self.balances_bind(held) and self.model.has_posts
        if (stage <= self.model.problem.last_decisive_stage or not gap) and (is_small or is_flow):
            self.exact(held, 20, gap, counts=counts, people=people)

    def exact(
        self,
        held: Held,
        nodes: int,
        gap: float,
        counts: Wholes | None = None,
        people: Collection[int] | None = None,
    ) -> None:
        """The whole problem, or that with given counts and people: alike people as a flow, others singly."""
        formulation, balances = Formulation(self.model, counts), self.balances_bind(held)
        for members in self.model.groups:
            present = tuple(each for each in members if people is None or each in people)
            layers = self.graph(members) if len(present) > 2 and not balances else None
            if layers is not None:
                formulation.add_flow(present, layers)
            for person in present if layers is None else ():
                formulation.add_summed((person,))
        if counts is not None:
            formulation.fix_counts(counts)
        formulation.close(self.ceilings(held), balances=balances)
        self.used["counted flow" if formulation.flows else "compact model"] = None
        self._offer(
            formulation,
            self._solve(formulation, held, nodes, gap, is_bound=counts is None, warm=counts is None),
        )

    def anneal(self, held: Held, effort: float, heat: float) -> None:
        floor = self.incumbent.bound(len(held))
        self._anneal(self.best.lines, self.best.breaks, held, floor, effort, heat, self.deadline)

    def columns(self, held: Held, patience: float, gap: float) -> None:
        found = columns.improve(
            self.model,
            self.model.problem.goals[len(held)],
            self.ceilings(held),
            self.best.lines,
            self.deadline,
            seed=self.effort.seed,
            threads=self.effort.threads,
            gap=gap,
            bound=self.incumbent.bound(len(held)),
            patience=patience,
        )
        if found is not None:
            self.used["column generation"] = None
            self.cut_short |= found.cut_short
            self.incumbent.prove(held, found.bound)
            self.incumbent.offer(self.incumbent.judge(found.lines))

    def neighbourhood(self, held: Held) -> None:
        """Solves a few people's whole lines again, or more people's for a few days."""
        model, lines, chance = self.model, self.best.lines, self.chance
        people = model.in_play(lines)
        length = min(model.days, int(chance.choice([3, 7, 14, 28])))
        first = int(chance.integers(model.days - length + 1))
        free = chance.permutation(people)[
            : max(2, _NEIGHBOURHOOD_CELLS // (length * max(1, model.names)))
        ].tolist()
        kept = [each for each in range(len(model.profiles)) if each not in free]
        formulation = Formulation(model, given=model.counts(lines, kept))
        formulation.keep(self.packed, lines, kept)
        for person in free:
            open_cells = np.zeros((model.days, model.names + 1), dtype=np.bool_)
            open_cells[np.arange(model.days), lines.shifts[person]] = True
            open_cells[first : first + length] = True
            formulation.add_summed((person,), open_cells=open_cells)
        formulation.close(self.ceilings(held), balances=self.balances_bind(held))
        self.used["neighbourhoods"] = None
        self._offer(formulation, self._solve(formulation, held, 20, 0.0, is_bound=False))

    def _relaxation(self, held: Held, counts: Wholes | None = None, whole: bool = False) -> Formulation:
        formulation = Formulation(self.model, counts)
        for members in self.model.groups:
            formulation.add_summed(members, integer=whole and len(members) > 1)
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
    ) -> Outcome:
        warm = warm and self.reaches(held, math.inf)
        outcome = formulation.program.solve(
            self.model.problem.goals[len(held)],
            self.deadline,
            gap=gap,
            nodes=nodes,
            start=formulation.start(self.best.lines, self.best.breaks) if warm else None,
            seed=int(self.chance.integers(2**31)),
        )
        if is_bound:
            self.incumbent.prove(held, outcome.bound)
            self.is_impossible = outcome.bound == math.inf and not held
        self.out_of_time()
        return outcome

    def _offer(self, formulation: Formulation, outcome: Outcome) -> None:
        if outcome.values is not None:
            lines, breaks = formulation.lines(outcome.values), formulation.breaks(outcome.values)
            self.incumbent.offer(self.incumbent.judge(lines, breaks))

    def _anneal(
        self,
        lines: Lines,
        breaks: Breaks,
        held: Held,
        floor: float,
        effort: float,
        heat: float,
        deadline: float,
    ) -> None:
        self.used["annealing"] = None
        moves = int(effort * (_LEAST_MOVES + _MOVES_PER_DAY_WORKED * (lines.shifts != OFF).sum()))
        lines, breaks = self.annealer.improve(lines, breaks, [*held, floor], moves, heat, deadline)
        found = self.incumbent.judge(lines, breaks)
        if not found.lawful and self.best.lawful and not self.reaches(held, math.inf):
            found = self.incumbent.judge(mended(self.model, self.packed, lines))
        self.incumbent.offer(found)
        self.cut_short |= self.annealer.was_hurried
