"""Leave, unavailability, pins and wishes as forms."""

from collections.abc import Iterator

import numpy as np

from solvers.problem import Person, Request
from solvers.rules.definition import CHANGES, FROZEN
from solvers.rules.forms import Charge, Flags, Form, Grid, Numbers, Restrict
from solvers.rules.layout import labelled, per_grid


@per_grid
def _touching(grid: Grid, day: int) -> Flags:
    """The shifts of a day, and those of other days that run into it."""
    midnights, days = grid.problem.midnights, grid.problem.days
    cells = np.zeros(grid.shape, dtype=np.bool_)
    if grid.problem.cyclic and not 0 <= day < days:
        return cells
    if 0 <= day < days:
        cells[day] = True
        cells |= (grid.start < midnights[day + 1]) & (grid.end > midnights[day])
    if day == days:
        cells |= grid.end > midnights[days]
    elif grid.problem.cyclic:
        cells |= (grid.start - midnights[days] < midnights[day + 1]) & (
            grid.end - midnights[days] > midnights[day]
        )
    return cells & grid.exists


def _names(grid: Grid, request: Request) -> Flags:
    if request.shift is None or request.kind == "day_off":
        return np.ones(len(grid.names), dtype=np.bool_)
    if request.kind == "shift" and request.goal in (CHANGES, FROZEN):  # added overtime is a change too
        return np.array([name == request.shift for name in grid.names], dtype=np.bool_)
    return labelled(grid, request.shift)


def request_forms(grid: Grid, person: Person) -> Iterator[Form]:
    amounts: dict[str, Numbers] = {}
    constants: dict[str, float] = {}
    for request in person.requests:
        title = f"{request.kind} ({request.source or f'day {request.day + 1}'})"
        if request.kind == "leave" or (request.kind == "unavailable" and request.shift is None):
            if -1 < request.day <= grid.problem.days and (barred := _touching(grid, request.day)).any():
                yield Restrict(title, barred)
        elif not 0 <= request.day < grid.problem.days:
            continue
        elif request.kind in ("unavailable", "pin"):
            barred = np.zeros(grid.shape, dtype=np.bool_)
            barred[request.day] = _names(grid, request) == (request.kind == "unavailable")
            yield Restrict(title, barred, (request.day,) if request.kind == "pin" else ())
        else:
            if request.goal not in amounts:
                amounts[request.goal], constants[request.goal] = np.zeros(grid.shape), 0.0
            wanted = request.kind == "shift"
            amounts[request.goal][request.day, _names(grid, request)] += request.weight * (
                -1 if wanted else 1
            )
            constants[request.goal] += request.weight * wanted
    for goal, charges in amounts.items():
        yield Charge(goal, goal, charges, constants[goal])
