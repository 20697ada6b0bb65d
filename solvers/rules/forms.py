"""The few forms in which rules reach the engine. The engine knows these, and no rule by name.

A person's line holds, for each day, the index of a shift name in the grid, or `OFF`. Arrays may be
broadcast views and may be shared between people, so they are never written to. A form with no price is
hard. For an optional person who works no shift, no form binds or charges.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.model import Calendar, Person, Problem, Shift
from solvers.model.goals import OVERTIME

OFF = -1
_MOST_TABLES = 2000

Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Numbers = NDArray[np.float64]


def bare_person(person: Person) -> Person:
    """The person without what differs between the solves of one night."""
    return replace(person, id="", expected=(), burden=None, comfort=None)


@lru_cache(maxsize=4)
def _made_for(calendar: Calendar, shifts: tuple[Shift, ...]) -> dict[Hashable, Any]:
    """Where `layout.per_grid` keeps its tables. A department's solves have the same days and shifts."""
    return {}


class Grid:
    """A problem's shifts laid out as days × names, a name being one place's shift. Empty cells hold zero."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        by_key = {shift.key: shift for shift in problem.shifts}
        self.keys, self.examples = tuple(by_key), tuple(by_key.values())
        self.index = {key: column for column, key in enumerate(self.keys)}
        self.shape = (problem.days, len(self.keys))
        self.shifts = {(shift.day, self.index[shift.key]): shift for shift in problem.shifts}
        self.made = _made_for(problem.calendar, problem.shifts)
        if len(self.made) > _MOST_TABLES:  # a chain's hotels may all have the same shifts
            self.made.clear()
        self.exists: Flags = np.zeros(self.shape, dtype=np.bool_)
        for cell in self.shifts:
            self.exists[cell] = True

    @cached_property
    def lasting_forms(self) -> dict[Person, list["Form"]]:
        """The forms of each `bare_person`, kept from the last solve if it had the same team."""
        problem = self.problem
        counts_overtime = any(OVERTIME in stage for stage in problem.goals)
        team = counts_overtime, problem.contract_shares, tuple(map(bare_person, problem.people))
        last = self.made.get(Person)
        if last is None or last[0] != team:
            last = self.made[Person] = team, {}
        forms: dict[Person, list[Form]] = last[1]
        return forms

    def table(self, value: Callable[[Shift], float]) -> Numbers:
        table = np.zeros(self.shape)
        for cell, shift in self.shifts.items():
            table[cell] = value(shift)
        return table

    def values(self, attribute: str) -> Numbers:
        return self.table(attrgetter(attribute))

    @cached_property
    def start(self) -> Integers:
        return self.values("start").astype(np.int64)

    @cached_property
    def end(self) -> Integers:
        return self.values("end").astype(np.int64)

    @cached_property
    def paid_minutes(self) -> Integers:
        return self.values("paid_minutes").astype(np.int64)

    def called(self, name: str) -> Flags:
        return np.array([shift.is_called(name) for shift in self.examples], dtype=np.bool_)


@dataclass(frozen=True, slots=True)
class Price:
    """Each unit of breach adds `amount`, which is never negative, to `goal`."""

    goal: str
    amount: float


@dataclass(frozen=True, eq=False)
class Restrict:
    """Cells that may not be worked, and days that must be."""

    rule: str
    barred: Flags  # days × names
    must_work: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Charge:
    """Adds `constant`, and the amount of each cell worked, to `goal`. Amounts may be negative."""

    rule: str
    goal: str
    amounts: Numbers  # days × names
    constant: float = 0.0


@dataclass(frozen=True, eq=False)
class Succession:
    """Name s on day d and name t on day (d + gap) mod days is one breach where `forbidden[d, s, t]`."""

    rule: str
    forbidden: Flags  # days × names × names; false past the horizon's end unless the problem is cyclic
    gap: int = 1
    price: Price | None = None


@dataclass(frozen=True, eq=False)
class Run:
    """Limits on days in a row whose choice is a member. Runs wrap round in a cyclic problem.

    Each planned day that is beyond the `most`th of its run is one breach. A run that a planned day ends
    breaches by the days it lacks of `least`; one that reaches the last day, or is `open_start`, does not.
    In a cyclic problem a run of every day breaches `most` on every day, and never `least`.
    """

    rule: str
    members: Flags  # names + 1; the last, which `OFF` indexes, is the day off
    least: int = 0
    most: int | None = None
    carried: int = 0  # length of the run that history ends with
    open_start: bool = True  # nothing is known before the carried run, or before day 0 if there is none
    price: Price | None = None


@dataclass(frozen=True, eq=False)
class Total:
    """Limits on the sum of the amounts of the cells worked on `days`. The breach is the distance to them."""

    rule: str
    days: tuple[int, ...]
    amounts: Integers  # len(days) × names; may be negative
    least: float | None = None
    most: float | None = None
    price: Price | None = None


@dataclass(frozen=True, eq=False)
class Spells:
    """At most `most` of the groups of days hold any work. Each one more is a breach."""

    rule: str
    groups: tuple[tuple[int, ...], ...]
    most: int
    price: Price | None = None


@dataclass(frozen=True, eq=False)
class Windows:
    """At least `least` of the windows hold none of the shifts worked. Each one fewer is a breach."""

    rule: str
    cells: Flags  # windows × days × names
    least: int
    price: Price | None = None


@dataclass(frozen=True, eq=False)
class OneOf:
    """All the shifts worked lie in one row of `choices`."""

    rule: str
    choices: Flags  # choices × names


@dataclass(frozen=True, eq=False)
class Quota:
    """The amounts of the cells worked, summed over everyone with these `peers`, are at most `most`."""

    rule: str
    peers: Hashable
    amounts: Numbers  # days × names
    most: float = 0.0  # the same for all the peers


@dataclass(frozen=True, eq=False)
class Balance:
    """A person's load stays near their part of the load of everyone with these `peers`.

    Load is the amounts of the cells worked, plus one for each of `groups` that holds any work. The part is
    `share` over the peers' sum of shares. The breach is the distance from it, and counts twice beyond
    `step`. A distance above `cap` is a hard breach. Optional people are never given this form.
    """

    rule: str
    peers: Hashable
    amounts: Numbers  # days × names
    share: float
    step: float
    price: Price | None
    groups: tuple[tuple[int, ...], ...] = ()
    cap: float | None = None


Form = Restrict | Charge | Succession | Run | Total | Spells | Windows | OneOf | Quota | Balance


def goal_of(form: Form) -> str | None:
    """The goal that a form adds to. None for one that is only hard."""
    price = form if isinstance(form, Charge) else getattr(form, "price", None)
    return None if price is None else price.goal
