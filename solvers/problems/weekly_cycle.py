"""The planned days as a cycle of whole weeks, which is how posts are rostered.

Posts have no past, so the planned days wrap round: from a Wednesday, the last Monday and Tuesday complete the
first week. With demand that is the same every week, every weekday then gives the very same problem.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

from schemas.horizon import MINUTES_PER_DAY
from solvers.model import Calendar, Duty, Need, Problem, Role, Roster
from solvers.problems.overnight_cover import still_on_duty


def cycle_needs(needs: Sequence[Need], last_night: Roster, role: Role, lap: int, opens: int) -> list[Need]:
    """A role's needs on a cycle of `lap` minutes, whose first shift starts at the minute `opens`.

    The cycle's last night stands in for the real one, so until `opens` it meets the morning that follows it.
    After that, the real last night's cover counts only where that morning has no such need.
    """
    people = _by_minute(needs, role, lap + MINUTES_PER_DAY)
    present = [
        Need(role, max(one.shift.start, 0), one.shift.end, 1) for one in last_night if one.role == role
    ]
    first, following = people[:MINUTES_PER_DAY], people[lap:]
    first[:] = np.maximum(first - _by_minute(present, role, len(first)), np.minimum(first, following))
    first[:opens] = following[:opens]
    return _as_needs(role, people[:lap])


def _by_minute(needs: Iterable[Need], role: Role, minutes: int) -> NDArray[np.float64]:
    people = np.zeros(minutes)
    for need in (need for need in needs if need.role == role):
        people[need.start : need.end] += need.required
    return people


def _as_needs(role: Role, people: NDArray[np.float64]) -> list[Need]:
    edges = [0, *(np.flatnonzero(np.diff(people)) + 1).tolist(), len(people)]
    return [
        Need(role, start, end, float(people[start])) for start, end in pairwise(edges) if people[start] > 0
    ]


def night_before(last_night: Roster, roster: Roster, calendar: Calendar) -> Roster:
    """Who covers a cycle's first morning: the real last night or the cycle's, whichever stays longer."""
    lap = calendar.midnights[-1]
    wrapped = still_on_duty(_moved(one, -calendar.days, -lap) for one in roster if one.shift.end > lap)
    cover: list[Duty] = []
    for role in dict.fromkeys(one.role for one in (*last_night, *wrapped)):
        real, own = ([one for one in each if one.role == role] for each in (last_night, wrapped))
        pairs = zip_longest(*(sorted(each, key=_end, reverse=True) for each in (real, own)))
        cover += [max(filter(None, pair), key=_end) for pair in pairs]
    return tuple(cover)


def _end(duty: Duty) -> int:
    return duty.shift.end


def _moved(duty: Duty, days: int, minutes: int) -> Duty:
    starts = tuple(start + minutes for start in duty.break_starts)
    return Duty(duty.person, duty.role, duty.shift.moved(days, minutes), starts)


def _turn(calendar: Calendar, first: int, is_before: bool) -> tuple[int, int]:
    """The days and minutes by which something moves when the cycle is made to begin on the day `first`."""
    return calendar.days * is_before - first, calendar.midnights[-1] * is_before - calendar.midnights[first]


def turned_roster(roster: Roster, calendar: Calendar, first: int) -> Roster:
    """The roster on the same cycle, begun on the day `first`."""
    return tuple(_moved(one, *_turn(calendar, first, one.shift.day < first)) for one in roster)


def turned(problem: Problem, first: int) -> Problem:
    """The same cycle of posts, begun on the day `first`, with everything in the order of its new time."""
    calendar, lap, cut = problem.calendar, problem.calendar.midnights[-1], problem.calendar.midnights[first]
    shifts = (s.moved(*_turn(calendar, first, s.day < first)) for s in problem.shifts)
    roles = dict.fromkeys(need.role for need in problem.needs)
    people = {role: np.roll(_by_minute(problem.needs, role, lap), -cut) for role in roles}
    work = (
        replace(j, start=(j.start - cut) % lap, end=(j.start - cut) % lap + j.end - j.start)
        for j in problem.work
    )
    named = (replace(need, day=(need.day - first) % calendar.days) for need in problem.shift_needs)
    return replace(
        problem,
        calendar=replace(
            calendar,
            midnights=(*sorted((midnight - cut) % lap for midnight in calendar.midnights[:-1]), lap),
            first_weekday=(calendar.first_weekday + first) % 7,
            unplanned=frozenset((day - first) % calendar.days for day in calendar.unplanned),
        ),
        shifts=tuple(sorted(shifts, key=lambda shift: shift.day)),
        needs=tuple(need for role in roles for need in _as_needs(role, people[role])),
        work=tuple(sorted(work, key=lambda job: (job.start, job.role))),
        shift_needs=tuple(sorted(named, key=lambda need: (need.day, need.role, need.shift))),
        standing=turned_roster(problem.standing, calendar, first),
    )
