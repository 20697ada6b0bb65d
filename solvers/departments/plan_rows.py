"""A plan as rows of the result tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from solvers.checker import Violation
from solvers.checker.report import Tally
from solvers.departments.department import Department
from solvers.departments.pricing import Paid, exact, total
from solvers.problem import Result, Roster

Rows = Iterator[dict[str, Any]]

_HOURS = ("rostered_hours", "leave_hours", "unrostered_hours", "paid_hours", "overtime_hours")
_MONEY = ("overtime_cost", "premium_cost", "cost")


def roster_rows(department: Department, roster: Roster) -> Rows:
    horizon = department.horizon
    for one in sorted(roster, key=lambda one: (one.shift.start, one.person)):
        yield {
            "employee_id": one.person,
            "role": one.role,
            "date": horizon.date_of(one.shift.day),
            "shift": one.shift.name,
            "starts_at": horizon.instant(one.shift.start),
            "ends_at": horizon.instant(one.shift.end),
            "paid_hours": one.shift.paid_minutes / 60,
        }


def break_rows(department: Department, roster: Roster) -> Rows:
    horizon = department.horizon
    for one in roster:
        for pause, start in zip(one.shift.breaks, one.break_starts, strict=True):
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
        member = paid.member
        yield {
            "employee_id": member.id,
            "name": member.name,
            "role": member.role,
            "contract": member.contract.kind,
            "contract_hours": member.contract.hours,
            "hourly_rate": None if member.rate is None else round(exact(member.rate), 4),
            "is_carried": member.role not in department.workload.roles,
            "shifts": tally.shifts,
            "nights": tally.nights,
            "weekends": tally.weekends,
            "exertion": tally.exertion,
            "wishes": tally.wishes,
            "wishes_met": tally.wishes_met,
            **hours_and_cost([paid]),
        }


def hours_and_cost(team: Sequence[Paid]) -> dict[str, Any]:
    return {
        **{name: round(sum(getattr(paid.slip, name) for paid in team), 9) + 0.0 for name in _HOURS},
        **{name: total(getattr(paid.slip, name) for paid in team) for name in _MONEY},
    }


def violation_rows(department: Department, violations: Iterable[Violation]) -> Rows:
    for violation in violations:
        yield {
            "employee_id": violation.person,
            "date": None if violation.day is None else department.horizon.date_of(violation.day),
            "rule": violation.rule,
            "is_hard": violation.is_hard,
            "amount": float(violation.amount),
            "detail": violation.detail,
        }


def solve_rows(result: Result | None) -> Rows:
    if result is not None:
        objective, bound = result.objective, result.bound
        gap = None if bound is None else max(objective - bound, 0) / abs(objective) if objective else 0.0
        yield {
            "status": result.status,
            "objective": objective,
            "bound": bound,
            "gap": gap,
            "method": result.method,
            "seconds": result.seconds,
        }


def absence_rows(department: Department) -> Rows:
    """Leave outranks unavailability on the same day."""
    for member in department.employees:
        away: dict[int, str] = {}
        for ask in member.person.requests:
            is_whole_day = ask.kind == "leave" or (ask.kind == "unavailable" and ask.shift is None)
            if is_whole_day and ask.day in department.days and away.get(ask.day) != "leave":
                away[ask.day] = ask.kind
        for day, kind in away.items():
            yield {"employee_id": member.id, "date": department.horizon.date_of(day), "kind": kind}
