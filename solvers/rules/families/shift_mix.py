"""Which shifts a person works"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from solvers.problem import Person, Rule
from solvers.rules import layout
from solvers.rules.definition import Definition
from solvers.rules.forms import Form, Grid, OneOf, Total
from solvers.rules.layout import each_day, labelled, of_kind, per_grid, price_of
from solvers.rules.record import Breach, Record, counted

Labels = tuple[str, ...]
Caps = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Eligibility:
    listed_are_barred: bool

    def forms(self, grid: Grid, person: Person, rule: Rule) -> list[Form]:
        labels = cast(Labels, rule.value)
        barred = each_day(labelled(grid, *labels) == self.listed_are_barred, grid.problem.days)
        return layout.bar(f"{rule.name} = {', '.join(labels)}", rule, barred)

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        for shift in record.shifts:
            listed = any(record.team.is_labelled(shift, label) for label in cast(Labels, rule.value))
            if listed == self.listed_are_barred:
                yield Breach(shift.day, 1, f"May not work the shift {shift.name}.")


@dataclass(frozen=True)
class MostShifts:
    weekly: bool

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        everything = range(grid.problem.days)
        periods = layout.planned_weeks(grid) if self.weekly else [(everything, tuple(everything))]
        for label, cap in cast(Caps, rule.value):
            names, title = labelled(grid, label), f"{rule.name}: {label} = {cap}"
            if cap == 0:
                yield from layout.bar(title, rule, each_day(names, len(everything)))
                continue
            past = [s.day for s in layout.history_of(grid, person) if layout.has_label(grid, s, label)]
            for period, days in periods if names.any() else ():
                most = max(cap - sum(day in period for day in past), 0)
                if layout.has_no_past(grid, person):
                    most = -(-cap * len(days) // len(period))
                if most < len(days):
                    amounts = each_day(names.astype(np.int64), len(days))
                    yield Total(title, days, amounts, most=most, price=price_of(rule))

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        for period in record.team.weeks if self.weekly else [range(record.days)]:
            planned, worked = record.planned(period), defaultdict(list)
            for shift in record.during(period):
                for label in record.team.labels_of(shift):
                    worked[label].append(shift.day)
            for label, cap in cast(Caps, rule.value):
                days = worked[label]
                most = math.ceil(cap * len(planned) / len(period)) if record.takes_shares else cap
                if beyond := [day for day in days[most:] if day >= 0]:
                    detail = f"{counted(len(days), 'shift')} of {label}; the most is {most}."
                    yield Breach(beyond[0], len(beyond), detail)


@per_grid
def _one_type(grid: Grid, name: str) -> list[Form]:
    plain = np.array([shift.base or shift.name for shift in grid.examples])
    choices = np.unique(plain)[:, None] == plain
    return [OneOf(name, choices)] if len(choices) > 1 else []


def one_type_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    return _one_type(grid, rule.name)


def check_one_type(record: Record, rule: Rule) -> Iterator[Breach]:
    types = Counter(shift.base or shift.name for shift in record.shifts)
    if len(types) > 1:
        yield Breach(
            None, types.total() - max(types.values()), f"Works {', '.join(types)}; only one is allowed."
        )


@dataclass(frozen=True)
class NightsAtMost:
    """Σ nights − Σ shifts of `kind` ≤ 0."""

    kind: str

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        nights, days = of_kind(grid, "night"), grid.problem.days
        if nights.any():
            amounts = each_day(nights.astype(np.int64) - of_kind(grid, self.kind), days)
            yield Total(rule.name, tuple(range(days)), amounts, most=0, price=price_of(rule))

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        kinds = Counter[str](shift.kind for shift in record.shifts)
        nights, others = kinds["night"], kinds[self.kind]
        if nights > others:
            yield Breach(
                None, nights - others, f"{counted(nights, 'night')} to {counted(others, self.kind)}."
            )


def _rule(name: str, unit: str, rule: Eligibility | MostShifts | NightsAtMost, phrase: str) -> Definition:
    return Definition(name, unit, rule.forms, rule.check, phrase)


RULES = (
    _rule("max_shifts_per_week", "shift", MostShifts(weekly=True), "the weekly limit on that shift"),
    _rule("max_shifts_in_plan", "shift", MostShifts(weekly=False), "the limit on that shift"),
    _rule("barred_shifts", "shift", Eligibility(listed_are_barred=True), "a bar on that shift"),
    _rule("only_shifts", "shift", Eligibility(listed_are_barred=False), "being kept to other shifts"),
    Definition("one_shift_type", "shift", one_type_forms, check_one_type, "a fixed shift type"),
    _rule("nights_at_most_mornings", "night", NightsAtMost("morning"), "the limit on nights"),
    _rule("nights_at_most_afternoons", "night", NightsAtMost("afternoon"), "the limit on nights"),
)
