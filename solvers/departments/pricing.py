"""From the checker's payslips to money in whole cents."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from itertools import accumulate

from solvers.checker import Report
from solvers.checker.pay import Payslip
from solvers.departments.team import Member
from solvers.problem import Person, Problem

_CENT = Decimal("0.01")
_MONEY_FIELDS = ("overtime_cost", "premium_cost", "cost")


@dataclass(frozen=True, slots=True)
class Paid:
    """A member of a plan's team, and what the plan pays them."""

    member: Member
    slip: Payslip


def in_role(team: Iterable[Paid], role: str) -> list[Paid]:
    return [paid for paid in team if paid.member.role == role]


def exact(number: float) -> Decimal:
    """The decimal that a float stands for, without its binary noise."""
    return Decimal(f"{number:.12g}")


def cents(amount: Decimal) -> Decimal:
    return round(amount, 6).quantize(_CENT, ROUND_HALF_UP) + 0  # adding zero turns -0.00 into 0.00


def total(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """A sum with an unknown part is unknown."""
    parts = list(amounts)
    known = [part for part in parts if part is not None]
    return sum(known, Decimal("0.00")) if len(known) == len(parts) else None


def price(members: Sequence[Member], problem: Problem, report: Report) -> list[Paid]:
    """Everyone whom the plan pays. A role's cost is rounded once, so that rounding saves nothing."""
    by_role = defaultdict(list)
    for member in members:
        if member.id in report.pay:
            by_role[member.role].append(Paid(member, report.pay[member.id]))
    return [paid for team in by_role.values() for paid in _in_cents(_settle_cut_weeks(team, problem))]


def _settle_cut_weeks(team: Sequence[Paid], problem: Problem) -> list[Paid]:
    """Hours ahead of a cut week's share of a contract are set against the role's hours behind theirs.

    Someone who works Monday to Friday is ahead of their share on a Thursday and behind it on a Saturday, yet
    costs the same every week. Paying for both would let a new roster "save" by spreading their days.
    """
    people = {person.id: person for person in problem.people}
    ahead = [_minutes_ahead(people[paid.member.id], paid.slip, problem) for paid in team]
    behind = float(sum(week.unrostered for paid in team for week in paid.slip.weeks if week.days < 7))
    settled = []
    for paid, minutes in zip(team, ahead, strict=True):
        slip, pay = paid.slip, paid.member.person.pay
        if minutes and behind and pay and slip.cost is not None:
            hours = minutes * min(1, behind / sum(ahead)) / 60
            slip = replace(
                slip,
                unrostered_hours=slip.unrostered_hours - hours,
                paid_hours=slip.paid_hours - hours,
                cost=slip.cost - exact(hours) * exact(pay.hourly_rate),
            )
        settled.append(Paid(paid.member, slip))
    return settled


def _minutes_ahead(person: Person, slip: Payslip, problem: Problem) -> float:
    """Plain minutes beyond the cut weeks' shares that the whole week's contract still pays for."""
    ahead = 0.0
    for days, week in zip(problem.weeks, slip.weeks, strict=True):
        if person.pay and week.days < len(days):
            leave_days = {ask.day for ask in person.requests if ask.kind == "leave" and ask.day in days}
            used = sum(shift.paid_minutes for shift in person.history if shift.day in days)
            left = person.pay.contract_minutes - used - person.pay.leave_day_minutes * len(leave_days)
            ahead += max(min(week.rostered - week.overtime, left) - float(week.contract - week.leave), 0)
    return ahead


def _in_cents(team: Sequence[Paid]) -> list[Paid]:
    """Rounds the running total rather than each amount, which keeps the sum to the cent."""
    priced = [paid for paid in team if paid.member.rate is not None]
    rounded: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for name in _MONEY_FIELDS:
        before = Decimal("0.00")
        for paid, so_far in zip(priced, accumulate(getattr(each.slip, name) for each in priced), strict=True):
            rounded[paid.member.id][name] = cents(so_far) - before
            before = cents(so_far)
    return [
        Paid(
            paid.member,
            replace(
                paid.slip,
                overtime_cost=rounded[paid.member.id].get("overtime_cost"),
                premium_cost=rounded[paid.member.id].get("premium_cost"),
                cost=rounded[paid.member.id].get("cost"),
            ),
        )
        for paid in team
    ]
