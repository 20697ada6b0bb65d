"""What a person is paid for the planned days, in exact arithmetic."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from solvers.problem import Pay
from solvers.rules.record import Record


@dataclass(frozen=True, slots=True)
class PayWeek:
    """The minutes of the planned days of one week."""

    days: int
    rostered: int
    leave: Fraction
    contract: Fraction  # the share by days
    overtime: int  # joined to shifts, or beyond the week's threshold
    premium: Fraction

    @property
    def unrostered(self) -> Fraction:
        return max(self.contract - self.leave - self.rostered, Fraction())


@dataclass(frozen=True, slots=True)
class Payslip:
    """Money is not yet rounded to cents, and is None for a person with no pay terms."""

    rostered_hours: float
    leave_hours: float
    unrostered_hours: float
    paid_hours: float
    overtime_hours: float
    overtime_cost: Decimal | None  # the premium alone
    premium_cost: Decimal | None
    cost: Decimal | None
    weeks: tuple[PayWeek, ...]


def _as_written(number: float) -> Fraction:
    """The decimal that a float stands for, without its binary noise."""
    return Fraction(f"{number:.12g}")


def _weekly_overtime(record: Record, threshold: int, week: range) -> int:
    """Plain minutes of the planned days that take the week beyond its threshold."""
    planned = record.planned(week)
    if record.takes_shares and len(planned) < len(week):
        threshold = record.share_of_minutes(threshold, len(planned))
    before = record.leave_minutes(day for day in week if day in record.leave)
    plain = 0
    for shift in record.during(week):
        if shift.day < 0:
            before += shift.paid_minutes - shift.overtime_minutes
        else:
            plain += shift.paid_minutes - shift.overtime_minutes
    return max(before + plain - threshold, 0) - max(before - threshold, 0)


def _pay_week(record: Record, terms: Pay, week: range) -> PayWeek:
    planned = record.planned(week)
    shifts = record.during(planned)
    contract = Fraction(terms.contract_minutes * len(planned), 7)
    leave = Fraction(terms.leave_day_minutes * len(record.leave.intersection(planned)))
    overtime = sum(shift.overtime_minutes for shift in shifts)
    if terms.overtime_after_minutes is not None:
        overtime += _weekly_overtime(record, terms.overtime_after_minutes, week)
    return PayWeek(
        days=len(planned),
        rostered=sum(shift.paid_minutes for shift in shifts),
        leave=min(leave, contract) if contract else leave,
        contract=contract,
        overtime=overtime,
        premium=sum((_as_written(s.premium_minutes) for s in shifts if s.premium_minutes), Fraction()),
    )


def payslip(record: Record) -> Payslip:
    terms = record.person.pay or Pay(0)
    weeks = tuple(_pay_week(record, terms, week) for week in record.team.weeks)
    rostered, overtime = sum(week.rostered for week in weeks), sum(week.overtime for week in weeks)
    leave = sum((week.leave for week in weeks), Fraction())
    unrostered = sum((week.unrostered for week in weeks), Fraction())
    premiums = sum((week.premium for week in weeks), Fraction())

    def money(minutes: Fraction) -> Decimal | None:
        amount = minutes * _as_written(terms.hourly_rate) / 60
        return Decimal(amount.numerator) / amount.denominator if record.person.pay else None

    paid = rostered + leave + unrostered
    overtime_extra = overtime * _as_written(terms.overtime_premium)
    return Payslip(
        rostered_hours=rostered / 60,
        leave_hours=float(leave / 60),
        unrostered_hours=float(unrostered / 60),
        paid_hours=float(paid / 60),
        overtime_hours=overtime / 60,
        overtime_cost=money(overtime_extra),
        premium_cost=money(premiums),
        cost=money(paid + overtime_extra + premiums),
        weeks=weeks,
    )
