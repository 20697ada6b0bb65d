"""Demand as rows over the number of people on each day, shift and role.

Every method shares this layer. Breaks are counted per shift and start, never per person, and time is cut
at every moment at which cover or demand can change, so that cover is exact.
"""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.engine.model import Model
from solvers.engine.program import NONE, Program, whole_values
from solvers.problem import SHORTAGE, SURPLUS, Need, Work
from solvers.rules.forms import Flags, Numbers, Wholes

BreakKey = tuple[int, int, int, int]  # day, name, role, which of the shift's breaks


@dataclass(frozen=True)
class Cover:
    counts: Wholes  # days × names × roles: variables, or NONE where nobody can work the cell
    breaks: dict[BreakKey, Wholes]  # for each movable break that affects cover, a variable for each start


@dataclass(frozen=True)
class Settled:
    """The best that given counts can do."""

    shortage: float
    surplus: float
    breaks: dict[BreakKey, Wholes]  # people taking the break at each start


def add_cover(program: Program, model: Model, most: Wholes | None = None, *, integer: bool = True) -> Cover:
    """Adds count variables, each at most `most`, and charges SHORTAGE and SURPLUS on them."""
    most = model.capacity if most is None else most
    cover = Cover(program.variables_where(most > 0, most, integer=integer), {})
    _add_shift_needs(program, model, cover.counts)
    for role, name in enumerate(model.roles):
        needs = [need for need in model.problem.needs if need.role == name and need.required > 0]
        work = [job for job in model.problem.work if job.role == name and job.minutes > 0]
        if needs or work:
            _add_timed_demand(program, model, cover, role, needs, work, integer)
    return cover


def tie_counts(program: Program, cover: Cover, given: Wholes | None = None) -> Wholes:
    """Rows, shaped like the counts, that hold when the people added to them and `given` equal the count."""
    exists = cover.counts != NONE
    rows = np.full(exists.shape, NONE)
    level = 0.0 if given is None else -given[exists]
    rows[exists] = program.new_rows(int(exists.sum()), level, level)
    program.add(rows, cover.counts, -1.0)
    return rows


def settle(model: Model, counts: Wholes, hint: dict[BreakKey, Wholes] | None = None) -> Settled:
    """Places the breaks and the work for fixed counts. `hint` is a placing of the breaks to keep."""
    if not model.problem.needs and not model.problem.work:
        required, cells, short_weight, surplus_weight = _shift_need_table(model, np.arange(counts.size))
        spare = np.where(cells == NONE, 0, counts.ravel()[cells]).sum(axis=1) - required
        return Settled(
            float(np.maximum(-spare, 0) @ short_weight), float(np.maximum(spare, 0) @ surplus_weight), {}
        )
    program = Program()
    program.row(program.variables(1, 0.0, 0.0))  # HiGHS refuses an empty programme
    cover = add_cover(program, model, counts)
    tie_counts(program, cover, counts)
    for key, placed in (hint or {}).items():
        if key in cover.breaks and placed.sum() == counts[key[:3]]:
            program.add(program.new_rows(len(placed), placed, placed), cover.breaks[key])
    outcome = program.solve({SHORTAGE: 1.0, SURPLUS: 1.0}, time.monotonic() + 60, nodes=200)
    if outcome.values is None:
        raise RuntimeError("HiGHS could not place the breaks")
    values = outcome.values
    shortage, surplus = (
        float(costs @ values + constant)
        for costs, constant in (program.objective({goal: 1.0}) for goal in (SHORTAGE, SURPLUS))
    )
    return Settled(shortage, surplus, {key: whole_values(values, each) for key, each in cover.breaks.items()})


def _shift_need_table(model: Model, counts: Wholes) -> tuple[Numbers, Wholes, Numbers, Numbers]:
    """For each shift need: people required, the counts that meet it, and its two weights."""
    needs, counts = model.problem.shift_needs, counts.reshape(model.capacity.shape)
    called = {name: np.flatnonzero(model.grid.called(name)) for name in {need.shift for need in needs}}
    cells = np.full((len(needs), max(map(len, called.values()), default=0)), NONE)
    for index, need in enumerate(needs):
        names = called[need.shift]
        cells[index, : len(names)] = counts[need.day, names, model.roles.index(need.role)]
    terms = np.array([(need.required, need.short_weight, need.surplus_weight) for need in needs], float)
    required, short_weight, surplus_weight = terms.reshape(-1, 3).T
    return required, cells, short_weight, surplus_weight


def _add_shift_needs(program: Program, model: Model, counts: Wholes) -> None:
    required, cells, short_weight, surplus_weight = _shift_need_table(model, counts)
    rows = program.new_rows(len(required), required, required)
    short, surplus = program.variables(len(rows), 0.0, required), program.variables(len(rows))
    program.add(rows[:, None], cells)
    program.add(rows, short)
    program.add(rows, surplus, -1.0)
    program.charge(SHORTAGE, short, short_weight)
    program.charge(SURPLUS, surplus, surplus_weight)


class _Timeline:
    """Time cut into segments at the given moments. In a cyclic problem it is a circle."""

    def __init__(self, model: Model, moments: Iterable[int]) -> None:
        self.period = model.problem.midnights[-1] if model.problem.cyclic else 0
        cuts = np.fromiter(moments, np.int64)
        self.cuts = np.unique(np.append(cuts % self.period, [0, self.period]) if self.period else cuts)
        self.hours = np.diff(self.cuts) / 60
        self._index = {int(cut): index for index, cut in enumerate(self.cuts)}

    def within(self, start: int, end: int) -> Wholes:
        if not self.period:
            return np.arange(self._index[start], self._index[end])
        laps = end // self.period - start // self.period
        count = len(self.hours)
        return (
            np.arange(self._index[start % self.period], self._index[end % self.period] + laps * count) % count
        )


def _add_timed_demand(
    program: Program,
    model: Model,
    cover: Cover,
    role: int,
    needs: Sequence[Need],
    work: Sequence[Work],
    integer: bool,
) -> None:
    """In each segment, on duty + short − work done ≥ required. A job is done in its window, or is short."""
    cells = [(int(day), int(name)) for day, name in np.argwhere(cover.counts[:, :, role] != NONE)]
    shifts = [model.grid.shifts[cell] for cell in cells]
    standing: list[tuple[int, int, int]] = []
    for given in model.problem.standing:
        if given.role == model.roles[role]:
            standing.append((given.shift.start, given.shift.end, 1))
            pauses = zip(given.break_starts, given.shift.breaks, strict=True)
            standing += [(start, start + pause.minutes, -1) for start, pause in pauses]
    spans = [(each.start, each.end) for each in (*needs, *work, *shifts)] + [span[:2] for span in standing]
    spans += [(at, at + pause.minutes) for shift in shifts for pause in shift.breaks for at in pause.starts]
    timeline = _Timeline(model, (moment for span in spans for moment in span))

    required, present = np.zeros(len(timeline.hours)), np.zeros(len(timeline.hours))
    for need in needs:
        np.add.at(required, timeline.within(need.start, need.end), need.required)
    for start, end, people in standing:
        np.add.at(present, timeline.within(start, end), people)
    windows = [np.unique(timeline.within(job.start, job.end)) for job in work]
    lacking = required - present
    matters: Flags = lacking > 0
    for window in windows:
        matters[window] = True
    rows = np.full(len(lacking), NONE)
    rows[matters] = program.new_rows(int(matters.sum()), lacking[matters], math.inf)
    short = program.variables_where(lacking > 0, lacking)
    program.add(rows, short)
    program.charge(SHORTAGE, short, timeline.hours)
    for job, window in zip(work, windows, strict=True):
        doing, undone = program.variables(len(window)), program.variables(1)
        program.add(rows[window], doing, -1.0)
        program.row(
            np.append(doing, undone),
            np.append(timeline.hours[window], 1.0),
            job.minutes / 60,
            job.minutes / 60,
        )
        program.charge(SHORTAGE, undone)

    terms: list[tuple[Wholes, int, float]] = []
    for (day, name), shift in zip(cells, shifts, strict=True):
        count = int(cover.counts[day, name, role])
        terms.append((timeline.within(shift.start, shift.end), count, 1.0))
        for index, pause in enumerate(shift.breaks):
            taken = [timeline.within(start, start + pause.minutes) for start in pause.starts]
            if len(taken) == 1:
                terms.append((taken[0], count, -1.0))
            elif any(matters[segments].any() for segments in taken):
                starts = program.variables(len(taken), integer=integer)
                program.row(np.append(starts, count), np.append(np.ones(len(taken)), -1.0), 0.0, 0.0)
                terms += [(segments, int(start), -1.0) for segments, start in zip(taken, starts, strict=True)]
                cover.breaks[day, name, role, index] = starts
    if terms:
        segments, variables, signs = zip(*terms, strict=True)
        lengths = [len(each) for each in segments]
        program.add(rows[np.concatenate(segments)], np.repeat(variables, lengths), np.repeat(signs, lengths))
