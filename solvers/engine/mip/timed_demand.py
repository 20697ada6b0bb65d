"""One role's needs and windowed work as a few exact inequalities.

Time is cut into segments at every moment at which cover or demand can change. A need is a row for its
segment. Work has no variables of its own: it can all be done if and only if every stretch of time has the
spare hours for the jobs whose windows lie inside it (Hall's condition). Those rows are knapsacks over the
counts, which HiGHS cuts and rounds far better than a flow of work through the segments.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from solvers.engine.mip.program import NONE
from solvers.engine.model import Model
from solvers.model import Problem, Role, Shift
from solvers.rules.forms import Integers, Numbers

Span = tuple[int, int]


@dataclass(frozen=True, eq=False)
class TimedDemand:
    """`matrix @ x ≥ least`, where x is the count of each cell, then the break starts, then the shortages."""

    matrix: sparse.coo_array
    least: Numbers
    cells: Integers  # (day, name) of each count
    shifts: tuple[Shift, ...]  # of each cell, as it gives cover
    hours_on_duty: Numbers  # of each cell
    breaks: dict[tuple[int, int], Integers]  # (cell, which break): the column of each start, or NONE
    most_short: Numbers
    short_hours: Numbers  # that a unit of each shortage stands for
    short_from: Integers  # the minute at which each shortage begins
    hours: float  # of demand, less those that standing shifts are on duty
    timeline: "Timeline"
    lacking: Numbers  # people needed in each segment, less standing shifts
    jobs: dict[Span, float]  # hours of work by window


_BUILT: WeakKeyDictionary[Model, dict[int, TimedDemand]] = WeakKeyDictionary()


def timed_demands(model: Model) -> dict[int, TimedDemand]:
    """The timed demand of each role that has needs or work."""
    if model not in _BUILT:
        named = {need.role for need in model.problem.needs} | {job.role for job in model.problem.work}
        _BUILT[model] = {
            role: _demand_of(model, role) for role, name in enumerate(model.roles) if name in named
        }
    return _BUILT[model]


class Timeline:
    """Time cut into segments at the given moments. With a period it is a circle."""

    def __init__(self, period: int, moments: Iterable[int]) -> None:
        self.period = period
        cuts = np.fromiter(moments, np.int64)
        self.cuts = cuts = np.unique(np.append(cuts % period, [0, period]) if period else cuts)
        self.hours = np.diff(cuts) / 60
        self._index = {cut: index for index, cut in enumerate(cuts.tolist())}

    def position(self, moment: int) -> int:
        laps, rest = divmod(moment, self.period) if self.period else (0, moment)
        return self._index[rest] + laps * len(self.hours)

    def incidence(self, spans: Sequence[Span]) -> sparse.csr_array:
        """spans × segments: how often each span passes through each segment."""
        ends = np.array([[self.position(moment) for moment in span] for span in spans], dtype=np.int64)
        first, last = ends.reshape(-1, 2).T
        rows = np.repeat(np.arange(len(spans)), last - first)
        segments = np.arange(len(rows)) + np.repeat(last - np.cumsum(last - first), last - first)
        entries = (np.ones(len(rows)), (rows, segments % max(1, len(self.hours))))
        return sparse.csr_array(entries, shape=(len(spans), len(self.hours)))


def _stretches(windows: Sequence[Span], period: int) -> Iterator[tuple[Span, list[int]]]:
    """Each stretch that a chain of overlapping windows fills, and the windows inside it."""
    laps = (0, period) if period else (0,)
    ordered = sorted(
        (start + lap, end + lap, job) for lap in laps for job, (start, end) in enumerate(windows)
    )

    def chain(first: int, latest: float) -> list[tuple[int, int, int]]:
        linked, reach = [], ordered[first][0] + 1
        for index in range(first, len(ordered)):
            if ordered[index][0] >= reach:
                break
            if ordered[index][1] <= latest:
                linked.append(ordered[index])
                reach = max(reach, ordered[index][1])
        return linked

    for first, (start, _, _) in enumerate(ordered[: len(windows)]):
        if first and ordered[first - 1][0] == start:
            continue
        for end in sorted({window[1] for window in chain(first, start + period if period else np.inf)}):
            inside = chain(first, end)
            if any(window[1] == end for window in inside):
                yield (start, end), [window[2] for window in inside]
    if period and windows:
        yield (0, period), list(range(len(windows)))


def _demand_of(model: Model, role: int) -> TimedDemand:
    problem, name = model.problem, model.roles[role]
    period = problem.calendar.midnights[-1] if problem.calendar.cyclic else 0
    levels = [((need.start, need.end), need.required) for need in problem.needs if need.role == name]
    for given in problem.standing:
        if given.role == name:
            levels.append(((given.shift.start, given.shift.end), -1.0))
            pauses = zip(given.break_starts, _as_cover(problem, name, given.shift).breaks, strict=True)
            levels += [((start, start + pause.minutes), 1.0) for start, pause in pauses if pause.minutes]
    minutes: dict[Span, float] = defaultdict(float)
    for job in problem.work:
        if job.role == name:
            start = job.start % period if period else job.start
            minutes[start, start + min(job.end - job.start, period or job.end - job.start)] += job.minutes
    cells = tuple(map(tuple, np.argwhere(model.capacity[:, :, role] > 0).tolist()))
    shifts = tuple(_as_cover(problem, name, model.grid.shifts[cell[0], cell[1]]) for cell in cells)
    return _build(period, tuple(levels), tuple(minutes.items()), cells, shifts)


def _as_cover(problem: Problem, role: Role, shift: Shift) -> Shift:
    """The shift with no length to the breaks that may go unrelieved, so that they need no variables."""
    breaks = tuple(
        replace(pause, minutes=0, starts=(shift.start,) * len(pause.starts))
        if problem.may_leave_post(role, shift, pause)
        else pause
        for pause in shift.breaks
    )
    return shift if breaks == shift.breaks else replace(shift, breaks=breaks)


@lru_cache(maxsize=8)  # a plan's solves follow each other, and have the same demand
def _build(
    period: int,
    levels: tuple[tuple[Span, float], ...],
    work: tuple[tuple[Span, float], ...],
    cells: tuple[tuple[int, ...], ...],
    shifts: tuple[Shift, ...],
) -> TimedDemand:
    """`levels` are in people, `work` is in minutes, and `shifts` holds that of each cell."""
    minutes = dict(work)
    work_hours = np.array(list(minutes.values()), dtype=np.float64) / 60
    on_site = [(shift.start, shift.end) for shift in shifts]
    away = [(at, at + pause.minutes) for shift in shifts for pause in shift.breaks for at in pause.starts]
    spans = (*(span for span, _ in levels), *minutes, *on_site, *away)
    timeline = Timeline(period, (moment for span in spans for moment in span))

    lacking = np.array([level for _, level in levels]) @ timeline.incidence([span for span, _ in levels])
    needed = np.flatnonzero(lacking > 1e-9)
    at_needs = sparse.eye_array(len(lacking), format="csr")[needed]
    stretches = list(_stretches(list(minutes), period))
    over_stretches = timeline.incidence([span for span, _ in stretches]) * timeline.hours
    tests = sparse.vstack([at_needs, over_stretches], format="csr")
    jobs_in = np.zeros((tests.shape[0], len(minutes)))
    for row, (_, jobs) in enumerate(stretches, len(needed)):
        jobs_in[row, jobs] = 1.0
    taken = (tests @ timeline.incidence(away).T).tocsc()

    kept: list[int] = []
    breaks, first = {}, 0
    for cell, shift in enumerate(shifts):
        for index, pause in enumerate(shift.breaks):
            useful = _best_starts(taken, first, len(pause.starts))
            breaks[cell, index] = np.full(len(pause.starts), NONE)
            breaks[cell, index][useful] = len(cells) + len(kept) + np.arange(len(useful))
            kept += [first + start for start in useful]
            first += len(pause.starts)
    columns = [
        tests @ timeline.incidence(on_site).T,
        -taken[:, kept],
        tests[:, needed],
        sparse.csr_array(jobs_in),
    ]
    return TimedDemand(
        sparse.hstack(columns, format="coo"),
        tests @ lacking + jobs_in @ work_hours,
        np.array(cells, dtype=np.int64).reshape(-1, 2),
        shifts,
        np.array([(s.end - s.start - sum(pause.minutes for pause in s.breaks)) / 60 for s in shifts]),
        breaks,
        np.append(lacking[needed], work_hours),
        np.append(timeline.hours[needed], np.ones(len(work_hours))),
        np.array([*timeline.cuts[needed], *(start for start, _ in minutes)], dtype=np.int64),
        float(lacking @ timeline.hours + work_hours.sum()),
        timeline,
        lacking,
        {window: size / 60 for window, size in minutes.items()},
    )


def _best_starts(taken: sparse.csc_array, first: int, count: int) -> list[int]:
    """The starts of a break that no other beats in every row. Of equal ones, that nearest the middle."""
    ends = taken.indptr[first : first + count + 1]
    rows, row_of = np.unique(taken.indices[ends[0] : ends[-1]], return_inverse=True)
    lost = np.zeros((count, len(rows)))
    lost[np.repeat(np.arange(count), np.diff(ends)), row_of] = taken.data[ends[0] : ends[-1]]
    best: list[int] = []
    sums, is_no_worse = (
        lost.sum(axis=1).round(9).tolist(),
        np.all(lost[:, None] <= lost + 1e-9, axis=2).tolist(),
    )
    for start in sorted(range(count), key=lambda each: (sums[each], abs(each - count // 2))):
        if not any(is_no_worse[other][start] for other in best):
            best.append(start)
    return best
