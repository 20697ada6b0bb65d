"""Rest between shifts."""

from typing import cast

import numpy as np

from solvers.model import Person, Rule
from solvers.rules.forms import Form, Grid, Integers, Succession
from solvers.rules.layout import bar, hard_limit, per_grid, price_of, title_of, while_in_force

NO_OVERLAP = Rule("no_overlap", True)


@per_grid
def rest_edges(grid: Grid) -> tuple[Integers, Integers]:
    return grid.values("rest_begins").astype(np.int64), grid.values("rest_ends").astype(np.int64)


@per_grid
def _too_close(grid: Grid, rule: Rule, minutes: int) -> list[Form]:
    """start[d + gap, t] − end[d, s] ≥ minutes, for each gap at which it can fail."""
    problem, forms = grid.problem, list[Form]()
    days = np.arange(problem.days)
    midnights = np.array(problem.calendar.midnights[:-1])[:, None]
    rest_begins, rest_ends = rest_edges(grid)
    latest_end = int((rest_begins + grid.start - rest_ends - midnights)[grid.exists].max())
    for gap in range(1, (latest_end + minutes) // (23 * 60) + 1):
        laps, later = np.divmod(days + gap, problem.days)
        starts = rest_ends[later] + (laps * problem.calendar.midnights[-1])[:, None]
        exists = grid.exists[later] & (problem.calendar.cyclic | (laps == 0))[:, None]
        forbidden = starts[:, None, :] < rest_begins[:, :, None] + minutes
        forbidden &= grid.exists[:, :, None] & exists[:, None, :]
        if forbidden.any():
            forms.append(Succession(title_of(rule), forbidden, gap, price_of(rule)))
    return forms


def _rest_forms(grid: Grid, person: Person, rule: Rule, minutes: int) -> list[Form]:
    ends: dict[int, int] = {}
    for shift in person.ledger.shifts:
        if shift.rest_begins + minutes > 0:
            ends[shift.day] = max(shift.rest_begins, ends.get(shift.day, shift.rest_begins))
    forms = list(_too_close(grid, rule, minutes))
    for end in ends.values():
        too_soon = grid.exists & (rest_edges(grid)[1] < end + minutes)
        forms += bar(f"{title_of(rule)}, after the last shift worked", rule, too_soon)
    return forms


def rest_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    minutes = round(cast(float, rule.value) * 60)
    return while_in_force(grid, person, rule, _rest_forms(grid, person, rule, minutes))


def overlap_forms(grid: Grid, person: Person) -> list[Form]:
    """The forms that keep a person's shifts from overlapping.

    A person's shifts never overlap. A hard rest rule already sees to that.
    """
    return _rest_forms(grid, person, NO_OVERLAP, 0) if hard_limit(person, "min_rest_hours") is None else []


FORMS = {"min_rest_hours": rest_forms}
