"""What may follow what"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import cast

import numpy as np

from solvers.problem import Person, Rule, Shift
from solvers.rules.definition import Definition
from solvers.rules.forms import Flags, Form, Grid, Succession, Wholes
from solvers.rules.layout import bar, has_label, history_of, labelled, of_kind, per_grid, price_of
from solvers.rules.record import Breach, Record

Pairs = tuple[tuple[str, str], ...]

KIND_ORDER = ("morning", "afternoon", "night")
DAWN = 6 * 60  # a night shift that starts before this comes before its own day's morning


def _succession(grid: Grid, rule: Rule, pairs: Flags) -> list[Form]:
    forbidden = np.broadcast_to(pairs, (*grid.shape, len(grid.names))).copy()
    if not grid.problem.cyclic:
        forbidden[-1] = False
    return [Succession(rule.name, forbidden, price=price_of(rule))] if forbidden.any() else []


def _after_history(grid: Grid, person: Person, rule: Rule, barred_by: Callable[[Shift], Flags]) -> list[Form]:
    yesterday = [shift for shift in history_of(grid, person) if shift.day == -1]
    if not yesterday:
        return []
    barred = np.zeros(grid.shape, dtype=np.bool_)
    barred[0] = barred_by(yesterday[-1])
    return bar(f"{rule.name}, after the last shift worked", rule, barred)


@per_grid
def _listed(grid: Grid, rule: Rule) -> list[Form]:
    pairs = np.zeros((len(grid.names),) * 2, dtype=np.bool_)
    for first, second in cast(Pairs, rule.value):
        pairs |= np.outer(labelled(grid, first), labelled(grid, second))
    return _succession(grid, rule, pairs)


def succession_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    def barred_by(last: Shift) -> Flags:
        return labelled(
            grid, *(then for first, then in cast(Pairs, rule.value) if has_label(grid, last, first))
        )

    return _listed(grid, rule) + _after_history(grid, person, rule, barred_by)


@per_grid
def _ranks(grid: Grid) -> Wholes:
    before_dawn = grid.start - np.array(grid.problem.midnights[:-1])[:, None] < DAWN
    return np.where(of_kind(grid, "night"), np.where(before_dawn, -1, 2), of_kind(grid, "afternoon") * 1)


@per_grid
def _backward(grid: Grid, rule: Rule) -> list[Form]:
    ranks = _ranks(grid)
    return _succession(grid, rule, np.roll(ranks, -1, axis=0)[:, None, :] < ranks[:, :, None])


def rotation_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    def barred_by(last: Shift) -> Flags:
        before_dawn = last.kind == "night" and last.start < DAWN - 24 * 60
        return np.asarray(_ranks(grid)[0] < (-1 if before_dawn else KIND_ORDER.index(last.kind)))

    return _backward(grid, rule) + _after_history(grid, person, rule, barred_by)


def _neighbours(record: Record) -> Iterator[tuple[Shift, Shift]]:
    """The last shift of a day, and the first of the planned day after it."""
    for day, shifts in record.by_day.items():
        if day >= 0 and (before := record.on(day - 1)):
            yield before[-1], shifts[0]


def check_successions(record: Record, rule: Rule) -> Iterator[Breach]:
    forbidden = set(cast(Pairs, rule.value))
    for before, after in _neighbours(record):
        if not forbidden.isdisjoint(product(record.team.labels_of(before), record.team.labels_of(after))):
            yield Breach(after.day, 1, f"{after.name} may not follow {before.name}.")


def check_rotation(record: Record, rule: Rule) -> Iterator[Breach]:
    def place(shift: Shift) -> int:
        if shift.kind == "night" and shift.start < record.team.midnight(shift.day) + DAWN:
            return -1
        return KIND_ORDER.index(shift.kind)

    for before, after in _neighbours(record):
        if place(after) < place(before):
            yield Breach(after.day, 1, f"{after.name} after {before.name} rotates backward.")


RULES = (
    Definition(
        "forbidden_successions", "pair", succession_forms, check_successions, "a forbidden succession"
    ),
    Definition("forward_rotation", "backward step", rotation_forms, check_rotation, "forward rotation"),
)
