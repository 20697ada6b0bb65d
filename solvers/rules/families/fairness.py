"""Fairness."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from solvers.model import Person, Rule
from solvers.rules import layout
from solvers.rules.forms import Balance, Flags, Form, Grid, Numbers, Price

Load = Literal["hour", "night", "weekend", "exertion point"]
Labels = tuple[str, ...]


@layout.per_grid
def _amounts(grid: Grid, load: Load) -> Numbers:
    by_load = {"hour": grid.paid_minutes / 60, "exertion point": grid.values("exertion")}
    nights = grid.exists * layout.of_kind(grid, "night") * float(load == "night")
    return by_load.get(load, nights)


def _may_work_nights(grid: Grid, person: Person) -> bool:
    nights = layout.of_kind(grid, "night")
    for rule in person.on(0).rules:
        if rule.weight is None and rule.name in ("barred_shifts", "only_shifts"):
            nights = nights & (
                layout.labelled(grid, *cast(Labels, rule.value)) == (rule.name == "only_shifts")
            )
    return bool(nights.any())


@layout.per_grid
def _planned_days(grid: Grid) -> Flags:
    return np.isin(range(grid.problem.days), grid.problem.calendar.planned)[:, None]


@dataclass(frozen=True)
class Fair:
    """|load − share × the peers' load ÷ the peers' shares|, which counts twice beyond one shift's worth.

    Peers are the people of one role who have the rule. For hours, those with no contract hours are peers
    of each other. A share shrinks with the days of leave.
    """

    load: Load
    capped: bool = False

    def forms(self, grid: Grid, person: Person, rule: Rule) -> Iterator[Form]:
        planned, pay = grid.problem.calendar.planned, person.on(0).pay
        groups = tuple(layout.weekends(grid, planned).values()) if self.load == "weekend" else ()
        contract = pay.contract_minutes / 60 if pay and self.load == "hour" else 0
        present = {day for day in planned if person.on(day).employed} - layout.leave_days(person)
        share = (contract or 1) * len(present) / len(planned)
        step = 1.0 if groups else float(_amounts(grid, self.load).max())
        if person.optional or not share or not step:
            return
        if self.load != "night" or _may_work_nights(grid, person):
            peers = rule.name, person.role, bool(contract)
            amounts = _amounts(grid, self.load) * _planned_days(grid)
            cap = cast(float, rule.value) if self.capped else None
            price = None if self.capped else Price(rule.name, rule.weight or 1.0)
            yield Balance(layout.title_of(rule), peers, amounts, share, step, price, groups, cap)


FORMS = {
    "fair_hours": Fair("hour").forms,
    "fair_nights": Fair("night").forms,
    "fair_weekends": Fair("weekend").forms,
    "fair_exertion": Fair("exertion point").forms,
    "max_exertion_gap": Fair("exertion point", capped=True).forms,
}
