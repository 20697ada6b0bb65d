"""Absences, pins, wishes and the reference roster as forms."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solvers.model import Person, Request
from solvers.model.goals import CHANGES
from solvers.rules.forms import Charge, Flags, Form, Grid, Numbers, Price, Restrict, Total
from solvers.rules.layout import labelled, per_grid


@per_grid
def _touching(grid: Grid, day: int) -> Flags:
    """The shifts of a day, and those of other days that run into it."""
    midnights, days = grid.problem.calendar.midnights, grid.problem.days
    cells = np.zeros(grid.shape, dtype=np.bool_)
    if grid.problem.calendar.cyclic and not 0 <= day < days:
        return cells
    if 0 <= day < days:
        cells[day] = True
        cells |= (grid.start < midnights[day + 1]) & (grid.end > midnights[day])
    if day == days:
        cells |= grid.end > midnights[days]
    elif grid.problem.calendar.cyclic:
        cells |= (grid.start - midnights[days] < midnights[day + 1]) & (
            grid.end - midnights[days] > midnights[day]
        )
    return cells & grid.exists


@per_grid
def _during(grid: Grid, opens: int, closes: int) -> Flags:
    """The shifts that have the person on site or on the way within a span. A split shift's gap is free."""
    calendar, cells = grid.problem.calendar, np.zeros(grid.shape, dtype=np.bool_)
    way = max((shift.travel.minutes for shift in grid.examples if shift.travel), default=0)
    for lap in (-calendar.midnights[-1], 0, calendar.midnights[-1]) if calendar.cyclic else (0,):
        near = grid.exists & (grid.start - way < closes + lap) & (grid.end + way > opens + lap)
        for day, name in np.argwhere(near).tolist():
            spans = grid.shifts[day, name].spans_with_travel
            cells[day, name] |= any(start < closes + lap and end > opens + lap for start, end in spans)
    return cells


def _barred_by(grid: Grid, absence: Request) -> Flags:
    barred = np.zeros(grid.shape, dtype=np.bool_)
    if absence.is_whole_day:
        return _touching(grid, absence.day) if -1 < absence.day <= grid.problem.days else barred
    if 0 <= absence.day < grid.problem.days:
        if absence.shift is not None:
            barred[absence.day] = labelled(grid, absence.shift)
        if absence.most_minutes is not None:
            barred[absence.day] |= grid.paid_minutes[absence.day] > absence.most_minutes
    return barred | _during(grid, *absence.span) if absence.span else barred


def _names(grid: Grid, request: Request) -> Flags:
    if request.shift is None or request.kind == "day_off":
        return np.ones(len(grid.keys), dtype=np.bool_)
    return labelled(grid, request.shift)


def request_forms(grid: Grid, person: Person) -> Iterator[Form]:
    amounts: dict[str, Numbers] = {}
    constants: dict[str, float] = {}
    for request in person.requests:
        title = f"{request.kind} ({request.source or f'day {request.day + 1}'})"
        if request.is_absence:
            if (barred := _barred_by(grid, request)).any():
                yield Restrict(title, barred)
        elif not 0 <= request.day < grid.problem.days:
            continue
        elif request.kind == "pin":
            barred = np.zeros(grid.shape, dtype=np.bool_)
            barred[request.day] = ~_names(grid, request)
            yield Restrict(title, barred, (request.day,))
        else:
            if request.goal not in amounts:
                amounts[request.goal], constants[request.goal] = np.zeros(grid.shape), 0.0
            wanted = request.kind == "shift"
            if request.span and not wanted:
                amounts[request.goal] += request.weight * _during(grid, *request.span)
                continue
            amounts[request.goal][request.day, _names(grid, request)] += request.weight * (
                -1 if wanted else 1
            )
            constants[request.goal] += request.weight * wanted
    for goal, charges in amounts.items():
        yield Charge(goal, goal, charges, constants[goal])


def expected_forms(grid: Grid, person: Person) -> Iterator[Form]:
    """The forms of the reference roster.

    A frozen day leaves one choice. On any day, departing from what is expected has its price.
    """
    barred, amounts = np.zeros(grid.shape, dtype=np.bool_), np.zeros(grid.shape)
    for each in person.expected:
        name = grid.index.get(each.shift) if each.shift else None
        if each.is_frozen:
            barred[each.day] |= np.arange(len(grid.keys)) != name
        if each.shift is None:
            amounts[each.day] += each.price
        elif name is not None:
            amounts[each.day, name] -= each.price
    shifts = [each for each in person.expected if each.shift]
    if any(each.is_frozen for each in person.expected):
        yield Restrict("the frozen days", barred, tuple(each.day for each in shifts if each.is_frozen))
    if person.expected:
        yield Charge(CHANGES, CHANGES, amounts, sum(each.price for each in shifts))
    yield from _burden_forms(grid, person)


def _burden_forms(grid: Grid, person: Person) -> Iterator[Form]:
    """Σ days off that are worked − Σ shifts that are kept ≤ an allowance − the number of shifts."""
    counted = sorted((each for each in person.expected if each.is_counted), key=lambda each: each.day)
    if person.burden is None or not counted or not grid.keys:
        return
    amounts = np.array(
        [[-int(key == each.shift) if each.shift else 1 for key in grid.keys] for each in counted], np.int64
    )
    days, shifts = tuple(each.day for each in counted), sum(bool(each.shift) for each in counted)
    for allowance, times in Counter(person.burden.allowances).items():
        price = Price(CHANGES, times * person.burden.price)
        yield Total("further changes", days, amounts, most=allowance - shifts, price=price)
