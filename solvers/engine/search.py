"""Runs the stages of the goals in order, and picks for each the methods that suit the problem's structure."""

import itertools
import math
import time
from collections.abc import Iterable, Iterator

from schemas.errors import ContradictionError, InnshiftError
from solvers.engine import columns
from solvers.engine.methods import Effort, Held, Methods
from solvers.engine.model import Model, Profile
from solvers.problem import Roster, Stage
from solvers.rules.forms import Balance, Quota

# Sizes, in cells that people could work.
_TINY = 300  # the exact model settles every stage, whatever the gap
_SMALL = 1500  # the exact model is worth a try
_LARGE = 12_000  # whole counts are too slow
_HUGE = 100_000  # so is the linear relaxation

_FINE_GAP = 0.01


def _people_differ(model: Model) -> bool:
    return not model.has_posts and 3 * len(model.groups) > len(model.profiles)


def _cells(profiles: Iterable[Profile]) -> int:
    return sum(int(profile.allowed.sum()) for profile in profiles)


def begins_with_columns(model: Model) -> bool:
    """Column generation needs no lawful start, which on a long horizon is the slowest thing to find."""
    problem = model.problem
    is_by_shift = not (problem.needs or problem.work or problem.last_decisive_stage)
    suits = _people_differ(model) and is_by_shift and _cells(model.profiles) > _TINY
    return suits and columns.supports(model, problem.goals[0], ())


class Search:
    def __init__(self, model: Model, start: Roster, effort: Effort) -> None:
        self.model, self.effort = model, effort
        self.decisive = model.problem.last_decisive_stage
        self.cells = _cells(model.profiles)
        self.group_cells = _cells(model.profiles[members[0]] for members in model.groups)
        self.people_differ = _people_differ(model)
        self.gap = effort.gap if self.cells > _TINY else 0.0
        lines, found, goals = model.lines_of(start), None, model.problem.goals
        if self.people_differ and self.group_cells > _LARGE and effort.threads > 1:
            # On a new machine the kernels compile on the spare core, while the other methods run.
            columns.warm_up()
        if begins_with_columns(model):
            found = columns.improve(
                model,
                goals[0],
                (),
                lines,
                self._share(0),
                seed=effort.seed,
                threads=effort.threads,
                gap=self.gap,
                patience=150 if self.gap or self.cells < 700 else math.inf,
            )
        self.methods = Methods(model, found.lines if found else lines, effort)
        if found and found.lines is lines:
            # It could not begin, as its kernels are still compiling. Annealing does most in the time left.
            self.methods.cut_short = True
            self.methods.deadline = min(max(effort.deadline, time.monotonic() + 1), effort.last_moment)
            self.methods.anneal((), 16, 0.4)
        elif found:
            self.methods.used["column generation"] = None
            self.methods.cut_short = found.cut_short
            self.methods.incumbent.prove((), found.bound)

    def _share(self, stage: int) -> float:
        """When a stage must end, so that the later ones have some time."""
        now = time.monotonic()
        share = 0.5 if stage < self.decisive else 0.85 if stage + 1 < len(self.model.problem.goals) else 1.0
        return now + share * (self.effort.deadline - now)

    def run(self) -> tuple[Stage, ...]:
        methods, incumbent = self.methods, self.methods.incumbent
        stages = range(len(self.model.problem.goals))
        settled = all(incumbent.is_within(stage, self.gap) for stage in range(self.decisive + 1))
        if not settled and self.group_cells <= _HUGE and not methods.used:
            methods.deadline = self._share(0)
            by_counts = self.model.has_posts and self.group_cells <= _LARGE
            methods.first_roster(self.model.problem.main_stage, self.gap, by_counts=by_counts)
        for stage in stages:
            methods.deadline = self._share(stage)
            steps = self._decide(stage) if stage <= self.decisive else self._break_ties(stage)
            for gap in steps:
                if incumbent.is_within(stage, gap) or methods.is_impossible or methods.out_of_time():
                    break
        if not incumbent.best.lawful:
            raise self._no_roster()
        values = incumbent.best.values
        proven = [incumbent.is_within(stage, 0.0) for stage in stages]
        return tuple(
            Stage(values[stage], values[stage] if proven[stage] else incumbent.bound(stage), proven[stage])
            for stage in stages
        )

    def _held(self, stage: int) -> Held:
        return self.methods.best.values[:stage]

    def _decide(self, stage: int) -> Iterator[float]:
        """Yields, before each step, the gap at which the step is not worth taking."""
        methods, gap = self.methods, self.gap
        # An earlier stage outranks the cost, so no part of it is given away.
        is_main = stage == self.model.problem.main_stage
        near = gap if is_main or stage == self.decisive else 0.0
        most = 3 if is_main or self.cells <= _TINY else 2 if stage < self.model.problem.main_stage else 1
        rounds = range(most) if self.effort.gap else itertools.count()
        # Only annealing and small exact models are quick enough to chase a gap finer than this.
        enough = max(2 * near, _FINE_GAP) if near else 0.0
        counted = self.group_cells > _LARGE
        yield enough if self.model.has_posts else near
        if self.group_cells <= (_LARGE if self.people_differ and not stage else _HUGE):
            methods.linear(self._held(stage))
        for round_ in rounds:
            effort, before = 2 ** min(round_, 6), methods.best
            yield enough if round_ or self.model.has_posts else near
            if self.cells <= _TINY:
                methods.exact(self._held(stage), 1000 * effort**2, 0.0)
                continue
            if is_main and (round_ or self.group_cells > _LARGE):
                methods.anneal(self._held(stage), 4 * effort if self.group_cells > _LARGE else effort, 0.4)
            else:
                methods.anneal(self._held(stage), effort, 0.1)
            nodes = 1 + 50 * round_ * effort
            if not counted:
                yield enough
                counted = methods.counts(self._held(stage), nodes, near / 2, whole=self.model.has_posts)
            if self.people_differ and (round_ or self.group_cells > _LARGE):
                yield enough
                methods.columns(self._held(stage), 5 * effort, enough)
            yield 2 * near if self.cells <= _SMALL else enough
            if self._exact_size(stage) <= _SMALL * effort:
                methods.exact(self._held(stage), nodes, near)
            for _ in range(2 * round_ * effort):
                yield enough
                methods.neighbourhood(self._held(stage))
            if self.effort.gap and round_ and before.lawful and not methods.best.beats(before):
                return

    def _break_ties(self, stage: int) -> Iterator[float]:
        methods, gap = self.methods, self.gap
        yield gap
        if self.cells > _TINY and self.model.has_posts:
            methods.counts(self._held(stage), 1, gap, fixed=self.group_cells > _TINY)
            yield gap
        elif methods.balances_bind(self._held(stage)) or self.cells > _TINY:
            methods.anneal(self._held(stage), 1.0 if gap else 4.0, 0.1)
            yield gap
            if methods.balances_bind(self._held(stage)):
                # Fairness weighs far less than the rest, so it is only felt in the cold.
                methods.anneal(self._held(stage), 0.5, 0.003)
                yield gap
        if self.cells <= (_TINY // 3 if self.effort.gap and not self.model.has_posts else _TINY):
            methods.exact(self._held(stage), 20 if self.effort.gap else 2000, 0.0)

    def _exact_size(self, stage: int) -> int:
        """Cells of the exact model, an arc of a flow counting as one."""
        size, balances = 0, self.methods.balances_bind(self._held(stage))
        for members in self.model.groups:
            layers = None if balances else self.methods.graph(members)
            cells = len(members) * int(self.model.profiles[members[0]].allowed.sum())
            size += cells if layers is None else sum(int((layer.target >= 0).sum()) for layer in layers)
        return size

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
