"""Shifts that one place's person works at another, which bears their cost."""

from dataclasses import dataclass
from decimal import Decimal

from solvers.model import Duty, Place


@dataclass(frozen=True)
class Loan:
    """One shift of the planned days. Its money is None where the person's rate is unknown."""

    duty: Duty  # in plain names
    host: Place
    home: Place
    home_role: str
    cost: Decimal | None
    overtime_cost: Decimal | None = Decimal("0.00")
    premium_cost: Decimal | None = Decimal("0.00")
    overtime_hours: float = 0.0
    agency: str | None = None

    @property
    def hours(self) -> float:
        return self.duty.shift.paid_minutes / 60
