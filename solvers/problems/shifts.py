"""From shifts in wall-clock time to the shifts of particular days, in elapsed minutes."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import chain

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.settings.base import clock_minutes
from schemas.settings.shifts import GRID_MINUTES, WEEKDAYS, ShiftSettings, minutes_between, spans_text
from solvers.model import Break, BreakRules, PersonId, Shift, ShiftKind
from solvers.problems.required_breaks import BreakPolicy
from solvers.problems.roster_rows import Row

_SMALL_HOURS = ("23:00", "06:00")
_DEAD_OF_NIGHT = ("00:00", "05:00")
_NIGHT_WORK_MINUTES = 3 * 60
_NOON = 12 * 60
# Clock punches this near to a shift's times are that shift.
PUNCH_TOLERANCE_MINUTES = 30
LEAST_SHIFT_MINUTES = 60  # less is not worth coming in for


@dataclass(frozen=True, slots=True)
class _Pattern:
    """A shift whose times are wall-clock minutes, and the weekdays on which it is worked."""

    shift: Shift
    weekdays: frozenset[int]


class ShiftMenu:
    """The shifts that a department offers."""

    def __init__(
        self,
        settings: Sequence[ShiftSettings],
        horizon: Horizon,
        is_listed: bool,
        breaks: BreakPolicy | None = None,
    ) -> None:
        self._settings, self._horizon, self.is_listed = settings, horizon, is_listed
        self._breaks = breaks or BreakPolicy()
        self._patterns = [pattern for entry in settings for pattern in _patterns(entry, is_listed)]
        self.names = frozenset(pattern.shift.name for pattern in self._patterns)
        self._forms: dict[Shift, list[Shift]] = {}
        self._made: dict[tuple[Hashable, int], list[Shift]] = {}
        self._first_made: dict[Hashable, list[Shift]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """Without what it remembers, which would be most of a stored board."""
        return ShiftMenu, (self._settings, self._horizon, self.is_listed, self._breaks)

    def over(self, horizon: Horizon) -> "ShiftMenu":
        return ShiftMenu(self._settings, horizon, is_listed=self.is_listed, breaks=self._breaks)

    def on(self, day: int) -> list[Shift]:
        return self._once("offered", day, lambda: [f for s in self.as_written(day) for f in self.forms(s)])

    def _once(self, what: Hashable, day: int, make: Callable[[], list[Shift]]) -> list[Shift]:
        """Shifts are made for one week, and moved to the others, unless the clocks change."""
        minute = self._horizon.minute
        if (made := self._made.get((what, day))) is None:
            if not self._is_steady(day):
                made = make()
            elif (first := self._first_made.get((what, day % 7))) is None:
                made = self._first_made[what, day % 7] = make()
            else:
                made = [
                    s.moved(day - s.day, minute(day) - minute(s.day), timedelta(day - s.day)) for s in first
                ]
            self._made[what, day] = made
        return made

    def _is_steady(self, day: int) -> bool:
        return self._horizon.minute(day + 3) - self._horizon.minute(day - 1) == 4 * MINUTES_PER_DAY

    def by_the_clock(self, day: int) -> list[Shift]:
        """A day's shifts, or those of a day with the same times on the wall clock, which are made already."""
        return self.on(day % 7 if self._is_steady(day) and self._is_steady(day % 7) else day)

    def as_written(self, day: int) -> list[Shift]:
        """A day's shifts with only the breaks that their settings give them."""
        weekday = self._horizon.date_of(day).weekday()
        dated = (self._dated(each.shift, day) for each in self._patterns if weekday in each.weekdays)
        return [shift for shift in dated if shift.paid_minutes > 0]

    def forms(self, shift: Shift) -> list[Shift]:
        """A shift with the breaks that are due: the usual form, and any for people with other rules."""
        if shift not in self._forms:
            self._forms[shift] = self._breaks.forms(shift, self.names)
        return self._forms[shift]

    def form_for(self, shift: Shift, person: PersonId) -> Shift:
        rules = self._breaks.rules_of(person, shift.day)
        return next(form for form in self.forms(shift) if rules not in form.not_for)

    def during(self, days: Iterable[int], role: str | None = None) -> tuple[Shift, ...]:
        return tuple(shift for day in days for shift in self.on(day) if not role or shift.is_open_to(role))

    def worked(self, row: Row) -> Shift:
        """A roster row as a shift, under the name of the offered shift that it is or is near to."""
        rules = self._breaks.rules_of(row.person, row.day)
        times = row.start, row.end, row.break_minutes, row.gaps, row.repeated_minutes, row.rounded_off
        return self._once((row.role, row.name, times, rules), row.day, lambda: [self._shift_of(row, rules)])[
            0
        ]

    def _shift_of(self, row: Row, rules: BreakRules) -> Shift:
        pattern = self._as_worked(row)
        shift = self._dated(self._with_overtime(pattern, row), row.day)
        if row.name:  # innshift wrote the row, and gave it the breaks that are due
            shift = self.form_for(shift, row.person)
        else:
            has_windows = self.is_listed and any(pattern is each.shift for each in self._patterns)
            shift = self._breaks.as_worked(shift, rules, has_windows=has_windows)
        if later := row.repeated_minutes:
            start, end = shift.start - min(later, 0), shift.end + max(later, 0)
            begins = self._horizon.instant(start).astimezone(self._horizon.zone)
            shift = replace(shift, start=start, end=end, local_start=begins)
        return replace(shift, rounded_off=row.rounded_off) if any(row.rounded_off) else shift

    def _with_overtime(self, shift: Shift, row: Row) -> Shift:
        """The worked shift, with its joined overtime marked.

        Nearest to a shift that may have overtime joined, paid time beyond the plain shift's is that.
        """
        offered = [each.shift for each in self._patterns if each.shift.is_open_to(row.role)]
        if not any(each.base for each in offered):
            return shift
        nearest = min(
            offered,
            key=lambda each: (
                each.name != shift.name,
                max(abs(each.start - row.start), abs(each.end - row.end)),
                not each.base,
            ),
        )
        if not any(each.base == (nearest.base or nearest.name) for each in offered):
            return shift
        plain_minutes = nearest.paid_minutes - nearest.overtime_minutes
        return replace(shift, overtime_minutes=max(shift.paid_minutes - plain_minutes, 0))

    def _as_worked(self, row: Row) -> Shift:
        def distance(shift: Shift) -> int:
            if len(shift.spans) != len(row.spans):
                return MINUTES_PER_DAY
            edges = zip(chain(*shift.spans), chain(*row.spans), strict=True)
            return max(abs(one - other) for one, other in edges)

        weekday = self._horizon.date_of(row.day).weekday()
        nearest = min(
            self._patterns,
            key=lambda each: (
                distance(each.shift),
                each.shift.name != row.name,
                not each.shift.is_open_to(row.role),
                weekday not in each.weekdays,
                _unpaid_minutes(each.shift) != row.break_minutes,
            ),
        ).shift
        # Where the file is silent, only the hotel's own word for that shift can say that it has a break.
        silent = _unpaid_minutes(nearest) if self.is_listed and not distance(nearest) else 0
        unpaid = silent if row.break_minutes is None else row.break_minutes
        if not distance(nearest) and unpaid == _unpaid_minutes(nearest):
            return nearest
        longest = max(row.spans, key=lambda span: span[1] - span[0])
        breaks = _in_order([Break(unpaid, _free_break_starts(*longest, unpaid))] if unpaid else [], row.gaps)
        if self.is_listed and distance(nearest) <= PUNCH_TOLERANCE_MINUTES:
            return replace(nearest, start=row.start, end=row.end, breaks=breaks)
        is_night_work = _is_night_work(row.start, row.end, self.is_listed)
        kind = kind_of(row.start, row.end)
        return Shift(spans_text(row.spans), 0, row.start, row.end, breaks, kind, is_night_work=is_night_work)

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
        begins = horizon.instant(start).astimezone(horizon.zone)
        shift = replace(pattern, day=day, start=start, end=end, breaks=tuple(breaks), local_start=begins)
        if pattern.overtime_minutes and clocks_change:
            joined = end - horizon.minute(day, pattern.end - pattern.overtime_minutes)
            shift = replace(shift, overtime_minutes=joined)
        return shift


def overlap(first: tuple[int, int], second: tuple[int, int]) -> int:
    return max(0, min(first[1], second[1]) - max(first[0], second[0]))


def _patterns(settings: ShiftSettings, is_listed: bool) -> Iterator[_Pattern]:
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
            _in_order(breaks, [settings.gap] if settings.gap else []),
            kind=settings.kind or kind_of(start, end),
            exertion=settings.exertion,
            roles=None if settings.roles is None else frozenset(settings.roles),
            is_night_work=settings.kind is None and _is_night_work(start, end, is_listed),
        )
        yield _Pattern(plain, weekdays)
        for hours in sorted(set(settings.overtime_hours)):
            joined = round(hours * 60)
            longer = replace(
                plain, name=f"{name}+{hours:g}h", end=end + joined, base=name, overtime_minutes=joined
            )
            runs_on = _is_night_work(end, end + joined, is_listed)
            yield _Pattern(replace(longer, is_night_work=plain.is_night_work or runs_on), weekdays)


def _in_order(breaks: Iterable[Break], gaps: Iterable[tuple[int, int]]) -> tuple[Break, ...]:
    parted = (Break(returns - leaves, (leaves,), name="split", is_gap=True) for leaves, returns in gaps)
    return tuple(sorted((*breaks, *parted), key=lambda pause: pause.starts[0]))


def _minutes_within(hours: tuple[str, str], start: int, end: int) -> int:
    opens, length = clock_minutes(hours[0]), minutes_between(*hours)
    passings = (opens + day * MINUTES_PER_DAY for day in (-1, 0, 1))
    return sum(overlap((start, end), (passing, passing + length)) for passing in passings)


def _is_night_work(start: int, end: int, is_listed: bool) -> bool:
    """Whether a shift counts as night work, whatever its kind.

    A hotel that lists 16:00-24:00 beside its night has said that this is no night. Nobody else has.
    """
    return _minutes_within(_DEAD_OF_NIGHT if is_listed else _SMALL_HOURS, start, end) > 0


def kind_of(start: int, end: int) -> ShiftKind:
    if _minutes_within(_SMALL_HOURS, start, end) >= min(_NIGHT_WORK_MINUTES, (end - start) / 2):
        return "night"
    return "afternoon" if start % MINUTES_PER_DAY >= _NOON else "morning"


def _unpaid_minutes(shift: Shift) -> int:
    return sum(pause.unpaid_minutes for pause in shift.breaks if not pause.is_gap)


def _free_break_starts(start: int, end: int, minutes: int) -> tuple[int, ...]:
    """When a roster row's break may start.

    A roster file gives a break no time, so it may be any quarter hour outside the first and last hour.
    """
    first = -(-(start + 60) // GRID_MINUTES) * GRID_MINUTES
    return tuple(range(first, end - 60 - minutes + 1, GRID_MINUTES)) or ((start + end - minutes) // 2,)
