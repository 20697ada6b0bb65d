"""Fairness"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from solvers.problem import Person, Rule
from solvers.rules import layout
from solvers.rules.definition import Definition
from solvers.rules.forms import Balance, Form, Grid, Numbers, Price
from solvers.rules.record import Breach, Record, counted

Load = Literal["hour", "night", "weekend", "exertion point"]
Labels = tuple[str, ...]


@layout.per_grid
def _amounts(grid: Grid, load: Load) -> Numbers:
    if load == "hour":
        return grid.paid_minutes / 60
    if load == "exertion point":
        return grid.values("exertion")
    return np.asarray(grid.exists * layout.of_kind(grid, "night") * float(load == "night"))


def _may_work_nights(grid: Grid, person: Person) -> bool:
    nights = layout.of_kind(grid, "night")
    for rule in person.rules:
        if rule.weight is None and rule.name in ("barred_shifts", "only_shifts"):
            nights = nights & (
                layout.labelled(grid, *cast(Labels, rule.value)) == (rule.name == "only_shifts")
            )
    return bool(nights.any())


@dataclass(frozen=True)
class Fair:
    """|load − share × the pool's load ÷ the pool's shares|, which counts twice beyond one shift's worth.

    A pool is the people of one role who have the rule. For hours, those with no contract hours are a pool
    of their own. A share shrinks with the days of leave.
    """

    load: Load
    capped: bool = False

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        days, amounts = grid.problem.days, _amounts(grid, self.load)
        groups = tuple(layout.weekends(grid).values()) if self.load == "weekend" else ()
        contract = person.pay.contract_minutes / 60 if person.pay and self.load == "hour" else 0
        share = (contract or 1) * len(set(range(days)) - layout.leave_days(person)) / days
        step = 1.0 if groups else float(amounts.max())
        if person.optional or not share or not step:
            return
        if self.load != "night" or _may_work_nights(grid, person):
            pool = f"{rule.name}: {person.roles[0]}{' on contract' if contract else ''}"
            cap = cast(float, rule.value) if self.capped else None
            price = None if self.capped else Price(rule.name, rule.weight or 1.0)
            yield Balance(layout.title_of(rule), pool, amounts, share, step, price, groups, cap)

    def _load_of(self, record: Record) -> float:
        if self.load == "weekend":
            return len(record.weekends(record.shifts))
        if self.load == "night":
            return sum(shift.kind == "night" for shift in record.shifts)
        return sum(s.paid_minutes / 60 if self.load == "hour" else s.exertion for s in record.shifts)

    def _place(self, record: Record) -> tuple[tuple[str, bool], float]:
        """The person's pool, and their share in it."""
        person = record.person
        share = sum(day not in record.leave for day in range(record.days)) / record.days
        if person.optional or (self.load == "night" and not _has_a_night(record)):
            share = 0
        if self.load == "hour" and person.pay and person.pay.contract_minutes:
            return (person.roles[0], True), share * person.pay.contract_minutes
        return (person.roles[0], False), share

    def _means(self, record: Record, name: str) -> dict[tuple[str, bool], float]:
        """Each pool's load for one unit of share."""
        pools: dict[tuple[str, bool], list[tuple[float, float]]] = {}
        for other in record.team.records.values():
            pool, share = self._place(other)
            if share and any(rule.name == name for rule in other.person.rules):
                pools.setdefault(pool, []).append((self._load_of(other), share))
        return {
            pool: sum(row[0] for row in rows) / sum(row[1] for row in rows) for pool, rows in pools.items()
        }

    def _one_shift(self, record: Record) -> float:
        if self.load == "exertion point":
            return max((shift.exertion for shift in record.problem.shifts), default=0)
        return max(record.team.lengths, default=0) / 60 if self.load == "hour" else 1

    def check(self, record: Record, rule: Rule) -> Iterator[Breach]:
        pool, share = self._place(record)
        if not share:
            return
        due = share * record.team.once(rule.name, lambda: self._means(record, rule.name))[pool]
        step = record.team.once(self.load, lambda: self._one_shift(record))
        load = self._load_of(record)
        distance = abs(load - due)
        detail = f"{counted(load, self.load)}; a fair share is {round(due, 1):g}."
        if self.capped and distance > cast(float, rule.value) + 1e-6:
            yield Breach(None, distance - cast(float, rule.value), detail)
        elif not self.capped and distance > 1e-9:
            yield Breach(None, distance + max(distance - step, 0), detail, listed=distance > step + 1e-9)


def _has_a_night(record: Record) -> bool:
    team = record.team
    nights = team.once("nights", lambda: {s.name: s for s in record.problem.shifts if s.kind == "night"})
    hard = {rule.name: cast(Labels, rule.value) for rule in record.person.rules if rule.weight is None}
    return any(
        not any(team.is_labelled(night, label) for label in hard.get("barred_shifts", ()))
        and any(team.is_labelled(night, label) for label in hard.get("only_shifts", (night.name,)))
        for night in nights.values()
    )


def _fair(name: str, fair: Fair) -> Definition:
    return Definition(name, fair.load, fair.forms, fair.check, f"a fair share of {fair.load}s")


RULES = (
    _fair("fair_hours", Fair("hour")),
    _fair("fair_nights", Fair("night")),
    _fair("fair_weekends", Fair("weekend")),
    _fair("fair_exertion", Fair("exertion point")),
    _fair("max_exertion_gap", Fair("exertion point", capped=True)),
)
