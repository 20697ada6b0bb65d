"""A person's days as a payroll clerk wants them: the hours of each kind, and what they cost."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import clock_minutes
from schemas.settings.shifts import minutes_between
from solvers.checker.earned_week import earned_week
from solvers.checker.earnings import NOTHING, cents, paid_share, stretches, total
from solvers.checker.record import WorkRecord


@dataclass(frozen=True, slots=True)
class TimesheetDay:
    """One day, with the shifts that start on it. Times are minutes, and money has the on-costs in it.

    `ordinary` and `overtime` make up `worked`. `night` and `holiday` are those same minutes, told by the
    clock. The money is in whole cents, or None where the rate is unknown.
    """

    day: int
    worked: int
    ordinary: Fraction
    overtime: Fraction
    night: Fraction
    holiday: Fraction
    paid_absence: Fraction
    unpaid_absence: Fraction
    unworked: Fraction  # of the contract: paid, though neither worked nor taken off
    overtime_cost: Decimal | None  # the premium alone
    premium_cost: Decimal | None
    cost: Decimal | None  # all of the day's pay


def timesheet(
    record: WorkRecord, night_hours: tuple[str, str], holidays: Container[date]
) -> Iterator[TimesheetDay]:
    """Every day of the record's whole weeks.

    The week's running total is rounded, so its days add up to its pay to the cent, and no other week
    changes them.
    """
    (opens, closes), length = map(clock_minutes, night_hours), minutes_between(*night_hours)
    for week in record.calendar.weeks:
        days, so_far = earned_week(record, week), [NOTHING] * 3
        is_known = all(pay.is_known for day in week if (pay := record.pay_on(day)))
        for each in days:
            night = holiday = NOTHING
            for shift in each.shifts:
                for when, clock, minutes in stretches(shift, {opens, closes}):
                    paid = minutes * paid_share(shift)
                    night += paid * ((clock - opens) % MINUTES_PER_DAY < length)
                    holiday += paid * (when in holidays)
            amounts = (each.daily_overtime_cost + each.weekly_overtime_cost, each.premium_cost, each.cost)
            before, so_far = so_far, [total(pair) for pair in zip(so_far, amounts, strict=True)]
            overtime_cost, premium_cost, cost = (
                cents(now) - cents(then) if is_known else None
                for now, then in zip(so_far, before, strict=True)
            )
            # Leave alone can pass the weekly threshold. It earns the premium, but is no work.
            overtime = min(each.daily_overtime + each.weekly_overtime, Fraction(each.worked))
            yield TimesheetDay(
                each.day,
                each.worked,
                each.worked - overtime,
                overtime,
                night,
                holiday,
                each.leave,
                each.unpaid,
                each.unworked,
                overtime_cost,
                premium_cost,
                cost,
            )
