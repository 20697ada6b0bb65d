"""Pay as forms. For each week:

    cost = rate × (max(contract share, rostered + leave) + premiums + overtime premium × overtime)

Overtime is what is joined to shifts, and the plain minutes beyond what leave and history have left of the
week's threshold. History never counts towards the contract share, which is alike in every plan.
"""

from collections.abc import Iterator

import numpy as np

from solvers.problem import COST, Pay, Person
from solvers.rules import layout
from solvers.rules.definition import OVERTIME
from solvers.rules.forms import Charge, Form, Grid, Numbers, Price, Total, Wholes


@layout.per_grid
def _joined(grid: Grid) -> Wholes:
    return grid.values("overtime_minutes").astype(np.int64)


@layout.per_grid
def _plain(grid: Grid) -> Wholes:
    return grid.paid_minutes - _joined(grid) if _joined(grid).any() else grid.paid_minutes


@layout.per_grid
def _minutes_of_pay(grid: Grid, overtime_premium: float) -> Numbers:
    return grid.paid_minutes + grid.values("premium_minutes") + overtime_premium * _joined(grid)


def _threshold(grid: Grid, person: Person, weekly: int, week: range, days: tuple[int, ...]) -> int:
    if len(days) < 7 and layout.has_no_past(grid, person):
        weekly = layout.minutes_share(grid, person, weekly, len(days))
    past = sum(s.paid_minutes - s.overtime_minutes for s in layout.history_of(grid, person) if s.day in week)
    leave = layout.leave_minutes(grid, person, layout.leave_days(person).intersection(week))
    return max(weekly - past - leave, 0)


def _overtime_forms(grid: Grid, person: Person, pay: Pay, price: Price) -> Iterator[Form]:
    if pay.overtime_after_minutes is None or not price.amount:
        return
    for week, days in layout.planned_weeks(grid):
        threshold = _threshold(grid, person, pay.overtime_after_minutes, week, days)
        if threshold < layout.most_minutes(grid, person, days):
            yield Total("overtime", days, _plain(grid)[days[0] : days[-1] + 1], most=threshold, price=price)


def pay_forms(grid: Grid, person: Person) -> Iterator[Form]:
    pay = person.pay
    if any(OVERTIME in stage for stage in grid.problem.goals):
        if _joined(grid).any():
            yield Charge("overtime", OVERTIME, _joined(grid) / 60)
        if pay:
            yield from _overtime_forms(grid, person, pay, Price(OVERTIME, 1 / 60))
    if pay is None or not pay.hourly_rate:
        return
    rate, leave, all_leave = pay.hourly_rate / 60, layout.leave_days(person), 0.0
    for _, days in layout.planned_weeks(grid):
        contract = pay.contract_minutes * len(days) / 7
        paid_leave = min(len(leave.intersection(days)) * pay.leave_day_minutes, contract or np.inf)
        all_leave += paid_leave
        if contract > paid_leave:
            minutes = grid.paid_minutes[days[0] : days[-1] + 1]
            yield Total("contract hours", days, minutes, least=contract - paid_leave, price=Price(COST, rate))
    yield Charge("pay", COST, rate * _minutes_of_pay(grid, pay.overtime_premium), rate * all_leave)
    yield from _overtime_forms(grid, person, pay, Price(COST, rate * pay.overtime_premium))
