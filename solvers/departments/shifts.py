"""From shifts in wall-clock time to the shifts of particular days, in elapsed minutes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.settings.base import clock_minutes
from schemas.settings.pay import PaySettings
from schemas.settings.shifts import GRID_MINUTES, WEEKDAYS, ShiftSettings, minutes_between, span_text
from solvers.departments.roster_rows import Row
from solvers.problem import Break, Shift, ShiftKind

_SMALL_HOURS = ("23:00", "06:00")
_NIGHT_WORK_MINUTES = 3 * 60
_NOON = 12 * 60
# Clock punches this near to a shift's times are that shift.
_PUNCH_TOLERANCE_MINUTES = 30


@dataclass(frozen=True, slots=True)
class _Pattern:
    """A shift whose times are wall-clock minutes, and the weekdays on which it is worked."""

    shift: Shift
    weekdays: frozenset[int]


class ShiftMenu:
    """The shifts that a department offers."""

    def __init__(
        self, settings: Sequence[ShiftSettings], pay: PaySettings, horizon: Horizon, *, is_listed: bool
    ) -> None:
        self._settings, self._pay, self._horizon, self._is_listed = settings, pay, horizon, is_listed
        self._patterns = [pattern for entry in settings for pattern in _patterns(entry)]
        self._worked: dict[tuple[int, int, int, int | None, str, str | None], Shift] = {}
        self.names = frozenset(pattern.shift.name for pattern in self._patterns)
        self.shifts = tuple(shift for day in range(horizon.days) for shift in self.on(day))

    def over(self, horizon: Horizon) -> "ShiftMenu":
        return ShiftMenu(self._settings, self._pay, horizon, is_listed=self._is_listed)

    def on(self, day: int) -> list[Shift]:
        weekday = self._horizon.date_of(day).weekday()
        dated = (self._dated(each.shift, day) for each in self._patterns if weekday in each.weekdays)
        return [shift for shift in dated if shift.paid_minutes > 0]

    def worked(self, row: Row) -> Shift:
        """A roster row as a shift, under the name of the offered shift that it is or is near to."""
        key = (row.day, row.start, row.end, row.break_minutes, row.role, row.name)
        if key not in self._worked:
            self._worked[key] = self._dated(self._as_worked(row), row.day)
        return self._worked[key]

    def _as_worked(self, row: Row) -> Shift:
        def distance(shift: Shift) -> int:
            return max(abs(shift.start - row.start), abs(shift.end - row.end))

        weekday = self._horizon.date_of(row.day).weekday()
        nearest = min(
            self._patterns,
            key=lambda each: (
                distance(each.shift),
                each.shift.name != row.name,
                each.shift.roles is not None and row.role not in each.shift.roles,
                weekday not in each.weekdays,
                _unpaid_minutes(each.shift) != row.break_minutes,
            ),
        ).shift
        # Where the file is silent, only the hotel's own word for that shift can say that it has a break.
        silent = _unpaid_minutes(nearest) if self._is_listed and not distance(nearest) else 0
        unpaid = silent if row.break_minutes is None else row.break_minutes
        if not distance(nearest) and unpaid == _unpaid_minutes(nearest):
            return nearest
        breaks = (Break(unpaid, _free_break_starts(row.start, row.end, unpaid)),) if unpaid else ()
        if self._is_listed and distance(nearest) <= _PUNCH_TOLERANCE_MINUTES:
            return replace(nearest, start=row.start, end=row.end, breaks=breaks)
        name, kind = span_text(row.start, row.end), _kind(row.start, row.end)
        return Shift(name, 0, row.start, row.end, breaks, kind)

    def _dated(self, pattern: Shift, day: int) -> Shift:
        horizon = self._horizon
        start, end = horizon.minute(day, pattern.start), horizon.minute(day, pattern.end)
        clocks_change = end - start != pattern.end - pattern.start
        breaks, free_from = [], start
        for pause in pattern.breaks:
            moments = {
                horizon.minute(day, clock) if clocks_change else start + clock - pattern.start
                for clock in pause.starts
            }
            if starts := tuple(at for at in sorted(moments) if free_from <= at <= end - pause.minutes):
                breaks.append(replace(pause, starts=starts))
                free_from = starts[-1] + pause.minutes
        shift = replace(pattern, day=day, start=start, end=end, breaks=tuple(breaks))
        if pattern.overtime_minutes and clocks_change:
            joined = end - horizon.minute(day, pattern.end - pattern.overtime_minutes)
            shift = replace(shift, overtime_minutes=joined)
        return replace(shift, premium_minutes=self._premium_minutes(shift))

    def _premium_minutes(self, shift: Shift) -> float:
        """Unpaid breaks may move, so they come off the shift's premium and plain time in proportion."""
        pay, horizon = self._pay, self._horizon
        if not (pay.night_premium or pay.weekend_premium) or shift.end <= shift.start:
            return 0.0
        night, night_length = clock_minutes(pay.night_hours[0]), minutes_between(*pay.night_hours)
        extra = 0.0
        for day in range(shift.day - 1, shift.day + 2):
            periods = [(night, night + night_length, pay.night_premium)]
            if WEEKDAYS[horizon.date_of(day).weekday()] in pay.weekend_days:
                periods.append((0, MINUTES_PER_DAY, pay.weekend_premium))
            for opens, closes, premium in periods:
                span = horizon.minute(day, opens), horizon.minute(day, closes)
                extra += premium * overlap((shift.start, shift.end), span)
        return extra * shift.paid_minutes / (shift.end - shift.start)


def overlap(first: tuple[int, int], second: tuple[int, int]) -> int:
    return max(0, min(first[1], second[1]) - max(first[0], second[0]))


def _patterns(settings: ShiftSettings) -> Iterator[_Pattern]:
    weekdays = frozenset(WEEKDAYS.index(weekday) for weekday in settings.weekdays)
    for name, (start, end) in settings.spans().items():
        breaks = tuple(
            Break(pause.minutes, tuple(starts), pause.paid, pause.name)
            for pause, starts in settings.break_starts(start, end)
        )
        plain = Shift(
            name,
            0,
            start,
            end,
            breaks,
            kind=settings.kind or _kind(start, end),
            exertion=settings.exertion,
            roles=None if settings.roles is None else frozenset(settings.roles),
        )
        yield _Pattern(plain, weekdays)
        for hours in sorted(set(settings.overtime_hours)):
            joined = round(hours * 60)
            longer = replace(
                plain, name=f"{name}+{hours:g}h", end=end + joined, base=name, overtime_minutes=joined
            )
            yield _Pattern(longer, weekdays)


def _kind(start: int, end: int) -> ShiftKind:
    opens, length = clock_minutes(_SMALL_HOURS[0]), minutes_between(*_SMALL_HOURS)
    nights = (opens + day * MINUTES_PER_DAY for day in (-1, 0, 1))
    at_night = sum(overlap((start, end), (night, night + length)) for night in nights)
    if at_night >= min(_NIGHT_WORK_MINUTES, (end - start) / 2):
        return "night"
    return "afternoon" if start % MINUTES_PER_DAY >= _NOON else "morning"


def _unpaid_minutes(shift: Shift) -> int:
    return sum(pause.minutes for pause in shift.breaks if not pause.paid)


def _free_break_starts(start: int, end: int, minutes: int) -> tuple[int, ...]:
    """A roster file gives a break no time, so it may be any quarter hour outside the first and last hour."""
    first = -(-(start + 60) // GRID_MINUTES) * GRID_MINUTES
    return tuple(range(first, end - 60 - minutes + 1, GRID_MINUTES)) or ((start + end - minutes) // 2,)
