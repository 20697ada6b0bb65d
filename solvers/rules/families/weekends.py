"""Weekends"""

from collections.abc import Iterator
from typing import cast

from solvers.problem import Person, Rule
from solvers.rules.definition import Definition
from solvers.rules.forms import Form, Grid, Spells
from solvers.rules.layout import history_of, price_of, title_of, weekends
from solvers.rules.record import Breach, Record, counted


def most_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    most, groups = cast(int, rule.value), tuple(weekends(grid).values())
    if len(groups) > most:
        yield Spells(title_of(rule), groups, most, price_of(rule))


def check_most(record: Record, rule: Rule) -> Iterator[Breach]:
    most, worked = cast(int, rule.value), len(record.weekends(record.shifts))
    if worked > most:
        yield Breach(None, worked - most, f"{counted(worked, 'weekend')} worked; the most is {most}.")


def alternate_forms(grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
    """worked[w − 1] + worked[w] ≤ 1, unless history has already begun weekend w."""
    planned, days = weekends(grid), grid.problem.days
    past = {shift.day for shift in history_of(grid, person)}
    for saturday, group in planned.items():
        before = (saturday - 7) % days if grid.problem.cyclic and days % 7 == 0 else saturday - 7
        if saturday in past:
            continue
        if before == saturday or not past.isdisjoint((before, before + 1)):
            yield Spells(f"{rule.name}, after the last weekend worked", (group,), 0, price_of(rule))
        elif before in planned:
            yield Spells(rule.name, (planned[before], group), 1, price_of(rule))


def check_alternate(record: Record, rule: Rule) -> Iterator[Breach]:
    earlier, planned = record.weekends(record.past), record.weekends(record.shifts)
    for saturday in sorted(planned - earlier):
        if record.saturday_of(saturday - 7) in planned | earlier:
            yield Breach(max(saturday, 0), 1, "The weekend before this one is worked too.")


RULES = (
    Definition("max_weekends_in_plan", "weekend", most_forms, check_most, "the most weekends"),
    Definition("alternate_weekends", "weekend", alternate_forms, check_alternate, "alternate weekends"),
)
