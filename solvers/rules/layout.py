"""What the forms of several rules share."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from solvers.model import Person, Rule, Shift, Venue
from solvers.rules.forms import Charge, Flags, Form, Grid, Integers, Numbers, Price, Restrict, Succession

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")
Days = tuple[int, ...]


def per_grid(
    make: Callable[Concatenate[Grid, Arguments], Made],
) -> Callable[Concatenate[Grid, Arguments], Made]:
    """Makes a thing once for all grids of the same calendar and shifts, so it may read no more than those."""

    @wraps(make)
    def cached(grid: Grid, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Made:
        key = make, args, tuple(kwargs.items())
        try:
            made: Made = grid.made[key]
        except KeyError:
            made = grid.made[key] = make(grid, *args, **kwargs)
        return made

    return cached


def price_of(rule: Rule, per_unit: float = 1.0) -> Price | None:
    return None if rule.weight is None else Price(rule.name, rule.weight * per_unit)


def title_of(rule: Rule) -> str:
    """The rule as it is written in the settings."""
    return f"{rule.name} = {rule.value:g}" if type(rule.value) in (int, float) else rule.name


def bar(title: str, rule: Rule, breaches: Integers | Flags) -> list[Form]:
    """Bars the cells that would breach a hard rule, or charges for those of a weighted one."""
    if not breaches.any():
        return []
    if rule.weight is None:
        return [Restrict(title, breaches.astype(np.bool_, copy=False))]
    return [Charge(title, rule.name, breaches.astype(np.float64) * rule.weight)]


def has_label(grid: Grid, shift: Shift, label: str) -> bool:
    if shift.is_called(label):
        return True
    if shift.key in grid.index and _is_a_name(grid, label, shift.venue):
        return False
    return shift.kind == label.removesuffix("s")


@per_grid
def _is_a_name(grid: Grid, label: str, venue: Venue) -> bool:
    return any(shift.is_called(label) for shift in grid.examples if shift.venue == venue)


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
def ones(grid: Grid, days: int) -> Integers:
    return np.broadcast_to(np.int64(1), (days, len(grid.keys)))


def leave_days(person: Person) -> set[int]:
    return {request.day for request in person.requests if request.is_day_of_leave}


@per_grid
def _longest_first(grid: Grid, days: tuple[int, ...]) -> list[int]:
    return sorted(grid.paid_minutes[list(days)].max(axis=1, initial=0).tolist(), reverse=True)


def absent_days(grid: Grid, person: Person) -> set[int]:
    """Whole days of absence, and days outside the employment."""
    away = {request.day for request in person.requests if request.is_absence and request.is_whole_day}
    known = range(person.ledger.first_known_day, grid.problem.days)
    return away | {day for day in known if not person.on(day).employed}


def hard_limit(person: Person, *names: str) -> float | None:
    """The lowest value among the hard rules of these names that bind the person on every day."""
    named = [rule for rule in person.terms[0].rules if rule.name in names and rule.weight is None]
    limits: list[Any] = [rule.value for rule in named if all(rule in each.rules for each in person.terms[1:])]
    return min(limits, default=None)


def while_in_force(grid: Grid, person: Person, rule: Rule, forms: list[Form]) -> list[Form]:
    """The forms of a rule on single days or pairs of days, narrowed to the days on which it is in force."""
    days = np.array([[rule in person.on(day).rules] for day in range(grid.problem.days)])

    def narrowed(form: Form) -> Form:
        if isinstance(form, Succession):  # the later of the two days decides
            return replace(form, forbidden=form.forbidden & np.roll(days, -form.gap)[:, :, None])
        if isinstance(form, Charge):
            return replace(form, amounts=form.amounts * days)
        return replace(form, barred=form.barred & days) if isinstance(form, Restrict) else form

    return forms if days.all() else [narrowed(form) for form in forms]


def periods(grid: Grid, person: Person, rule: Rule) -> Iterator[tuple[Days, Days]]:
    """The weeks, or the planned days, with any day on which a rule is in force; and their open days."""
    calendar = grid.problem.calendar
    for period in calendar.weeks if rule.name.endswith("_per_week") else [calendar.planned]:
        if any(rule in person.on(day).rules for day in period):
            yield period, open_days(grid, period)


def open_days(grid: Grid, period: Days) -> Days:
    """The days of a period that the solve rosters."""
    return tuple(day for day in period if 0 <= day < grid.problem.days)


@per_grid
def weekends(grid: Grid, days: Sequence[int]) -> dict[int, Days]:
    """Those of the days that lie in each weekend, by the day of its Saturday."""
    calendar, found = grid.problem.calendar, defaultdict[int, Days](tuple)
    for day in days:
        if (since_saturday := (calendar.first_weekday + day) % 7 - 5) >= 0:
            wraps_round = calendar.cyclic and calendar.days % 7 == 0
            found[(day - since_saturday) % calendar.days if wraps_round else day - since_saturday] += (day,)
    return dict(found)


@per_grid
def minutes_on(grid: Grid, days: Days) -> Integers:
    return grid.paid_minutes[list(days)]


def leave_minutes(grid: Grid, person: Person, period: Days) -> int:
    """Minutes of work that the absences in a period take the place of, paid or not."""
    taken = (each for week in grid.problem.calendar.weeks for each in time_off(person, week))
    by_day = {day: paid + unpaid for day, paid, unpaid in taken}
    return round(sum(by_day.get(day, 0) for day in period))


def contract_minutes(person: Person, week: Days) -> float:
    """An equal part of the contract for each working day of the week on which the person is employed."""
    pays = ((day, terms.pay) for day in week if (terms := person.on(day)).employed)
    return sum(
        pay.contract_minutes / len(pay.working_days)
        for day, pay in pays
        if pay and day % 7 in pay.working_days
    )


def time_off(person: Person, week: Days) -> list[tuple[int, float, float]]:
    """Each day of absence with its paid and unpaid minutes. Together they are no more than the contract."""
    due: dict[int, Numbers] = {}
    for ask in person.requests:
        if ask.is_absence and ask.day in week and (terms := person.on(ask.day)).employed and terms.pay:
            minutes = (
                terms.pay.leave_day_minutes * ask.is_day_of_leave if ask.minutes is None else ask.minutes
            )
            due[ask.day] = due.get(ask.day, 0) + minutes * np.array([ask.paid_share, 1 - ask.paid_share])
    taken = [(day, due[day]) for day in week if day in due]
    claimed = float(sum(parts.sum() for _, parts in taken))
    share = min(1, (contract_minutes(person, week) or claimed) / (claimed or 1))
    return [(day, float(paid * share), float(unpaid * share)) for day, (paid, unpaid) in taken]


def most_minutes(grid: Grid, person: Person, days: Days) -> int:
    """The most paid minutes that the hard limit on days a week lets these days hold."""
    most_days = hard_limit(person, "max_days_per_week", "days_per_week")
    in_one_week = any(days == open_days(grid, week) for week in grid.problem.calendar.weeks)
    return sum(
        _longest_first(grid, days)[: int(most_days) if most_days is not None and in_one_week else None]
    )
