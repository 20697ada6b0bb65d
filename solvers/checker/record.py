"""What a check looks at: one person's shifts as they were worked."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, Literal, TypeVar

from solvers.checker.earnings import fraction, total
from solvers.model import Pay, Person, PersonId, Problem, Rule, Shift
from solvers.model.duty import by_day

Fact = TypeVar("Fact")

_PEOPLE_REMEMBERED = 256


class Facts(dict[Hashable, Any]):
    """What has been worked out already."""

    def once(self, key: Hashable, find: Callable[[], Fact]) -> Fact:
        fact: Fact | None = self.get(key)
        if fact is None:
            fact = self[key] = find()
        return fact


@lru_cache(maxsize=_PEOPLE_REMEMBERED)
def _facts_for(*circumstances: Hashable) -> Facts:
    """A night judges the same people many times, in rosters that differ by a few shifts."""
    return Facts()


@dataclass(frozen=True, slots=True)
class Breach:
    day: int | None
    amount: float
    detail: str
    listed: bool = True  # false for one too slight to show, which still adds to its goal
    is_early_warning: bool = False  # behind a pace, while the law's own figure can still be met


class TeamRecords:
    """What the records of one roster have in common."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.records: dict[PersonId, WorkRecord] = {}
        offered = {shift.key: shift for shift in problem.shifts}
        self.kinds = {key: shift.kind for key, shift in offered.items()}
        self.keys = frozenset(offered)
        self.labels = frozenset((s.venue, name) for s in offered.values() for name in (s.name, s.base))
        self.lengths = frozenset(shift.paid_minutes for shift in problem.shifts) - {0}
        self.once = Facts().once

    def labels_of(self, shift: Shift) -> set[str]:
        """What a rule may call a shift: its name, or its kind where no shift's name can be meant."""
        kinds = [shift.kind, f"{shift.kind}s"]
        if shift.key in self.keys:
            kinds = [kind for kind in kinds if (shift.venue, kind) not in self.labels]
        return {shift.name, shift.base or shift.name, *kinds}


class WorkRecord:
    """A person's rostered shifts, and what is known of the days before."""

    def __init__(self, team: TeamRecords, person: Person, shifts: Iterable[Shift]) -> None:
        self.team, self.problem, self.person = team, team.problem, person
        self.calendar, self.days = self.problem.calendar, self.problem.days
        self.shifts = sorted(shifts, key=attrgetter("day", "start"))
        self.past, self.known_from = person.ledger.shifts, person.ledger.first_known_day
        self.rostered = by_day(self.shifts)
        self.by_day = person.ledger.by_day | self.rostered

    @cached_property
    def of_person(self) -> Facts:
        """Facts that hold whatever the person is rostered for. People who are alike share them."""
        return _facts_for(self.person.terms, self.person.ledger, self.person.requests, self.calendar)

    @cached_property
    def of_line(self) -> Facts:
        """Facts that hold for these shifts, whatever their colleagues work."""
        offer = self.team.keys, self.team.labels, self.team.lengths
        return self.of_person.once((*offer, self.person.announced, *self.shifts), Facts)

    @property
    def planned_shifts(self) -> list[Shift]:
        return [shift for shift in self.shifts if shift.day not in self.calendar.unplanned]

    @property
    def left_out(self) -> bool:
        return self.person.optional and not self.shifts

    @cached_property
    def working_days(self) -> list[tuple[int, int, int]]:
        """Each day worked, in order, with the end of the rest before it and the start of the rest after."""

        def edges(days: Mapping[int, list[Shift]]) -> list[tuple[int, int, int]]:
            return [
                (day, min([s.rest_ends for s in shifts]), max([s.rest_begins for s in shifts]))
                for day, shifts in sorted(days.items())
            ]

        return self.of_person.once("days", lambda: edges(self.person.ledger.by_day)) + edges(self.rostered)

    @cached_property
    def leave(self) -> frozenset[int]:
        return frozenset(asked.day for asked in self.person.requests if asked.is_day_of_leave)

    @cached_property
    def absences(self) -> frozenset[int]:
        """Whole days of absence, and days outside the employment."""
        away = (ask.day for ask in self.person.requests if ask.is_absence and ask.is_whole_day)
        outside = (day for day in range(self.known_from, self.days) if not self.person.on(day).employed)
        return self.of_person.once("absences", lambda: frozenset((*away, *outside)))

    def pay_on(self, day: int) -> Pay | None:
        """The pay terms of a day on which the person is employed."""
        return terms.pay if (terms := self.person.on(day)).employed else None

    def contract(self, week: Sequence[int]) -> Fraction:
        """The minutes promised for a week: those of its working days on which the person is employed."""
        earning = (pay for day in week if (pay := self.pay_on(day)) and day % 7 in pay.working_days)
        return total(fraction(pay.contract_minutes, len(pay.working_days)) for pay in earning)

    def time_off(self, week: Sequence[int]) -> dict[int, tuple[Fraction, Fraction]]:
        """The paid and the unpaid minutes of each day's absences: together, no more than the contract."""
        due = []
        for ask in self.person.requests:
            if ask.is_absence and ask.day in week and (pay := self.pay_on(ask.day)):
                usual = pay.leave_day_minutes if ask.is_day_of_leave else 0
                due.append((ask, Fraction(usual if ask.minutes is None else ask.minutes)))
        contract = self.contract(week) if due else 0
        claimed = sum(minutes * week.count(ask.day) for ask, minutes in due)
        found: dict[int, tuple[Fraction, Fraction]] = {}
        for ask, minutes in due:
            whole = minutes * contract / claimed if 0 < contract < claimed else minutes
            paid, before = whole * Fraction(str(ask.paid_share)), found.get(ask.day, (0, 0))
            found[ask.day] = (before[0] + paid, before[1] + whole - paid)
        return found

    @cached_property
    def leave_minutes(self) -> dict[int, Fraction]:
        """The minutes of work that each day's absences take the place of, paid or not."""
        weeks = self.calendar.weeks if self.person.requests else ()
        minutes = ((day, total(both)) for week in weeks for day, both in self.time_off(week).items())
        return self.of_person.once("leave", lambda: dict(minutes))

    def periods(self, rule: Rule) -> list[Sequence[int]]:
        """The weeks, or the planned days, that a limit counts over. One day in force binds a period."""
        periods = self.calendar.weeks if rule.name.endswith("_per_week") else [self.calendar.planned]
        return [days for days in periods if any(self.person.is_bound_by(rule, day) for day in days)]

    def during(self, days: Iterable[int]) -> list[Shift]:
        return [shift for day in days for shift in self.by_day.get(day, ())]

    def on(self, day: int) -> list[Shift]:
        return self.by_day.get(day % self.days if self.calendar.cyclic else day, [])

    def saturday_of(self, day: int) -> int | None:
        """The Saturday of the weekend that the day lies in, if it lies in one."""
        weekday = (self.calendar.first_weekday + day) % 7
        if weekday < 5:
            return None
        saturday = day - (weekday - 5)
        return saturday % self.days if self.calendar.cyclic and self.days % 7 == 0 else saturday

    def weekends(self, shifts: Iterable[Shift]) -> set[int]:
        return {saturday for shift in shifts if (saturday := self.saturday_of(shift.day)) is not None}


@dataclass(frozen=True)
class Check:
    """How one rule of the settings is checked."""

    name: str
    unit: str  # of a breach, which a weight multiplies
    find: Callable[[WorkRecord, Rule], Iterable[Breach]]
    phrase: str  # completes "held back by …" in the reason for a shortage
    # Where terms change, a rule on a `day` binds the days on which it is in force. Others bind throughout.
    scope: Literal["day", "plan"] = "day"
    looks_at_colleagues: bool = False


def counted(amount: float, noun: str) -> str:
    """`1 day`, `2 days`, `7.5 hours`."""
    return f"{round(amount, 2):g} {noun}{'' if amount == 1 else 's'}"
