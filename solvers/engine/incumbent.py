"""The best roster so far, judged by the goals in their order, and what is proven about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.engine.mip.cover import BreakKey, Settled, settle
from solvers.engine.mip.program import slack
from solvers.engine.model import Lines, Model
from solvers.engine.scoring import Packed, team_score
from solvers.model import Duty, Roster, StageResult
from solvers.model.goals import SHORTAGE, SURPLUS
from solvers.rules.forms import OFF, Integers


@dataclass(frozen=True)
class Candidate:
    lines: Lines
    breaks: dict[BreakKey, Integers]
    breach: float  # of hard rules
    values: tuple[float, ...]  # of each stage

    @property
    def lawful(self) -> bool:
        return self.breach <= 1e-6

    def reaches(self, limits: Sequence[float]) -> bool:
        """Whether it is lawful, and within the limits of the first stages."""
        pairs = zip(self.values, limits, strict=False)
        return self.lawful and all(own <= limit + 10 * slack(limit) for own, limit in pairs)

    def beats(self, other: "Candidate") -> bool:
        for mine, theirs in zip((self.breach, *self.values), (other.breach, *other.values), strict=True):
            if abs(mine - theirs) > slack(theirs):
                return mine < theirs
        return False


class Incumbent:
    def __init__(self, model: Model, packed: Packed, lines: Lines, kept: int = 0) -> None:
        """In the first `kept` stages, nothing counts as better than `lines`."""
        self.model, self.packed = model, packed
        self._settled: dict[bytes, Settled] = {}
        self._bounds: list[tuple[tuple[float, ...], float]] = []
        self.floors = np.zeros(len(model.problem.goals))
        self.best = self.judge(lines)
        self.floors[:kept] = self.best.values[:kept]

    def prove(self, ceilings: Sequence[float], bound: float) -> None:
        """Notes that no roster within these values of the first stages is below `bound` in the next."""
        if math.isfinite(bound):
            self._bounds.append((tuple(ceilings), bound))

    def bound_at(self, held: Sequence[float]) -> float:
        """The best bound on the next stage, for rosters within these values. No goal is negative."""
        valid = (
            bound
            for ceilings, bound in self._bounds
            if len(ceilings) == len(held)
            and all(value <= ceiling + slack(ceiling) for value, ceiling in zip(held, ceilings, strict=True))
        )
        return max([float(self.floors[len(held)]), *valid])

    def stages(self) -> list[StageResult]:
        values, results = self.best.values, []
        for stage, value in enumerate(values):
            bound = self.bound_at(values[:stage])
            is_proven = self.best.reaches([*values[:stage], bound])
            results.append(StageResult(value, value if is_proven else bound, is_proven))
        return results

    def judge(self, lines: Lines, breaks: dict[BreakKey, Integers] | None = None) -> Candidate:
        """Scores lines. `breaks` is a known placing for their counts, which saves the search for one."""
        counts = self.model.counts(lines)
        key = counts.tobytes()
        settled = self._settled.get(key)
        if settled is None or (breaks and settled.shortage > 1e-9):
            fresh = settle(self.model, counts, breaks)
            settled = fresh if settled is None or fresh.shortage < settled.shortage else settled
            if len(self._settled) > 50:
                self._settled.clear()
            self._settled[key] = settled
        score = team_score(self.packed, lines)
        score[self.model.goals.index(SHORTAGE)] += settled.shortage
        score[self.model.goals.index(SURPLUS)] += settled.surplus
        values = np.maximum(self.model.stage_weights @ score[:-1], self.floors)
        return Candidate(lines, settled.breaks, float(score[-1]), tuple(values.tolist()))

    def offer(self, candidate: Candidate) -> bool:
        """Keeps the candidate unless it is worse, and says whether it is better."""
        better = candidate.beats(self.best)
        if not self.best.beats(candidate):
            self.best = candidate
        return better

    def roster(self) -> Roster:
        model, lines = self.model, self.best.lines
        waiting = {
            key: np.repeat(np.arange(len(each)), each).tolist() for key, each in self.best.breaks.items()
        }
        roster, whose = [], dict[int, int]()
        for members in model.groups:  # of people who are alike, the first are those who work
            idle_last = sorted(members, key=lambda member: bool((lines.shifts[member] == OFF).all()))
            whose |= dict(zip(idle_last, members, strict=True))
        for person, day in np.argwhere(lines.shifts != OFF).tolist():
            name, role = int(lines.shifts[person, day]), int(lines.roles[person, day])
            shift, starts = model.grid.shifts[day, name], []
            for index, pause in enumerate(shift.breaks):
                places = waiting.get((day, name, role, index))
                starts.append(pause.starts[places.pop() if places else len(pause.starts) // 2])
            who = model.problem.people[whose[person]].id
            roster.append(Duty(who, model.roles[role], shift, tuple(starts)))
        return tuple(roster)
