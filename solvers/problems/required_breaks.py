"""Gives a department's default and learned shifts the breaks that its rules require."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import cast

from schemas.settings.shifts import GRID_MINUTES, BreakSettings, ShiftSettings, span_text
from schemas.settings.working_time import RequiredBreak, break_due
from solvers.model import Rule
from solvers.problems.shifts import kind_of

# Half hours keep the standard shifts on the times of the demand, and the solves small.
_STEP_MINUTES = 30
_LEAST_MINUTES_FROM_AN_END = 120
_NIGHT_BEGINS = 23 * 60

Required = tuple[RequiredBreak, ...]


def with_required_breaks(
    shifts: Sequence[ShiftSettings], rule_sets: Iterable[Sequence[Rule]]
) -> tuple[ShiftSettings, ...]:
    """The shifts as the first set of rules needs them, and further forms of them for any set that differs."""
    needs = dict.fromkeys(
        (_value(rules, "required_breaks"), _value(rules, "on_call_breaks")) for rules in rule_sets
    )
    offered: list[ShiftSettings] = []
    for shift in shifts:
        shapes = dict.fromkeys(
            _shaped(shift, *cast(tuple[Required, tuple[str, ...]], each)) for each in needs
        )
        first, *others = shapes or [shift]
        names = {f"{shift.name} ({sum(b.minutes for b in each.breaks)} min break)": each for each in others}
        offered += [first, *(each.model_copy(update={"name": name}) for name, each in names.items())]
    return tuple(offered)


def _value(rules: Sequence[Rule], name: str) -> object:
    return next((rule.value for rule in rules if rule.name == name), ())


def _shaped(shift: ShiftSettings, required: Required, on_call: Collection[str]) -> ShiftSettings:
    """A shift with its required break.

    A standard shift grows by its break, and keeps its paid hours. A learned one keeps its times.
    """
    ((start, end),) = shift.spans().values()
    has, kind = sum(pause.minutes for pause in shift.breaks), kind_of(start, end)
    worked = end - start - has
    if (
        shift.parts
        or has >= break_due(required, worked)
        or not {shift.name, kind, f"{kind}s"}.isdisjoint(on_call)
    ):
        return shift
    if shift.name == span_text(start, end):
        lengths = range(GRID_MINUTES, end - start, GRID_MINUTES)
        minutes = next(each for each in lengths if each >= break_due(required, end - start - each))
    else:
        minutes = math.ceil(break_due(required, worked) / _STEP_MINUTES) * _STEP_MINUTES
        # A late shift starts earlier, or it would run into the night and be barred with the nights.
        growth = minutes - has
        start, end = (start - growth, end) if end <= _NIGHT_BEGINS < end + growth else (start, end + growth)
    breaks = _placed(end - start, minutes, required[0].after_minutes)
    opens, closes = span_text(start, end).split("-")
    return shift.model_copy(update={"start": opens, "end": closes, "breaks": breaks})


def _placed(length: int, minutes: int, stretch: int) -> tuple[BreakSettings, ...]:
    """The breaks of a shift, with their windows.

    No more than `stretch` minutes are worked without a break. A day too long for one break has two.
    """
    stretch = stretch // GRID_MINUTES * GRID_MINUTES
    worked = length - minutes
    margin = min(_LEAST_MINUTES_FROM_AN_END, worked // 2 // GRID_MINUTES * GRID_MINUTES)
    windows = [(max(margin, worked - stretch), min(worked - margin, stretch), minutes)]
    if worked > 2 * stretch:
        third, half = worked // 3 // GRID_MINUTES * GRID_MINUTES, minutes // 2 // GRID_MINUTES * GRID_MINUTES
        windows = [(third, third, minutes - half), (2 * third + minutes - half,) * 2 + (half,)]
    return tuple(
        BreakSettings(
            name="meal",
            minutes=own,
            between_hours=(first / 60, (last + own) / 60),
            every_minutes=_STEP_MINUTES,
        )
        for first, last, own in windows
        if own
    )
