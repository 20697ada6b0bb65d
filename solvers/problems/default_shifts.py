"""The shifts of a department that lists none: a standard few, and those that it works most today."""

from collections import Counter
from collections.abc import Iterable, Sequence

from schemas.settings.shifts import GRID_MINUTES, BreakSettings, ShiftSettings, span_text, spans_text
from schemas.settings.working_time import break_due
from solvers.model import BreakRules
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import kind_of

_MOST_OWN_SHIFTS = 4
_LEAST_SHARE_OF_ROWS = 0.05
_MEAL = BreakSettings(name="meal", minutes=30, between_hours=(3, 5), every_minutes=30)


def _shift(name: str, start: str, end: str, *breaks: BreakSettings) -> ShiftSettings:
    return ShiftSettings(name=name, start=start, end=end, breaks=breaks)


# These keep their times under any law, so any break in them is paid.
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
    department: str, worked: Sequence[Row], posted: Iterable[Row], rules: BreakRules
) -> tuple[ShiftSettings, ...]:
    """The shifts of a department that lists none.

    With the hotel's own shifts on offer, a new roster can always do what today's does.

    A posted shift that came from that source stays on offer, however rare it has become.
    """
    counts = Counter((tuple(row.spans), row.break_minutes or 0) for row in worked)
    usual = {times for times, count in counts.items() if count >= _LEAST_SHARE_OF_ROWS * len(worked)}
    standard = [
        shift if _times_of(shift) in usual and not shift.breaks else _with_room_for_break(shift, rules)
        for shift in _STANDARD.get(department, _OTHER)
    ]
    known = set(map(_times_of, standard))
    common = [
        times
        for times, _ in sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
        if times in usual
        and times not in known
        and not any(edge % GRID_MINUTES for span in times[0] for edge in span)
    ]
    kept = [(tuple(row.spans), row.break_minutes or 0) for row in posted if row.name == spans_text(row.spans)]
    own: dict[tuple[tuple[int, int], ...], int] = {}
    for spans, unpaid in (*kept, *common[:_MOST_OWN_SHIFTS]):
        own.setdefault(spans, unpaid)
    usable = (_own_shift(spans, unpaid) for spans, unpaid in sorted(own.items()))
    return (*standard, *(shift for shift in usable if shift))


def _times_of(shift: ShiftSettings) -> tuple[tuple[tuple[int, int], ...], int]:
    return tuple(shift.spans().values()), sum(pause.minutes for pause in shift.breaks)


def _with_room_for_break(shift: ShiftSettings, rules: BreakRules) -> ShiftSettings:
    """A standard shift, longer by the unpaid break that it lacks. It keeps its paid hours."""
    ((start, end),) = shift.spans().values()
    has, kind = sum(pause.minutes for pause in shift.breaks), kind_of(start, end)
    due = break_due(rules.required, end - start - has)
    if has >= due or shift in _ROUND_THE_CLOCK or {shift.name, kind, f"{kind}s"}.intersection(rules.on_call):
        return shift
    meal = BreakSettings(name="meal", minutes=due, every_minutes=30)
    opens, closes = span_text(start, end + due - has).split("-")
    return _shift(shift.name, opens, closes, meal)


def _own_shift(spans: Sequence[tuple[int, int]], unpaid: int) -> ShiftSettings | None:
    start, end = max(spans, key=lambda span: span[1] - span[0])
    if unpaid * 3 > end - start or len(spans) > 2:
        return None
    parts = [span_text(*span).split("-") for span in spans]
    window = {"between": span_text(start, end).split("-")} if len(spans) > 1 else {}
    breaks = [{"minutes": unpaid, "every_minutes": 30, **window}] if unpaid else []
    times = {"parts": parts} if len(spans) > 1 else {"start": parts[0][0], "end": parts[0][1]}
    return ShiftSettings.model_validate({"name": spans_text(spans), "breaks": breaks, **times})
