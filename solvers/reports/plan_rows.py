"""A plan as rows of the result tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import product
from typing import Any

from solvers.checker import Violation
from solvers.checker.report import Tally
from solvers.model import Result, Role, Roster
from solvers.posting.rows import shift_parts
from solvers.problems.department import Department
from solvers.rostering.costs import Paid, cents, exact, total
from solvers.rostering.plan import Plan

Rows = Iterator[dict[str, Any]]

_HOURS = ("rostered_hours", "leave_hours", "unrostered_hours", "paid_hours", "overtime_hours")
_MONEY = ("overtime_cost", "premium_cost", "cost")


def roster_rows(department: Department, roster: Roster) -> Rows:
    """A row for each part of a split shift."""
    for one in sorted(roster, key=lambda one: (one.shift.start, one.person)):
        yield from shift_parts(department.horizon, one)


def day_rows(
    department: Department, roles: Iterable[str], roster: Roster, team: Sequence[Paid], plan: Plan
) -> Rows:
    minutes, costs = Counter[tuple[Role, int]](), defaultdict[tuple[Role, int], float](float)
    for one in roster:
        minutes[one.role, one.shift.day] += one.shift.paid_minutes
    for paid in team:
        for pay in paid.slip.days:
            costs[paid.member.role, pay.day] += float(pay.cost)
    unpriced: set[Role] = {paid.member.role for paid in team if paid.slip.cost is None}
    for loan in plan.lent:
        costs[loan.home_role, loan.duty.shift.day] -= float(loan.cost or 0)
    for loan in plan.borrowed:
        minutes[loan.duty.role, loan.duty.shift.day] += loan.duty.shift.paid_minutes
        costs[loan.duty.role, loan.duty.shift.day] += float(loan.cost or 0)
    unpriced.update(loan.duty.role for loan in plan.borrowed if loan.cost is None)
    for role, day in product(roles, department.days):
        yield {
            "role": role,
            "date": department.horizon.date_of(day),
            "rostered_hours": minutes[role, day] / 60,
            "cost": None if role in unpriced else cents(exact(costs[role, day])),
        }


def break_rows(department: Department, roster: Roster) -> Rows:
    horizon = department.horizon
    for one in roster:
        for pause, start in zip(one.shift.breaks, one.break_starts, strict=True):
            if pause.is_gap:
                continue
            yield {
                "employee_id": one.person,
                "date": horizon.date_of(one.shift.day),
                "name": pause.name,
                "starts_at": horizon.instant(start),
                "ends_at": horizon.instant(start + pause.minutes),
                "is_paid": pause.paid,
            }


def team_rows(department: Department, team: Iterable[tuple[Paid, Tally]]) -> Rows:
    for paid, tally in team:
        member, dates = paid.member, department.horizon.date_of
        employed = member.days_employed(department.days)
        yield {
            "first_date": dates(employed[0]) if employed[0] > 0 else None,
            "last_date": dates(employed[-1]) if employed[-1] < department.days[-1] else None,
            "employee_id": member.id,
            "name": member.name,
            "role": member.role,
            "contract": member.contract.kind,
            "contract_hours": member.contract.hours,
            "hourly_rate": None if member.rate is None else round(exact(member.rate), 4),
            "is_carried": member.role not in department.workload.roles,
            **asdict(tally),
            **hours_and_cost([paid]),
        }


def hours_and_cost(team: Sequence[Paid]) -> dict[str, Any]:
    return {
        **{name: round(sum(getattr(paid.slip, name) for paid in team), 9) + 0.0 for name in _HOURS},
        **{name: total(getattr(paid.slip, name) for paid in team) for name in _MONEY},
    }


def violation_rows(department: Department, violations: Iterable[Violation]) -> Rows:
    for each in violations:
        when = None if each.day is None else department.horizon.date_of(each.day)
        yield {**asdict(each), "employee_id": each.person, "date": when, "amount": float(each.amount)}


def solve_rows(result: Result | None) -> Rows:
    if result is not None:
        objective, bound = result.objective, result.bound
        gap = None if bound is None else max(objective - bound, 0) / abs(objective) if objective else 0.0
        columns = ("status", "objective", "bound", "method", "seconds")
        yield {"gap": gap, **{name: getattr(result, name) for name in columns}}


def absence_rows(department: Department, current: Plan | None) -> Rows:
    """Rows of `absences`. A bar on some shifts is no absence. The paid hours are those of the payroll."""
    horizon, slips = department.horizon, current.report.pay if current else {}
    for member in department.employees:
        away = [
            ask
            for ask in member.person.requests
            if ask.is_absence and ask.day in department.days and not (ask.kind == "unavailable" and ask.shift)
        ]
        paid = {day.day: float(day.leave) / 60 for day in slips[member.id].days} if member.id in slips else {}
        worth = [
            ask.paid_share * (ask.is_day_of_leave if ask.minutes is None else ask.minutes) for ask in away
        ]
        for ask, own in zip(away, worth, strict=True):
            whole = sum(part for other, part in zip(away, worth, strict=True) if other.day == ask.day)
            starts_at, ends_at = map(horizon.instant, ask.span) if ask.span else (None, None)
            yield {
                "employee_id": member.id,
                "date": horizon.date_of(ask.day),
                "kind": ask.kind,
                "is_part_day": not ask.is_whole_day and ask.most_minutes != 0,
                "starts_at": starts_at,
                "ends_at": ends_at,
                "paid_hours": paid.get(ask.day, 0.0) * own / (whole or 1),
            }


def headcount(department: Department, team: Sequence[Paid]) -> int:
    """The size of a team.

    People count for their share of the planned days, and there are never more than stay to the end.
    """
    employed = [paid.member.days_employed(department.days) for paid in team]
    staying = sum(department.days[-1] in days for days in employed)
    return min(math.floor(sum(map(len, employed)) / len(department.days) + 0.5), staying)
