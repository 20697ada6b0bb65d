"""Demand as rows over the number of people on each day, shift and role.

Every method shares this layer. Breaks are counted per shift and start, never per person.
"""

import time
from dataclasses import dataclass

import numpy as np

from solvers.engine.mip.program import NONE, Program, whole_values
from solvers.engine.mip.rounding import rounded_rows
from solvers.engine.mip.timed_demand import TimedDemand, timed_demands
from solvers.engine.model import Model
from solvers.model.goals import SHORTAGE, SURPLUS
from solvers.rules.forms import Integers, Numbers

BreakKey = tuple[int, int, int, int]  # day, name, role, which of the shift's breaks


@dataclass(frozen=True)
class CoverVariables:
    counts: Integers  # days × names × roles: variables, or NONE where nobody can work the cell
    breaks: dict[BreakKey, Integers]  # for each break, a variable for each start worth choosing, or NONE


@dataclass(frozen=True)
class Settled:
    """The best that given counts can do."""

    shortage: float
    surplus: float
    breaks: dict[BreakKey, Integers]  # people taking the break at each start


def add_cover(
    program: Program, model: Model, most: Integers | None = None, *, rounded: bool = False
) -> CoverVariables:
    """Adds count variables, each at most `most`, and charges SHORTAGE and SURPLUS on them.

    `rounded` adds the rows of `solvers.engine.mip.rounding`.
    """
    most = model.capacity if most is None else most
    cover = CoverVariables(program.variables_where(most > 0, most, integer=True), {})
    _add_shift_needs(program, model, cover.counts)
    for role, demand in timed_demands(model).items():
        shorts = _add_timed_demand(program, cover, role, demand, rounded)
        calendar = model.problem.calendar
        for week in calendar.weeks if rounded else ():
            is_in = (demand.short_from >= calendar.midnight(week[0])) & (
                demand.short_from < calendar.midnight(week[0] + 7)
            )
            program.charge(shortage_in(week), shorts, demand.short_hours * is_in)
    return cover


def shortage_in(week: tuple[int, ...]) -> str:
    """The name of the goal that holds one week's part of the timed demand's shortage."""
    return f"{SHORTAGE} from day {week[0]}"


def tie_counts(program: Program, cover: CoverVariables, given: Integers | None = None) -> Integers:
    """Rows, shaped like the counts, that hold when the people added to them and `given` equal the count."""
    exists = cover.counts != NONE
    rows = np.full(exists.shape, NONE)
    level = 0.0 if given is None else -given[exists]
    rows[exists] = program.new_rows(int(exists.sum()), level, level)
    program.add(rows, cover.counts, -1.0)
    return rows


def settle(model: Model, counts: Integers, hint: dict[BreakKey, Integers] | None = None) -> Settled:
    """Places the breaks and the work for fixed counts. `hint` is a placing of the breaks to keep."""
    if not model.problem.needs and not model.problem.work:
        required, cells, short_weight, surplus_weight = shift_need_table(model, np.arange(counts.size))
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


def shift_need_table(model: Model, counts: Integers) -> tuple[Numbers, Integers, Numbers, Numbers]:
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


def _add_shift_needs(program: Program, model: Model, counts: Integers) -> None:
    required, cells, short_weight, surplus_weight = shift_need_table(model, counts)
    rows = program.new_rows(len(required), required, required)
    short, surplus = program.variables(len(rows), 0.0, required), program.variables(len(rows))
    program.add(rows[:, None], cells)
    program.add(rows, short)
    program.add(rows, surplus, -1.0)
    program.charge(SHORTAGE, short, short_weight)
    program.charge(SURPLUS, surplus, surplus_weight)


def _add_timed_demand(
    program: Program, cover: CoverVariables, role: int, demand: TimedDemand, rounded: bool
) -> Integers:
    """Returns the variables of the shortages."""
    variables = np.full(demand.matrix.shape[1], NONE)
    counts = cover.counts[demand.cells[:, 0], demand.cells[:, 1], role]
    variables[: len(counts)] = counts
    program.charge(SURPLUS, counts, demand.hours_on_duty)
    for (cell, index), columns in demand.breaks.items():
        if counts[cell] != NONE:
            useful = columns != NONE
            if useful.sum() == 1:
                starts = np.where(useful, counts[cell], NONE)
            else:
                starts = program.variables_where(useful, integer=True)
                program.add(program.row(starts, 1.0, 0.0, 0.0), counts[cell], -1.0)
            variables[columns[useful]] = starts[useful]
            day, name = demand.cells[cell].tolist()
            cover.breaks[day, name, role, index] = starts
    shorts = program.variables(len(demand.short_hours), 0.0, demand.most_short)
    variables[len(variables) - len(shorts) :] = shorts
    # Idle hours are those on duty, less those of the demand that is met.
    program.charge_constant(SURPLUS, -demand.hours)
    for goal in (SHORTAGE, SURPLUS):
        program.charge(goal, shorts, demand.short_hours)
    for matrix, least in [(demand.matrix, demand.least), *([rounded_rows(demand)] if rounded else [])]:
        rows = program.new_rows(len(least), least)
        program.add(rows[matrix.row], variables[matrix.col], matrix.data)
    return shorts
