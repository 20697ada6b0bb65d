"""Shifts, and the duties that a roster is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Literal

from schemas.horizon import MINUTES_PER_DAY
from solvers.model.mobility import Travel
from solvers.model.place import HERE, PersonId, Role, Venue
from solvers.model.terms import BreakRules, Terms

ShiftKind = Literal["morning", "afternoon", "night"]
ShiftKey = tuple[Venue, str]  # where a shift is worked, and its name


@dataclass(frozen=True, slots=True)
class Break:
    """A break that begins at one of `starts`. A shift's breaks never overlap, whichever are chosen."""

    minutes: int
    starts: tuple[int, ...]
    paid: bool = False
    name: str = "break"
    is_gap: bool = False  # the time off between the parts of a split shift: unpaid, and with one start
    paid_part: int = 0  # of a break that is not `paid`, the minutes that are
    may_go_unrelieved: bool = False  # where few are on duty: see `Problem.may_leave_post`

    @property
    def unpaid_minutes(self) -> int:
        return 0 if self.paid else self.minutes - self.paid_part


@dataclass(frozen=True)
class Shift:
    """Hours of work on one day. Shifts of one `key` share `kind`, `base` and `roles` on every day."""

    name: str
    day: int
    start: int
    end: int
    breaks: tuple[Break, ...] = ()
    kind: ShiftKind = "morning"
    base: str = ""  # for a shift with overtime joined or with other breaks, the name of the plain one
    overtime_minutes: int = 0  # paid minutes joined to the end
    exertion: float = 0.0  # Borg RPE
    roles: frozenset[Role] | None = None  # the roles that work it; None for all
    local_start: datetime | None = None  # in the hotel's time zone, for whatever goes by the clock
    venue: Venue = HERE
    travel: Travel | None = None  # for a shift as someone from another hotel works it
    is_night_work: bool = False  # runs into the night, whatever its kind, so a bar on nights bars it
    rounded_off: tuple[int, int] = (0, 0)  # minutes on site before `start` and after `end`, by the punches
    not_for: frozenset[BreakRules] = frozenset()  # people under these take the shift's form with other breaks

    def __hash__(self) -> int:
        return hash((self.day, self.start, self.end, self.name))  # tells most apart, and is far quicker

    @cached_property
    def key(self) -> ShiftKey:
        return self.venue, self.name

    @cached_property
    def travel_minutes(self) -> int:
        """Travel that is working time."""
        return self.travel.minutes if self.travel and self.travel.is_work else 0

    @cached_property
    def paid_minutes(self) -> int:
        minutes = self.end - self.start + self.travel_minutes
        for pause in self.breaks:
            minutes -= pause.unpaid_minutes
        return minutes

    @cached_property
    def rest_ends(self) -> int:
        """When the rest before the shift ends."""
        return self.start - self.rounded_off[0] - self.travel_minutes // 2

    @cached_property
    def rest_begins(self) -> int:
        """When the rest after the shift begins."""
        return self.end + self.rounded_off[1] + (self.travel_minutes + 1) // 2

    @cached_property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """When the person is on site: one span, or one for each part of a split shift."""
        spans, since = [], self.start
        for pause in self.breaks:
            if pause.is_gap:
                spans.append((since, pause.starts[0]))
                since = pause.starts[0] + pause.minutes
        return (*spans, (since, self.end))

    @cached_property
    def spans_with_travel(self) -> tuple[tuple[int, int], ...]:
        """When the person can be nowhere else: the spans, and the way to another hotel and back."""
        way = self.travel.minutes if self.travel else 0
        return tuple(
            (start - way // 2 * (start == self.start), end + (way + 1) // 2 * (end == self.end))
            for start, end in self.spans
        )

    @cached_property
    def clock_span(self) -> tuple[int, int]:
        """The start and end on the wall clock, as minutes after the midnight before the start."""
        if self.local_start is None:
            return self.start % MINUTES_PER_DAY, self.start % MINUTES_PER_DAY + self.end - self.start
        midnight = self.local_start.replace(hour=0, minute=0)
        instant = self.local_start.astimezone(UTC) + timedelta(minutes=self.end - self.start)
        # Subtracting two times of one zone goes by the wall clock.
        start, end = (edge - midnight for edge in (self.local_start, instant.astimezone(midnight.tzinfo)))
        return start // timedelta(minutes=1), end // timedelta(minutes=1)

    @cached_property
    def middle_break_starts(self) -> tuple[int, ...]:
        """A time for each break, where nothing speaks for another."""
        return tuple(pause.starts[len(pause.starts) // 2] for pause in self.breaks)

    def moved(self, days: int, minutes: int, by_the_clock: timedelta = timedelta()) -> "Shift":
        """The shift so many days and minutes later. Its date, which premiums go by, moves `by_the_clock`."""
        return replace(
            self,
            day=self.day + days,
            start=self.start + minutes,
            end=self.end + minutes,
            breaks=tuple(replace(b, starts=tuple(at + minutes for at in b.starts)) for b in self.breaks),
            local_start=self.local_start + by_the_clock
            if self.local_start and by_the_clock
            else self.local_start,
        )

    def is_called(self, name: str) -> bool:
        return name in (self.name, self.base)

    def is_open_to(self, role: Role) -> bool:
        return self.roles is None or role in self.roles

    def is_for(self, terms: Terms) -> bool:
        return not self.not_for or terms.break_rules not in self.not_for


def by_day(shifts: Iterable[Shift]) -> dict[int, list[Shift]]:
    days: dict[int, list[Shift]] = {}
    for shift in shifts:
        days.setdefault(shift.day, []).append(shift)
    return days


@dataclass(frozen=True, slots=True)
class Duty:
    """One way for one person to work one day: a shift, a role and the times of the breaks.

    A person's terms and absences remove duties and price those that are left (`solvers.rules.duties`).
    In today's roster the shift need not be one that the problem offers.
    """

    person: PersonId
    role: Role
    shift: Shift
    break_starts: tuple[int, ...] = ()  # one for each of the shift's breaks


Roster = tuple[Duty, ...]
