"""Limits on a day's shift that go by the clock."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.barred_dates import BarredDates
from schemas.settings.base import clock_minutes
from schemas.settings.rules import DAY_BEGINS, LATEST_MORNING_END
from solvers.model import Person, Rule, Shift
from solvers.model.pay import LONGEST_MEAL_MINUTES
from solvers.rules.forms import Flags, Form, Grid
from solvers.rules.layout import bar, per_grid, while_in_force

Breaks = Callable[[Shift, Any], bool]


def _starts_too_early(shift: Shift, clock: str) -> bool:
    return shift.clock_span[0] < clock_minutes(clock)


def _ends_too_late(shift: Shift, clock: str) -> bool:
    start, end = shift.clock_span
    latest = clock_minutes(clock) + MINUTES_PER_DAY * (clock <= LATEST_MORNING_END)
    return end + MINUTES_PER_DAY * (start < clock_minutes(DAY_BEGINS)) > latest


def _is_too_long(shift: Shift, hours: float) -> bool:
    return shift.paid_minutes > round(hours * 60)


def _is_too_spread(shift: Shift, hours: float) -> bool:
    is_split = len(shift.spans) > 1 or sum(b.unpaid_minutes for b in shift.breaks) > LONGEST_MEAL_MINUTES
    return is_split and shift.end - shift.start > round(hours * 60)


def _touches_a_date(shift: Shift, barred: BarredDates) -> bool:
    if shift.local_start is None:
        return False
    day, end = shift.local_start.date(), shift.clock_span[1]
    times = ((later, barred.from_minute(day + timedelta(days=later))) for later in (0, 1))
    return any(since is not None and end > since + later * MINUTES_PER_DAY for later, since in times)


@per_grid
def _breaching(grid: Grid, breaks: Breaks, value: Any) -> Flags:
    return grid.table(lambda shift: breaks(shift, value)).astype(np.bool_)


def _forms(breaks: Breaks, grid: Grid, person: Person, rule: Rule) -> list[Form]:
    barred = bar(f"{rule.name} = {rule.value}", rule, _breaching(grid, breaks, rule.value))
    return while_in_force(grid, person, rule, barred)


FORMS = {
    "earliest_start": partial(_forms, _starts_too_early),
    "latest_end": partial(_forms, _ends_too_late),
    "max_hours_per_day": partial(_forms, _is_too_long),
    "max_spread_hours": partial(_forms, _is_too_spread),
    "barred_dates": partial(_forms, _touches_a_date),
}
