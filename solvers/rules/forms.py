"""The few forms in which rules reach the engine. The engine knows these, and no rule by name.

A person's line holds, for each day, the index of a shift name in the grid, or `OFF`. Arrays may be
broadcast views and may be shared between people, so they are never written to. A form with no price is
hard. For an optional person who works no shift, no form binds or charges.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Problem, Shift

OFF = -1

Flags = NDArray[np.bool_]
Wholes = NDArray[np.int64]
Numbers = NDArray[np.float64]


class Grid:
    """A problem's shifts laid out as days × names. Cells with no shift hold zero."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = tuple(dict.fromkeys(shift.name for shift in problem.shifts))
        self.index = {name: column for column, name in enumerate(self.names)}
        self.shape = (problem.days, len(self.names))
        self.shifts = {(shift.day, self.index[shift.name]): shift for shift in problem.shifts}
        by_name = {shift.name: shift for shift in problem.shifts}
        self.examples: tuple[Shift, ...] = tuple(by_name[name] for name in self.names)
        self.exists: Flags = np.zeros(self.shape, dtype=np.bool_)
        for cell in self.shifts:
            self.exists[cell] = True

    def values(self, attribute: str) -> Numbers:
        table = np.zeros(self.shape)
        for cell, shift in self.shifts.items():
            table[cell] = getattr(shift, attribute)
        return table

    @cached_property
    def start(self) -> Wholes:
        return self.values("start").astype(np.int64)

    @cached_property
    def end(self) -> Wholes:
        return self.values("end").astype(np.int64)

    @cached_property
    def paid_minutes(self) -> Wholes:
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
    amounts: Wholes  # len(days) × names; may be negative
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
class OneOf:
    """All the shifts worked lie in one row of `choices`."""

    rule: str
    choices: Flags  # choices × names


@dataclass(frozen=True, eq=False)
class Quota:
    """The amounts of the cells worked, summed over everyone with this `pool`, are at most `most`."""

    rule: str
    pool: str
    amounts: Numbers  # days × names
    most: float = 0.0  # the same throughout a pool


@dataclass(frozen=True, eq=False)
class Balance:
    """A person's load stays near their part of the load of everyone with this `pool`.

    Load is the amounts of the cells worked, plus one for each of `groups` that holds any work. The part is
    `share` over the pool's sum of shares. The breach is the distance from it, and counts twice beyond
    `step`. A distance above `cap` is a hard breach. Optional people are never given this form.
    """

    rule: str
    pool: str
    amounts: Numbers  # days × names
    share: float
    step: float
    price: Price | None
    groups: tuple[tuple[int, ...], ...] = ()
    cap: float | None = None


Form = Restrict | Charge | Succession | Run | Total | Spells | OneOf | Quota | Balance
