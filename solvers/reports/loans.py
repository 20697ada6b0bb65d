"""What a department borrows and lends, in its roster and its totals."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover
from solvers.reports.plan_rows import roster_rows
from solvers.rostering.costs import total
from solvers.rostering.loans import Loan
from solvers.rostering.plan import Plan


def visitor_rows(department: Department, plan: Plan) -> Iterator[dict[str, Any]]:
    """Rows of `roster` for the shifts that others work here."""
    for loan in sorted(plan.borrowed, key=lambda loan: (loan.duty.shift.start, loan.duty.person)):
        travel = loan.duty.shift.travel
        for row in roster_rows(department, (loan.duty,)):
            yield row | {
                "home_hotel_id": None if loan.home.hotel == loan.host.hotel else loan.home.hotel,
                "home_department": None if loan.agency else loan.home.department,
                "agency": loan.agency,
                "travel_hours": travel.minutes / 60 if travel else None,
                "charge": loan.cost,
            }


def _signed(plan: Plan, role: str) -> list[tuple[int, Loan]]:
    borrowed = [(1, loan) for loan in plan.borrowed if loan.duty.role == role]
    return borrowed + [(-1, loan) for loan in plan.lent if loan.home_role == role]


def net_cost(plan: Plan, role: str, name: str = "cost") -> Decimal | None:
    """What the role borrows less what it lends, in one of a loan's sums of money."""
    amounts = ((sign, getattr(loan, name)) for sign, loan in _signed(plan, role))
    return total(None if amount is None else sign * amount for sign, amount in amounts)


def with_loans(sums: dict[str, Any], plan: Plan, role: str) -> dict[str, Any]:
    """A role's hours and costs as the department bears them, from those of its own people."""
    loans = _signed(plan, role)
    hours = sum(sign * loan.hours for sign, loan in loans)
    overtime = sum(sign * loan.overtime_hours for sign, loan in loans)
    bought = [loan for _, loan in loans if loan.agency]
    return {
        **sums,
        **{name: round(sums[name] + hours, 9) for name in ("rostered_hours", "paid_hours")},
        "overtime_hours": round(sums["overtime_hours"] + overtime, 9),
        **{
            name: total([sums[name], net_cost(plan, role, name)])
            for name in ("overtime_cost", "premium_cost", "cost")
        },
        "agency_hours": sum((loan.hours for loan in bought), 0.0),
        "agency_cost": total(loan.cost for loan in bought),
    }


def role_cost(plan: Plan, role: str) -> Decimal | None:
    return total([*(paid.slip.cost for paid in plan.team if paid.member.role == role), net_cost(plan, role)])


def pooling_saving(plan: Plan, role: str) -> Decimal | None:
    """What the role would cost with each hotel planned alone, less what it costs."""
    if plan.alone is None:
        return Decimal("0.00")
    alone, pooled = role_cost(plan.alone, role), role_cost(plan, role)
    return None if alone is None or pooled is None else alone - pooled


def short_hours_alone(department: Department, plan: Plan) -> dict[str, float]:
    """Each role's shortage with each hotel planned alone."""
    alone = plan.alone or plan
    covers = planned_cover(department, *alone.whole)
    return {
        role: round(covers[role].short_hours, 6) if role in covers else 0.0
        for role in department.workload.roles
    }
