"""What the forms of several rules share. No check may use it."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from solvers.problem import Person, Rule, Shift
from solvers.rules.definition import KIND_LABELS
from solvers.rules.forms import Charge, Flags, Form, Grid, Price, Restrict, Wholes

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")


def per_grid(
    make: Callable[Concatenate[Grid, Arguments], Made],
) -> Callable[Concatenate[Grid, Arguments], Made]:
    """Make a thing once for all the people of a grid, and forget it with the grid."""
    made: WeakKeyDictionary[Grid, dict[Hashable, Made]] = WeakKeyDictionary()

    @wraps(make)
    def cached(grid: Grid, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Made:
        known, key = made.setdefault(grid, {}), (args, tuple(kwargs.items()))
        if key not in known:
            known[key] = make(grid, *args, **kwargs)
        return known[key]

    return cached


def price_of(rule: Rule, per_unit: float = 1.0) -> Price | None:
    return None if rule.weight is None else Price(rule.name, rule.weight * per_unit)


def title_of(rule: Rule) -> str:
    """The rule as it is written in the settings."""
    return f"{rule.name} = {rule.value:g}" if type(rule.value) in (int, float) else rule.name


def bar(title: str, rule: Rule, breaches: Wholes | Flags) -> list[Form]:
    """Bars the cells that would breach a hard rule, or charges for those of a weighted one."""
    if not breaches.any():
        return []
    if rule.weight is None:
        return [Restrict(title, breaches.astype(np.bool_, copy=False))]
    return [Charge(title, rule.name, breaches.astype(np.float64) * rule.weight)]


def has_label(grid: Grid, shift: Shift, label: str) -> bool:
    if shift.is_called(label):
        return True
    if shift.name in grid.index and _is_a_name(grid, label):
        return False
    return shift.kind == KIND_LABELS.get(label, label)


@per_grid
def _is_a_name(grid: Grid, label: str) -> bool:
    return bool(grid.called(label).any())


@per_grid
def labelled(grid: Grid, *labels: str) -> Flags:
    """The names that any of the labels stands for."""
    found = [any(has_label(grid, shift, label) for label in labels) for shift in grid.examples]
    return np.array(found, dtype=np.bool_)


@per_grid
def of_kind(grid: Grid, kind: str) -> Flags:
    return np.array([shift.kind == kind for shift in grid.examples], dtype=np.bool_)


def each_day(row: Any, days: int) -> Any:
    """One row of names, seen as the same on each of so many days."""
    return np.broadcast_to(row, (days, len(row)))


@per_grid
def ones(grid: Grid, days: int) -> Wholes:
    return np.broadcast_to(np.int64(1), (days, len(grid.names)))


def history_of(grid: Grid, person: Person) -> tuple[Shift, ...]:
    return () if grid.problem.cyclic else person.history


def first_known_day(grid: Grid, person: Person) -> int:
    if grid.problem.cyclic:
        return 0
    return min([-person.history_days, *(shift.day for shift in person.history[:1])])


def leave_days(person: Person) -> set[int]:
    return {request.day for request in person.requests if request.kind == "leave"}


def absent_days(person: Person) -> set[int]:
    away = {request.day for request in person.requests if request.kind == "unavailable" and not request.shift}
    return away | leave_days(person)


def hard_limit(person: Person, *names: str) -> float | None:
    """The lowest value among the person's hard rules of these names."""
    limits: list[Any] = [rule.value for rule in person.rules if rule.name in names and rule.weight is None]
    return min(limits, default=None)


@per_grid
def weekends(grid: Grid) -> dict[int, tuple[int, ...]]:
    """The planned days of each weekend, by the day of its Saturday."""
    problem = grid.problem
    wraps_round = problem.cyclic and problem.days % 7 == 0
    found = {}
    for saturday in range((5 - problem.first_weekday) % 7 - 7 * (not wraps_round), problem.days, 7):
        sunday = (saturday + 1) % problem.days if wraps_round else saturday + 1
        if days := tuple(day for day in (saturday, sunday) if 0 <= day < problem.days):
            found[saturday] = days
    return found


@per_grid
def planned_weeks(grid: Grid) -> tuple[tuple[range, tuple[int, ...]], ...]:
    """Each whole week, with those of its days that are planned."""
    days = grid.problem.days
    return tuple(
        (week, tuple(range(max(week.start, 0), min(week.stop, days)))) for week in grid.problem.weeks
    )


@per_grid
def shift_lengths(grid: Grid) -> Wholes:
    """The paid minutes that a shift can have, in rising order."""
    return np.unique(grid.paid_minutes[grid.exists & (grid.paid_minutes > 0)])


def has_no_past(grid: Grid, person: Person) -> bool:
    return person.is_post or grid.problem.cyclic


def minutes_share(grid: Grid, person: Person, minutes: int, days: int) -> int:
    """The share of a weekly limit for so many days, rounded up to whole shifts."""
    lengths = shift_lengths(grid)
    most_days = hard_limit(person, "max_days_per_week", "days_per_week")
    shifts_a_week = np.minimum(minutes // lengths, 7 if most_days is None else int(most_days))
    return int((lengths * -(-shifts_a_week * days // 7)).max(initial=-(-minutes * days // 7)))


def leave_minutes(grid: Grid, person: Person, days: set[int]) -> int:
    """Paid minutes of these days of leave. A week of leave is worth no more than the contract."""
    if not days or person.pay is None:
        return 0
    first = planned_weeks(grid)[0][0].start
    by_week = np.bincount([(day - first) // 7 for day in days]) * person.pay.leave_day_minutes
    return int(np.minimum(by_week, person.pay.contract_minutes or by_week).sum())


@per_grid
def _longest_first(grid: Grid, days: tuple[int, ...]) -> list[int]:
    return sorted(grid.paid_minutes[list(days)].max(axis=1, initial=0).tolist(), reverse=True)


def most_minutes(grid: Grid, person: Person, days: tuple[int, ...]) -> int:
    """The most paid minutes that the hard limit on days a week lets these days hold."""
    most_days = hard_limit(person, "max_days_per_week", "days_per_week")
    in_one_week = any(days == planned for _, planned in planned_weeks(grid))
    return sum(
        _longest_first(grid, days)[: int(most_days) if most_days is not None and in_one_week else None]
    )
