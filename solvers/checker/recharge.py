"""What a place owes for a shift that another's person works there."""

from dataclasses import dataclass
from fractions import Fraction

from solvers.checker.earnings import as_written, travel_cost
from solvers.checker.payroll import DayPay
from solvers.model import Pay, Shift


@dataclass(frozen=True, slots=True)
class Recharge:
    overtime_minutes: Fraction
    overtime_cost: Fraction
    premium_cost: Fraction
    cost: Fraction


def recharge(shift: Shift, pay: Pay, day: DayPay) -> Recharge:
    """Its paid time at the person's rate, its travel, and its part of the overtime and premiums of its day.

    Contract hours that nobody uses stay with the person's own department.
    """
    part = Fraction(shift.paid_minutes, day.rostered or 1)
    overtime, premium = part * day.overtime_cost, part * day.premium_cost
    plain = as_written(pay.hourly_rate) * shift.paid_minutes / 60
    return Recharge(
        part * day.overtime, overtime, premium, plain + overtime + premium + travel_cost(shift, pay)
    )
