"""A team with its payslips, and sums of money."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from solvers.checker.payroll import Payslip
from solvers.problems.team import Member

_CENT = Decimal("0.01")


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
    """The sum of the amounts; None if any is unknown."""
    parts = list(amounts)
    known = [part for part in parts if part is not None]
    return sum(known, Decimal("0.00")) if len(known) == len(parts) else None
