"""The odd minutes of a time clock, which must not cost anyone a later shift."""

from collections.abc import Iterable
from dataclasses import replace

from schemas.settings.shifts import GRID_MINUTES
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import ShiftMenu

_GRACE_MINUTES = 10  # at each end of a shift
_BREAK_GRACE_MINUTES = 5


def as_planned(row: Row, posted: Iterable[Row], menu: ShiftMenu, *, binds_rest: bool) -> Row:
    """A worked row with the times of the `posted` or offered shift that it is within a few minutes of.

    If it `binds_rest`, the time on site beyond that shift still shortens the rest around it.
    """
    came, left = row.start - row.rounded_off[0], row.end + row.rounded_off[1]
    plans = [(plan.start, plan.end, plan.break_minutes) for plan in posted]
    plans += [(*s.clock_span, (s.end - s.start - s.paid_minutes) or None) for s in menu.by_the_clock(row.day)]
    near = [plan for plan in plans if abs(plan[0] - came) <= _GRACE_MINUTES >= abs(plan[1] - left)]
    start, end, unpaid = min(
        near,
        key=lambda plan: max(abs(plan[0] - came), abs(plan[1] - left)),
        default=(_on_grid(came), _on_grid(left), None),
    )
    if row.repeated_minutes or row.gaps or end - start <= (row.break_minutes or 0):
        return row
    if (taken := row.break_minutes) is not None:
        unpaid = _on_grid(taken) if unpaid is None and taken % _BREAK_GRACE_MINUTES else unpaid
        taken = unpaid if unpaid is not None and abs(unpaid - taken) <= _BREAK_GRACE_MINUTES else taken
    on_site = (start - came, left - end) if binds_rest else (0, 0)
    return replace(row, start=start, end=end, break_minutes=taken, rounded_off=on_site)


def _on_grid(minutes: int) -> int:
    return (minutes + GRID_MINUTES // 2) // GRID_MINUTES * GRID_MINUTES
