"""People on one day"""

from collections.abc import Iterator
from typing import cast

import numpy as np

from solvers.problem import Person, Rule
from solvers.rules.definition import Definition
from solvers.rules.forms import Form, Grid, Quota
from solvers.rules.layout import per_grid, title_of
from solvers.rules.record import Breach, Record, Team


@per_grid
def _daily_quotas(grid: Grid, rule: Rule) -> list[Form]:
    """Σ people at work on day d ≤ most."""
    most, title, days = cast(int, rule.value), title_of(rule), grid.problem.days
    if sum(rule in person.rules for person in grid.problem.people) <= most:
        return []
    one_day = np.broadcast_to(np.eye(days)[:, :, None], (days, *grid.shape))
    return [Quota(title, f"{title}, day {day}", one_day[day], most) for day in range(days)]


def people_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    return _daily_quotas(grid, rule)


def _at_work(team: Team, rule: Rule) -> list[list[str]]:
    bound = [record for record in team.records.values() if rule in record.person.rules]
    return [[record.person.id for record in bound if record.on(day)] for day in range(team.problem.days)]


def check_people(record: Record, rule: Rule) -> Iterator[Breach]:
    """The breach is laid on those who come after the limit in the team's list."""
    most, at_work = cast(int, rule.value), record.team.once(rule, lambda: _at_work(record.team, rule))
    for day, people in enumerate(at_work):
        if record.on(day) and len(people) >= most and record.person.id not in people[:most]:
            yield Breach(day, 1, f"{len(people)} people work on this day; the most is {most}.")


RULES = (Definition("max_people_per_day", "person", people_forms, check_people, "the limit on people a day"),)
