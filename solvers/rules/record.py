"""What a check looks at: one person's shifts as they were worked. No form may use it."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from solvers.problem import Person, Problem, Shift

Fact = TypeVar("Fact")


@dataclass(frozen=True, slots=True)
class Breach:
    day: int | None
    amount: float
    detail: str
    listed: bool = True  # false for one too slight to show, which still adds to its goal


class Team:
    """What the records of one roster have in common."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.records: dict[str, Record] = {}
        self.shift_names = {shift.name for shift in problem.shifts}
        self.labels = self.shift_names | {shift.base for shift in problem.shifts}
        self.lengths = {shift.paid_minutes for shift in problem.shifts} - {0}
        self.weeks = problem.weeks
        self._facts: dict[Hashable, Any] = {}

    def once(self, key: Hashable, find: Callable[[], Fact]) -> Fact:
        if key not in self._facts:
            self._facts[key] = find()
        fact: Fact = self._facts[key]
        return fact

    def labels_of(self, shift: Shift) -> set[str]:
        """What a rule may call a shift: its name, or its kind where no shift's name can be meant."""
        kinds = [shift.kind, f"{shift.kind}s"]
        if shift.name in self.shift_names:
            kinds = [kind for kind in kinds if kind not in self.labels]
        return {shift.name, shift.base or shift.name, *kinds}

    def is_labelled(self, shift: Shift, label: str) -> bool:
        return label in self.labels_of(shift)

    def midnight(self, day: int) -> int:
        nearest = min(max(day, 0), self.problem.days)
        return self.problem.midnights[nearest] + (day - nearest) * 24 * 60


class Record:
    """A person's planned shifts, and what is known of the days before."""

    def __init__(self, team: Team, person: Person, shifts: Iterable[Shift]) -> None:
        self.team, self.problem, self.person = team, team.problem, person
        self.days = self.problem.days
        self.shifts = sorted(shifts, key=lambda shift: (shift.day, shift.start))
        self.past = [] if self.problem.cyclic else list(person.history)
        self.by_day: dict[int, list[Shift]] = {}
        for shift in (*self.past, *self.shifts):
            self.by_day.setdefault(shift.day, []).append(shift)
        self.known_from = 0 if self.problem.cyclic else min(-person.history_days, *self.by_day, 0)
        self.takes_shares = person.is_post or self.problem.cyclic

    @property
    def left_out(self) -> bool:
        return self.person.optional and not self.shifts

    @cached_property
    def leave(self) -> frozenset[int]:
        return frozenset(asked.day for asked in self.person.requests if asked.kind == "leave")

    @cached_property
    def absences(self) -> frozenset[int]:
        return self.leave.union(
            asked.day for asked in self.person.requests if (asked.kind, asked.shift) == ("unavailable", None)
        )

    def on(self, day: int) -> list[Shift]:
        return self.by_day.get(day % self.days if self.problem.cyclic else day, [])

    def planned(self, week: range) -> list[int]:
        return [day for day in week if 0 <= day < self.days]

    def during(self, days: Iterable[int]) -> list[Shift]:
        return [shift for day in days for shift in self.by_day.get(day, ())]

    def saturday_of(self, day: int) -> int | None:
        """The Saturday of the weekend that the day lies in, if it lies in one."""
        weekday = (self.problem.first_weekday + day) % 7
        if weekday < 5:
            return None
        saturday = day - (weekday - 5)
        return saturday % self.days if self.problem.cyclic and self.days % 7 == 0 else saturday

    def weekends(self, shifts: Iterable[Shift]) -> set[int]:
        return {saturday for shift in shifts if (saturday := self.saturday_of(shift.day)) is not None}

    def leave_minutes(self, days: Iterable[int]) -> int:
        """What these days of leave count for: in any week, no more than the contract."""
        terms, total = self.person.pay, 0
        if terms is None or not (taken := set(days)):
            return 0
        for week in self.team.weeks:
            minutes = terms.leave_day_minutes * sum(day in taken for day in week)
            total += min(minutes, terms.contract_minutes) if terms.contract_minutes else minutes
        return total

    def share_of_minutes(self, weekly: int, days: int) -> int:
        """A weekly limit cut down to `days`, which still admits the rounded-up number of shifts."""
        day_limits: list[Any] = [
            rule.value
            for rule in self.person.rules
            if rule.weight is None and rule.name in ("days_per_week", "max_days_per_week")
        ]
        share = math.ceil(weekly * days / 7)
        for length in self.team.lengths:
            in_a_week = min(weekly // length, 7, *day_limits)
            share = max(share, length * math.ceil(in_a_week * days / 7))
        return share


def counted(amount: float, noun: str) -> str:
    """`1 day`, `2 days`, `7.5 hours`."""
    return f"{round(amount, 2):g} {noun}{'' if amount == 1 else 's'}"
