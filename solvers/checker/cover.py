"""Who is on duty against what is needed, at every moment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.checker.windowed_work import TOLERANCE, Window, place_work
from solvers.model import Break, Duty, Problem, Role, Roster, Shift, ShiftNeed, Work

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


@dataclass(frozen=True, slots=True)
class UnrelievedBreak:
    """A break in which `hours` of demand go unmet, and count as no shortage."""

    duty: Duty
    pause: Break
    start: int
    hours: float

    def starts_in(self, shift: Shift) -> list[int]:
        """When it could begin, for someone on that shift to relieve it."""
        latest = ((opens, closes - self.pause.minutes) for opens, closes in shift.spans)
        return [at for opens, last in latest for at in self.pause.starts if opens <= at <= last]

    def could_lie_in(self, shift: Shift) -> bool:
        own = self.duty.shift
        return shift.start < own.end and own.start < shift.end and bool(self.starts_in(shift))


@dataclass(frozen=True, eq=False)
class Cover:
    """One role's people in each piece of time between `edges`. Work left undone is spread over its window."""

    problem: Problem
    edges: NDArray[np.int64]
    required: People
    on_duty: People
    idle: People
    short: People
    away: People  # on a break that may go unrelieved
    unrelieved: People  # the demand that those breaks leave unmet, which is not in `short`
    gaps: tuple[Gap, ...]
    shortage: float  # the goal's value
    surplus: float

    @property
    def unrelieved_hours(self) -> float:
        return float(self.unrelieved @ np.diff(self.edges)) / 60

    def unrelieved_breaks(self, roster: Iterable[Duty]) -> Iterator[UnrelievedBreak]:
        """Among some of this role's duties. Breaks at one time share what they leave unmet."""
        if not self.unrelieved.any():
            return
        share = self.unrelieved / np.maximum(self.away, 1)
        for duty in roster:
            for pause, start in _placed_breaks(duty):
                if self.problem.may_leave_post(duty.role, duty.shift, pause):
                    parts = wrapped(self.problem, start, start + pause.minutes)
                    if (hours := sum(float(self.hours(share, part)[0]) for part in parts)) > TOLERANCE:
                        yield UnrelievedBreak(duty, pause, start, hours)

    @property
    def short_hours(self) -> float:
        return float(self.short @ np.diff(self.edges)) / 60

    def hours(self, people: People, slot_edges: ArrayLike) -> People:
        """The hours of one of this cover's profiles in each slot between `slot_edges`."""
        so_far = np.concatenate([[0], np.cumsum(people * np.diff(self.edges))])
        in_slots: People = np.diff(np.interp(np.asarray(slot_edges), self.edges, so_far)) / 60
        return in_slots.round(9)


def _placed_breaks(duty: Duty) -> Iterator[tuple[Break, int]]:
    """Each break and its start. One whose time is unknown is taken in the middle of its window."""
    shift = duty.shift
    for number, pause in enumerate(shift.breaks):
        if number < len(duty.break_starts):
            yield pause, duty.break_starts[number]
        elif pause.starts:
            yield pause, pause.starts[len(pause.starts) // 2]
        else:
            yield pause, (shift.start + shift.end - pause.minutes) // 2


def break_spans(duty: Duty) -> list[tuple[int, int]]:
    """When the person is on a break."""
    return sorted((start, start + pause.minutes) for pause, start in _placed_breaks(duty))


def _duty_spans(problem: Problem, roster: Iterable[Duty]) -> tuple[list[Span], list[Span]]:
    """The stretches on duty between breaks, and the breaks that may go unrelieved.

    Many people share each, so it is given once with their number.
    """
    alike: dict[tuple[int, tuple[int, ...]], list[Duty]] = defaultdict(list)
    for duty in roster:
        alike[id(duty.shift), duty.break_starts].append(duty)
    present, away = list[Span](), list[Span]()
    for duty, *others in alike.values():
        since, end, people = duty.shift.start, duty.shift.end, 1 + len(others)
        for leaves, returns in (*break_spans(duty), (end, end)):
            if min(leaves, end) > since:
                present.append((since, min(leaves, end), people))
            since = max(since, returns)
        away += (
            (start, start + pause.minutes, people)
            for pause, start in _placed_breaks(duty)
            if problem.may_leave_post(duty.role, duty.shift, pause)
        )
    return present, away


def wrapped(problem: Problem, start: int, end: int) -> list[tuple[int, int]]:
    """The span itself, or in a cyclic problem its parts within the planned days."""
    if not problem.calendar.cyclic:
        return [(start, end)]
    lap = problem.calendar.midnights[-1]
    laps = range(start // lap, (end - 1) // lap + 1)
    return [(max(start - n * lap, 0), min(end - n * lap, lap)) for n in laps]


class _Timeline:
    """Time cut into pieces wherever anything starts or ends."""

    def __init__(self, problem: Problem, spans: Sequence[Span]) -> None:
        self.problem = problem
        cuts = {time for part in self._parts(spans) for time in part[:2]}
        times = sorted(cuts.union(problem.calendar.midnights))
        self.edges = np.array(times, dtype=np.int64)
        self.minutes = np.diff(self.edges)
        self._piece = {time: number for number, time in enumerate(times)}

    def _parts(self, spans: Sequence[Span]) -> Sequence[Span]:
        if not self.problem.calendar.cyclic:
            return spans
        return [(*part, people) for start, end, people in spans for part in wrapped(self.problem, start, end)]

    def people(self, spans: Sequence[Span]) -> People:
        steps = np.zeros(len(self.edges))
        for start, end, people in self._parts(spans):
            steps[self._piece[start]] += people
            steps[self._piece[end]] -= people
        return steps.cumsum()[:-1].round(10)

    def window(self, start: int, end: int) -> Window:
        parts = [
            range(self._piece[first], self._piece[last]) for first, last in wrapped(self.problem, start, end)
        ]
        return parts[0] if len(parts) == 1 else list(dict.fromkeys(piece for part in parts for piece in part))


def _shift_spans(problem: Problem, needs: Sequence[ShiftNeed]) -> list[Span]:
    """The time of each need's shift, or its whole day if there is no such shift."""
    shifts = sorted(problem.shifts, key=lambda shift: shift.is_open_to(needs[0].role)) if needs else ()
    times = {(s.day, s.name): (s.start, s.end) for s in shifts}  # two places may use one name
    whole_day = problem.calendar.midnights
    return [
        (*times.get((n.day, n.shift), (whole_day[n.day], whole_day[n.day + 1])), n.required) for n in needs
    ]


def _met(
    line: _Timeline, on_duty: People, needed: People, jobs: Sequence[Work]
) -> tuple[People, People, list[Gap]]:
    """The people required, with the work placed in the spare time; those short; and the gaps."""
    edges, minutes = line.edges.tolist(), line.minutes
    short, spare = np.maximum(needed - on_duty, 0), np.maximum(on_duty - needed, 0) * minutes
    gaps = [Gap(edges[n], edges[n + 1], float(short[n] * minutes[n]) / 60) for n in np.flatnonzero(short)]
    windows = {number: (line.window(job.start, job.end), job.minutes) for number, job in enumerate(jobs)}
    left, undone = place_work(windows, spare.tolist())
    required = needed + (spare - left) / minutes
    for number, job in enumerate(jobs):
        if undone[number] > TOLERANCE:
            gaps.append(Gap(job.start, job.end, undone[number] / 60, work=job))
            window = np.array(windows[number][0], dtype=np.intp)
            lacking = undone[number] / max(minutes[window].sum(), 1)
            required[window] += lacking
            short[window] += lacking
    return required, short, gaps


def _unrelieved(line: _Timeline, spare: People, away: People, minutes: float, gaps: Sequence[Gap]) -> People:
    """The `minutes` that breaks leave unmet, by when. `spare` is of the people not on a break.

    Where a colleague steps in and leaves windowed work undone, that falls on the breaks in its window.
    """
    empty = np.clip(-spare, 0, away)
    if (undone := minutes - float(empty @ line.minutes)) <= TOLERANCE:
        return empty
    relieved, is_in_a_window = away - empty, np.zeros(len(away), dtype=np.bool_)
    for gap in gaps:
        is_in_a_window[list(line.window(gap.start, gap.end))] |= gap.work is not None
    if (relieved * is_in_a_window) @ line.minutes >= undone - TOLERANCE:
        relieved = relieved * is_in_a_window
    return empty + relieved * undone / float(relieved @ line.minutes)


def cover_of_role(problem: Problem, role: Role, roster: Sequence[Duty]) -> Cover:
    """One role's cover against its demand.

    `roster` holds all the duties in that role, the standing ones too.
    """
    present_spans, away_spans = _duty_spans(problem, roster)
    needs = [(need.start, need.end, need.required) for need in problem.needs if need.role == role]
    jobs = [work for work in problem.work if work.role == role and work.minutes > 0]
    shift_needs = [need for need in problem.shift_needs if need.role == role]
    named, windows = _shift_spans(problem, shift_needs), [(job.start, job.end, 0.0) for job in jobs]
    line = _Timeline(problem, [*present_spans, *away_spans, *needs, *named, *windows])

    on_duty, away, needed = line.people(present_spans), line.people(away_spans), line.people(needs)
    required, short, gaps = _met(line, on_duty, needed, jobs)
    met, unrelieved = required - short, np.zeros(len(short))
    if away_spans and gaps:
        # Only what would be short even without those breaks is a shortage.
        unmet, all_gaps = float(short @ line.minutes), gaps
        _, short, gaps = _met(line, on_duty + away, needed, jobs)
        unrelieved = _unrelieved(line, on_duty - needed, away, unmet - float(short @ line.minutes), all_gaps)
    shortage, surplus = sum(gap.hours for gap in gaps), 0.0
    if jobs or any(people > 0 for _, _, people in needs):
        surplus = float((on_duty + away - required + short) @ line.minutes) / 60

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
    asked, unfilled = line.people(named), line.people(lacking)
    required, short = required + asked, short + unfilled
    idle = np.maximum(on_duty - met - asked + unfilled, 0)
    return Cover(
        problem, line.edges, required, on_duty, idle, short, away, unrelieved, tuple(gaps), shortage, surplus
    )


def cover_by_role(problem: Problem, roster: Roster) -> dict[Role, Cover]:
    demand = [item.role for items in (problem.needs, problem.work, problem.shift_needs) for item in items]
    by_role: dict[Role, list[Duty]] = {role: [] for role in demand}
    for duty in (*problem.standing, *roster):
        by_role.setdefault(duty.role, []).append(duty)
    return {role: cover_of_role(problem, role, duties) for role, duties in by_role.items()}
