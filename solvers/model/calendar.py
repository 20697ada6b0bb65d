"""The days of a problem, and the weeks that limits and pay go by."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from schemas.horizon import MINUTES_PER_DAY


@dataclass(frozen=True)
class Calendar:
    """The days of a problem.

    Day 0 is the first day to roster; the days before it are negative.

    Times are elapsed minutes from the midnight that begins day 0, so a change of the clocks needs no
    special case.
    """

    midnights: tuple[int, ...]  # the start of each day, and the end of the last
    first_weekday: int = 0  # of day 0; Monday is 0
    week_starts_on: int = 0
    cyclic: bool = False  # day 0 follows the last day, for rules, pay and cover alike
    unplanned: frozenset[int] = frozenset()  # days that only complete a week, and are not published
    first_date: date = date(2001, 1, 1)  # of day 0, for rules that go by the month or year; not of a cycle

    @cached_property
    def days(self) -> int:
        return len(self.midnights) - 1

    @cached_property
    def planned(self) -> tuple[int, ...]:
        return tuple(day for day in range(self.days) if day not in self.unplanned)

    @cached_property
    def weeks(self) -> tuple[tuple[int, ...], ...]:
        """The seven days of each week. The first may begin in the past; in a cycle the last wraps round."""
        first = (self.week_starts_on - self.first_weekday) % 7
        if self.cyclic:
            starts = range(first, first + self.days, 7)
            return tuple(tuple(day % self.days for day in range(start, start + 7)) for start in starts)
        return tuple(tuple(range(day, day + 7)) for day in range(first and first - 7, self.days, 7))

    def midnight(self, day: int) -> int:
        """The minute at which a day begins. Days outside the calendar are taken to have 24 hours."""
        nearest = 0 if day < 0 else min(day, self.days)
        return self.midnights[nearest] + (day - nearest) * MINUTES_PER_DAY
