"""Breaks."""

from typing import cast

import numpy as np

from schemas.settings.working_time import RequiredBreak
from solvers.model import Break, Person, Rule, Shift
from solvers.rules.forms import Flags, Form, Grid
from solvers.rules.layout import bar, labelled, per_grid, while_in_force


def has_required_breaks(shift: Shift, required: tuple[RequiredBreak, ...]) -> bool:
    """Whether the shift's breaks are long enough and in time, whichever of their starts are chosen."""
    return all(_meets(shift, due) for due in required)


def _meets(shift: Shift, due: RequiredBreak) -> bool:
    off = sum(each.minutes for each in shift.breaks if not each.paid or each.minutes >= due.piece_minutes)
    if not due.applies_to(shift.end - shift.start - off):
        return True
    opens, closes = shift.start + due.margin_minutes, shift.end - due.margin_minutes
    counted = [
        each
        for each in shift.breaks
        if each.minutes >= due.piece_minutes
        and opens <= each.starts[0] <= each.starts[-1] <= closes - each.minutes
    ]
    if due.between:
        if (window := due.window_in(*shift.clock_span)) is None:
            return True
        opens, closes = (edge + shift.start - shift.clock_span[0] for edge in window)
        return any(_least_within(each, opens, closes) >= due.minutes for each in counted)
    resumes = [shift.start, *(each.starts[0] + each.minutes for each in counted)]
    stops = [*(each.starts[-1] for each in counted), shift.end]
    longest = max(stop - resumed for resumed, stop in zip(resumes, stops, strict=True))
    return sum(each.minutes for each in counted) >= due.minutes and longest <= due.unbroken_minutes


def _least_within(pause: Break, opens: int, closes: int) -> int:
    return min(min(at + pause.minutes, closes) - max(at, opens) for at in pause.starts)


@per_grid
def _lacking(grid: Grid, required: tuple[RequiredBreak, ...]) -> Flags:
    return grid.table(lambda shift: not has_required_breaks(shift, required)).astype(np.bool_)


def break_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    """Bars the shifts whose breaks are too short or too late, unless the person takes them on call."""
    lacking = _lacking(grid, cast(tuple[RequiredBreak, ...], rule.value)).copy()
    for day in range(grid.problem.days):
        if on_call := person.on(day).break_rules.on_call:
            lacking[day] &= ~labelled(grid, *on_call)
    return while_in_force(grid, person, rule, bar(rule.name, rule, lacking))


def on_call_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    """No forms: `on_call_breaks` only changes what `required_breaks` asks."""
    return []


FORMS = {"required_breaks": break_forms, "on_call_breaks": on_call_forms}
