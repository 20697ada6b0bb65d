"""Who is on duty against what is needed, at every moment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.checker.windowed_work import TOLERANCE, place_work
from solvers.model import Duty, Problem, Role, Roster, ShiftNeed, Work

People = NDArray[np.float64]
Span = tuple[int, int, float]


@dataclass(frozen=True, slots=True)
class Gap:
    """Uncovered demand: a stretch of a `Need`, the window of some `Work`, or the span of a named shift."""

    start: int
    end: int
    hours: float
    work: Work | None = None
    shift_need: ShiftNeed | None = None


@dataclass(frozen=True, eq=False)
class Cover:
    """One role's people in each piece of time between `edges`. Work left undone is spread over its window."""

    edges: NDArray[np.int64]
    required: People
    on_duty: People
    short: People
    gaps: tuple[Gap, ...]
    shortage: float  # the goal's value
    surplus: float

    @property
    def idle(self) -> People:
        return np.maximum(self.on_duty - (self.required - self.short), 0)

    @property
    def short_hours(self) -> float:
        return float(self.short @ np.diff(self.edges)) / 60

    def hours(self, people: People, slot_edges: ArrayLike) -> People:
        """The hours of one of this cover's profiles in each slot between `slot_edges`."""
        so_far = np.concatenate([[0], np.cumsum(people * np.diff(self.edges))])
        in_slots: People = np.diff(np.interp(np.asarray(slot_edges), self.edges, so_far)) / 60
        return in_slots.round(9)


def break_spans(duty: Duty) -> list[tuple[int, int]]:
    """When the person is on a break. A break whose time is unknown is taken in the middle of its window."""
    shift, spans = duty.shift, []
    for number, pause in enumerate(shift.breaks):
        if number < len(duty.break_starts):
            start = duty.break_starts[number]
        elif pause.starts:
            start = pause.starts[len(pause.starts) // 2]
        else:
            start = (shift.start + shift.end - pause.minutes) // 2
        spans.append((start, start + pause.minutes))
    return sorted(spans)


def _duty_spans(roster: Iterable[Duty]) -> Iterator[Span]:
    """The stretches on duty between breaks. Many people share each, so it is given once with their number."""
    alike: dict[tuple[int, tuple[int, ...]], list[Duty]] = defaultdict(list)
    for duty in roster:
        alike[id(duty.shift), duty.break_starts].append(duty)
    for duties in alike.values():
        since, end = duties[0].shift.start, duties[0].shift.end
        for leaves, returns in (*break_spans(duties[0]), (end, end)):
            if min(leaves, end) > since:
                yield since, min(leaves, end), len(duties)
            since = max(since, returns)


def wrapped(problem: Problem, start: int, end: int) -> list[tuple[int, int]]:
    """The span itself, or in a cyclic problem its parts within the planned days."""
    if not problem.calendar.cyclic:
        return [(start, end)]
    lap = problem.calendar.midnights[-1]
    laps = range(start // lap, (end - 1) // lap + 1)
    return [(max(start - n * lap, 0), min(end - n * lap, lap)) for n in laps]


class _Timeline:
    """Time cut into pieces wherever anything starts or ends."""

    def __init__(self, problem: Problem, spans: Iterable[Span]) -> None:
        self.problem = problem
        times = {time for start, end, _ in spans for part in wrapped(problem, start, end) for time in part}
        self.edges = np.array(sorted(times.union(problem.calendar.midnights)), dtype=np.int64)
        self.minutes = np.diff(self.edges)
        self._piece = {time: number for number, time in enumerate(self.edges.tolist())}

    def people(self, spans: Iterable[Span]) -> People:
        steps = [0.0] * len(self.edges)
        for start, end, people in spans:
            for first, last in wrapped(self.problem, start, end):
                steps[self._piece[first]] += people
                steps[self._piece[last]] -= people
        return np.round(np.cumsum(steps)[:-1], 10)

    def window(self, start: int, end: int) -> NDArray[np.intp]:
        parts = wrapped(self.problem, start, end)
        if len(parts) == 1:
            return np.arange(self._piece[parts[0][0]], self._piece[parts[0][1]])
        pieces = (n for first, last in parts for n in range(self._piece[first], self._piece[last]))
        return np.array(list(dict.fromkeys(pieces)), dtype=np.intp)


def _shift_spans(problem: Problem, needs: Sequence[ShiftNeed]) -> list[Span]:
    """The time of each need's shift, or its whole day if there is no such shift."""
    shifts = sorted(problem.shifts, key=lambda shift: shift.is_open_to(needs[0].role)) if needs else ()
    times = {(s.day, s.name): (s.start, s.end) for s in shifts}  # two places may use one name
    whole_day = problem.calendar.midnights
    return [
        (*times.get((n.day, n.shift), (whole_day[n.day], whole_day[n.day + 1])), n.required) for n in needs
    ]


def cover_of_role(problem: Problem, role: Role, roster: Sequence[Duty]) -> Cover:
    """One role's cover against its demand.

    `roster` holds all the duties in that role, the standing ones too.
    """
    present_spans = list(_duty_spans(roster))
    needs = [(need.start, need.end, need.required) for need in problem.needs if need.role == role]
    jobs = [work for work in problem.work if work.role == role and work.minutes > 0]
    shift_needs = [need for need in problem.shift_needs if need.role == role]
    named = _shift_spans(problem, shift_needs)
    line = _Timeline(problem, [*present_spans, *needs, *named, *((job.start, job.end, 0.0) for job in jobs)])

    on_duty, required = line.people(present_spans), line.people(needs)
    short = np.maximum(required - on_duty, 0)
    edges, minutes = line.edges.tolist(), line.minutes
    gaps = [Gap(edges[n], edges[n + 1], float(short[n] * minutes[n]) / 60) for n in np.flatnonzero(short)]

    windows = [(line.window(job.start, job.end), job.minutes) for job in jobs]
    placed = place_work(windows, np.maximum(on_duty - required, 0) * minutes)
    for job, (window, _), done in zip(jobs, windows, placed, strict=True):
        required[window] += done / minutes[window]
        if (undone := job.minutes - float(done.sum())) > TOLERANCE:
            gaps.append(Gap(job.start, job.end, undone / 60, work=job))
            required[window] += undone / max(minutes[window].sum(), 1)
            short[window] += undone / max(minutes[window].sum(), 1)
    shortage, surplus = sum(gap.hours for gap in gaps), 0.0
    if jobs or any(people > 0 for _, _, people in needs):
        surplus = float((on_duty - required + short) @ minutes) / 60

    shifts = (one.shift for one in roster) if shift_needs else ()
    present = Counter((shift.day, name) for shift in shifts for name in {shift.name, shift.base})
    lacking = []
    for need, (start, end, _) in zip(shift_needs, named, strict=True):
        missing = need.required - present[need.day, need.shift]
        shortage += max(missing, 0) * need.short_weight
        surplus += max(-missing, 0) * need.surplus_weight
        if missing > 0:
            lacking.append((start, end, missing))
            gaps.append(Gap(start, end, missing * (end - start) / 60, shift_need=need))
    required, short = required + line.people(named), short + line.people(lacking)
    return Cover(line.edges, required, on_duty, short, tuple(gaps), shortage, surplus)


def cover_by_role(problem: Problem, roster: Roster) -> dict[Role, Cover]:
    demand = [item.role for items in (problem.needs, problem.work, problem.shift_needs) for item in items]
    by_role: dict[Role, list[Duty]] = {role: [] for role in demand}
    for duty in (*problem.standing, *roster):
        by_role.setdefault(duty.role, []).append(duty)
    return {role: cover_of_role(problem, role, duties) for role, duties in by_role.items()}
