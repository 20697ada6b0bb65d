"""The shifts of a department that lists none: a standard few, and those that it works most today."""

from collections import Counter
from collections.abc import Iterable, Sequence

from schemas.settings.shifts import GRID_MINUTES, BreakSettings, ShiftSettings, span_text
from solvers.departments.roster_rows import Row

_MOST_OWN_SHIFTS = 4
_LEAST_SHARE_OF_ROWS = 0.05
_MEAL = BreakSettings(name="meal", minutes=30, between_hours=(3, 5), every_minutes=30)


def _shift(name: str, start: str, end: str, *breaks: BreakSettings) -> ShiftSettings:
    return ShiftSettings(name=name, start=start, end=end, breaks=breaks)


# Whoever may be alone on duty eats on call, and is paid for it: relief for half an hour costs a whole shift.
_ROUND_THE_CLOCK = (
    _shift("early", "07:00", "15:00"),
    _shift("late", "15:00", "23:00"),
    _shift("night", "23:00", "07:00"),
)
_OTHER = (*_ROUND_THE_CLOCK, _shift("day", "08:00", "16:00"), _shift("morning", "08:00", "12:00"))
_STANDARD = {
    "housekeeping": (
        _shift("day", "08:00", "16:30", _MEAL),
        _shift("early", "07:00", "15:30", _MEAL),
        _shift("short", "09:00", "15:00"),
        _shift("morning", "08:00", "12:00"),
        _shift("midday", "11:00", "15:00"),
        _shift("late", "15:00", "23:00"),
        _shift("night", "23:00", "07:00"),
    ),
    "front_office": (
        *_ROUND_THE_CLOCK,
        _shift("day", "09:00", "17:00"),
        _shift("mid", "12:00", "20:30", _MEAL),
        _shift("evening", "17:00", "01:00"),
        _shift("morning", "08:00", "12:00"),
    ),
}


def default_shifts(
    department: str, worked: Sequence[Row], posted: Iterable[Row]
) -> tuple[ShiftSettings, ...]:
    """With the hotel's own shifts on offer, a new roster can always do what today's does.

    A posted shift that came from that source stays on offer, however rare it has become.
    """
    standard = _STANDARD.get(department, _OTHER)
    known = {
        (*span, sum(pause.minutes for pause in shift.breaks))
        for shift in standard
        for span in shift.spans().values()
    }
    counts = Counter((row.start, row.end, row.break_minutes or 0) for row in worked)
    common = [
        times
        for times, count in sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
        if times not in known
        and count >= _LEAST_SHARE_OF_ROWS * len(worked)
        and times[0] % GRID_MINUTES == times[1] % GRID_MINUTES == 0
    ]
    kept = [
        (row.start, row.end, row.break_minutes or 0)
        for row in posted
        if row.name == span_text(row.start, row.end)
    ]
    own: dict[tuple[int, int], int] = {}
    for start, end, unpaid in (*kept, *common[:_MOST_OWN_SHIFTS]):
        own.setdefault((start, end), unpaid)
    usable = (_own_shift(*span, unpaid) for span, unpaid in sorted(own.items()))
    return (*standard, *(shift for shift in usable if shift))


def _own_shift(start: int, end: int, unpaid: int) -> ShiftSettings | None:
    if unpaid * 3 > end - start:
        return None
    breaks = (BreakSettings(minutes=unpaid, every_minutes=30),) if unpaid else ()
    name = span_text(start, end)
    return _shift(name, name[:5], name[6:], *breaks)
