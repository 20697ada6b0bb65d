"""Times for the breaks that a solve leaves out: where someone can relieve them, or else the quietest."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from schemas.horizon import MINUTES_PER_DAY
from solvers.model import Problem, Role, Roster
from solvers.rules.forms import Integers, Numbers

_PASSES = 2  # the second moves the first breaks out of the way of the later ones


def at_quiet_times(problem: Problem, roster: Roster) -> Roster:
    """The roster with a time chosen for each break that may go unrelieved. Its shortage stays the same."""
    movable = defaultdict(list)
    for index, one in enumerate(roster):
        for number, pause in enumerate(one.shift.breaks):
            if len(pause.starts) > 1 and problem.may_leave_post(one.role, one.shift, pause):
                movable[one.role].append((index, number, pause))
    if not movable:
        return roster
    starts = [list(one.break_starts) for one in roster]
    for role, breaks in movable.items():
        clock = _RoleByMinute(problem, role, roster)
        breaks.sort(key=lambda each: (len(each[2].starts), each[2].starts))
        for index, number, pause in breaks:
            clock.spare[clock.minutes([starts[index][number]], pause.minutes)] += 1
        for is_placed in map(bool, range(_PASSES)):
            for index, number, pause in breaks:
                clock.spare[clock.minutes([starts[index][number]], pause.minutes)] += is_placed
                starts[index][number] = clock.best_start(pause.starts, pause.minutes)
                clock.spare[clock.minutes([starts[index][number]], pause.minutes)] -= 1
    return tuple(replace(one, break_starts=tuple(own)) for one, own in zip(roster, starts, strict=True))


class _RoleByMinute:
    """One role's spare people, windowed work and load in each minute."""

    def __init__(self, problem: Problem, role: Role, roster: Roster) -> None:
        # Without a cycle, there is room for the nights that run over either end.
        self.lap = problem.calendar.midnights[-1] + (0 if problem.calendar.cyclic else 4 * MINUTES_PER_DAY)
        duties = [one for one in (*problem.standing, *roster) if one.role == role]
        needed = self._people((n.start, n.end, n.required) for n in problem.needs if n.role == role)
        self.spare = self._people((one.shift.start, one.shift.end, 1) for one in duties) - needed
        self.spare -= self._people(
            (at, at + pause.minutes, 1)
            for one in duties
            for pause, at in zip(one.shift.breaks, one.break_starts, strict=False)
        )
        jobs = (job for job in problem.work if job.role == role and job.end > job.start)
        self.work = self._people((job.start, job.end, job.minutes / (job.end - job.start)) for job in jobs)
        loads = (n for n in problem.loads if n.role == role and n.end <= self.lap)
        self.load = needed + self._people((n.start, n.end, n.required) for n in loads)

    def _people(self, spans: Iterable[tuple[int, int, float]]) -> Numbers:
        people = np.zeros(self.lap)
        for start, end, number in spans:
            people[np.arange(start, end) % self.lap] += number
        return people

    def minutes(self, starts: Iterable[int], length: int) -> Integers:
        """starts × the minutes of a break."""
        return (np.fromiter(starts, np.int64)[:, None] + np.arange(length)) % self.lap

    def best_start(self, starts: tuple[int, ...], length: int) -> int:
        away = self.minutes(starts, length)
        costs = (np.clip(1 - self.spare[away], 0, 1), self.work[away], self.load[away], -self.spare[away])
        from_the_middle = np.abs(np.arange(len(starts)) - len(starts) // 2)
        order = np.lexsort((from_the_middle, *(each.sum(axis=1).round(6) for each in costs[::-1])))
        return starts[int(order[0])]
