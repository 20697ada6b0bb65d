"""Which shifts are night work under a limit on night workers, and who is a night worker."""

from collections.abc import Sequence

import numpy as np

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import clock_minutes
from schemas.settings.shifts import minutes_between
from schemas.settings.working_time import WEEKS_A_YEAR, MeanHours
from solvers.model import Person, Shift
from solvers.rules.forms import Flags, Grid
from solvers.rules.layout import per_grid


def _night_minutes(shift: Shift, between: tuple[str, str]) -> int:
    opens, length = clock_minutes(between[0]), minutes_between(*between)
    starts, ends = shift.clock_span
    edges = [edge + starts - shift.start for span in shift.spans for edge in span]
    edges[-1] = ends  # which differs where the clocks change
    return sum(
        max(min(end, night + length) - max(start, night), 0)
        for start, end in zip(edges[::2], edges[1::2], strict=True)
        for night in (opens - MINUTES_PER_DAY, opens, opens + MINUTES_PER_DAY)
    )


def is_night(shift: Shift, mean: MeanHours) -> bool:
    return (
        _night_minutes(shift, mean.between) >= mean.night_minutes if mean.between else shift.kind == "night"
    )


@per_grid
def nights(grid: Grid, mean: MeanHours) -> Flags:
    return grid.table(lambda shift: is_night(shift, mean)).astype(np.bool_)


def is_night_worker(grid: Grid, person: Person, mean: MeanHours) -> bool:
    """By the known weeks before the plan: the nights of the period's, or the night hours of the year's."""
    first, ledger = grid.problem.calendar.weeks[0][0], person.ledger

    def known(weeks: int) -> tuple[int, Sequence[Shift]]:
        starts = () if grid.problem.calendar.cyclic else range(first - 7 * weeks, first, 7)
        whole = {at for at in starts if all(map(ledger.knows, range(at, at + 7)))}
        return len(whole), [s for s in ledger.every_shift if s.day - (s.day - first) % 7 in whole]

    weeks, shifts = known(mean.weeks)
    if weeks and sum(is_night(shift, mean) for shift in shifts) >= mean.nights_per_week * weeks:
        return True
    if not (mean.between and mean.night_hours_per_year):
        return False
    weeks, shifts = known(WEEKS_A_YEAR)
    minutes = sum(_night_minutes(shift, mean.between) for shift in shifts)
    return weeks > 0 and minutes * WEEKS_A_YEAR >= mean.night_hours_per_year * 60 * weeks
