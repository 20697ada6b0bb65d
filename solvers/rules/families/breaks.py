"""Breaks."""

from typing import cast

import numpy as np

from schemas.settings.working_time import RequiredBreak, break_due
from solvers.model import Person, Rule, Shift
from solvers.rules.forms import Flags, Form, Grid
from solvers.rules.layout import bar, labelled, per_grid, while_in_force


@per_grid
def _lacking(grid: Grid, required: tuple[RequiredBreak, ...]) -> Flags:
    def lacks(shift: Shift) -> bool:
        minutes = sum(pause.minutes for pause in shift.breaks)
        return minutes < break_due(required, shift.end - shift.start - minutes)

    return grid.table(lacks).astype(np.bool_)


def break_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    """Bars the shifts whose breaks are too short, unless the person takes them on call."""
    lacking = _lacking(grid, cast(tuple[RequiredBreak, ...], rule.value)).copy()
    for day in range(grid.problem.days):
        for other in person.on(day).rules:
            if other.name == "on_call_breaks":
                lacking[day] &= ~labelled(grid, *cast(tuple[str, ...], other.value))
    return while_in_force(grid, person, rule, bar(rule.name, rule, lacking))


def on_call_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    """No forms: `on_call_breaks` only changes what `required_breaks` asks."""
    return []


FORMS = {"required_breaks": break_forms, "on_call_breaks": on_call_forms}
