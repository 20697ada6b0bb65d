"""What a person brings into a plan."""

from dataclasses import dataclass, replace
from functools import cached_property

from solvers.model.duty import Shift, by_day


@dataclass(frozen=True)
class Ledger:
    """The shifts that a person worked before day 0. They bind rest, runs and the first week's limits."""

    shifts: tuple[Shift, ...] = ()  # in order
    days: int = 0  # how many days before day 0 are known; on those, no shift means a day off
    # Only for rules that count over months: the shifts and known days before those, and all past leave.
    earlier: tuple[Shift, ...] = ()
    earlier_days: frozenset[int] = frozenset()
    leave: frozenset[int] = frozenset()
    punched: tuple[Shift, ...] = ()  # `shifts` to the minute, where those pass over a clock's odd minutes

    def __hash__(self) -> int:
        return hash(self.shifts[-7:])

    @cached_property
    def as_paid(self) -> "Ledger":
        return replace(self, shifts=self.punched, punched=()) if self.punched else self

    @cached_property
    def by_day(self) -> dict[int, list[Shift]]:
        return by_day(self.shifts)

    @cached_property
    def first_known_day(self) -> int:
        return min(-self.days, self.shifts[0].day) if self.shifts else -self.days

    @cached_property
    def earlier_by_day(self) -> dict[int, list[Shift]]:
        return by_day(self.earlier)

    @cached_property
    def every_shift(self) -> tuple[Shift, ...]:
        return self.earlier + self.shifts

    def knows(self, day: int) -> bool:
        return day >= self.first_known_day or day in self.earlier_days
