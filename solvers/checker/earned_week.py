"""A person's week as it is earned: each hour at the rate of its day, and overtime where it is reached."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.checker.earnings import (
    NOTHING,
    late_change_pay,
    overtime_in,
    overtime_on_the_day,
    per_minute,
    premium_pay,
    supplements,
    times,
    total,
    travel_cost,
)
from solvers.checker.record import WorkRecord
from solvers.model import Pay, Shift
from solvers.model.pay import Tier


@dataclass(slots=True)
class EarnedDay:
    """The minutes and the money of one day. Each cost of overtime is its premium alone."""

    day: int
    shifts: Sequence[Shift]
    terms: Pay
    rate: Fraction  # for a minute
    worked: int
    leave: Fraction  # paid absence
    unpaid: Fraction  # unpaid absence
    contract: Fraction  # an even part of the week's, less its unpaid absence
    travel: Fraction
    premium_cost: Fraction = NOTHING
    unworked: Fraction = NOTHING  # of the contract: paid, though neither worked nor taken off
    plain_cost: Fraction = NOTHING
    daily_overtime: Fraction = NOTHING
    daily_overtime_cost: Fraction = NOTHING
    weekly_overtime: Fraction = NOTHING
    weekly_overtime_cost: Fraction = NOTHING

    @property
    def cost(self) -> Fraction:
        overtime = self.daily_overtime_cost, self.weekly_overtime_cost
        return total((self.plain_cost, self.premium_cost, self.travel, *overtime))


def closing_terms(record: WorkRecord, week: Sequence[int]) -> Pay:
    """The terms of the last day employed, which say whether the week is salaried and what is overtime."""
    return next((pay for day in reversed(week) if (pay := record.pay_on(day))), None) or Pay(0)


def earned_week(record: WorkRecord, week: Sequence[int]) -> list[EarnedDay]:
    """Each day of a whole week, those in the ledger included."""
    away, last = record.time_off(week), closing_terms(record, week)
    employed = [day for day in week if record.pay_on(day)]
    promised = max(record.contract(week) - total(away[day][1] for day in week if day in away), NOTHING)
    even_part = promised / max(len(employed), 1)
    days, in_regular_rate, credits = [], [], []
    for day in week:
        terms, shifts = record.person.on(day).pay or Pay(0), record.on(day)
        earned = EarnedDay(
            day,
            shifts,
            terms,
            per_minute(terms.hourly_rate),
            sum([shift.paid_minutes for shift in shifts]),
            *away.get(day, (NOTHING, NOTHING)),
            contract=even_part if day in employed else NOTHING,
            travel=total(travel_cost(shift, terms) for shift in shifts),
        )
        premiums = [premium_pay(shift, terms) for shift in shifts]
        in_regular_rate.append(total([other for other, _ in premiums]))
        credits.append(total([credit for _, credit in premiums]))
        earned.premium_cost = total((in_regular_rate[-1], credits[-1]))
        days.append(earned)
    if last.is_salaried:
        salary = max(total(each.rate * _owed(record, each) for each in days), NOTHING)
        for each in days:
            each.plain_cost = salary / len(employed) if each.day in employed else NOTHING
        return days
    _pay_the_hours(record, days, promised)
    _pay_the_overtime(days, last, total(in_regular_rate), credits)
    announced = {day: shift for day, shift in record.person.announced if day not in record.absences}
    for each in days:
        late = late_change_pay(announced[each.day], each.shifts, each.terms) if each.day in announced else 0
        each.premium_cost = total((each.premium_cost, supplements(each.shifts, each.terms), late))
    return days


def _owed(record: WorkRecord, earned: EarnedDay) -> Fraction:
    """The minutes of the contract that fall due on the day, less its unpaid absence."""
    return total((record.contract([earned.day]), -earned.unpaid))


def _pay_the_hours(record: WorkRecord, days: Sequence[EarnedDay], promised: Fraction) -> None:
    """Plain pay. What the week lacks of its contract is paid on the days that fall short of theirs."""
    spent = [total((each.worked, each.leave)) for each in days]
    if (lacking := promised - total(spent)) > 0:
        short = [max(_owed(record, each) - used, NOTHING) for each, used in zip(days, spent, strict=True)]
        share = lacking / total(short)
        for each, minutes in zip(days, short, strict=True):
            each.unworked = times(share, minutes)
    for each, used in zip(days, spent, strict=True):
        each.plain_cost = times(each.rate, total((used, each.unworked)))


def _pay_the_overtime(
    days: Sequence[EarnedDay], last: Pay, premiums: Fraction, credits: Sequence[Fraction]
) -> None:
    """Overtime, less the `credits`: each day's premiums that count towards it, first towards its own."""
    worked, rates = sum(each.worked for each in days), [each.rate for each in days]
    if last.overtime_on_premiums and worked:
        rates = [total((premiums, *(times(each.rate, each.worked) for each in days))) / worked] * len(days)
    seventh = days[-1].day if all(each.shifts for each in days) else None
    spare = []
    for each, rate, credit in zip(days, rates, credits, strict=True):
        each.daily_overtime, shares = overtime_on_the_day(each.shifts, each.terms, each.day == seventh)
        due = times(shares, rate)
        each.daily_overtime_cost = max(due - credit, NOTHING) if credit else due
        spare.append(max(credit - due, NOTHING) if credit else NOTHING)
    _count_the_week(days, rates, last.weekly_overtime, counts_leave=last.leave_counts_for_overtime)
    if (credit := total(spare)) and (due := total(each.weekly_overtime_cost for each in days)):
        for each in days:
            each.weekly_overtime_cost *= max(1 - credit / due, NOTHING)


def _count_the_week(
    days: Sequence[EarnedDay], rates: Sequence[Fraction], tiers: Sequence[Tier], *, counts_leave: bool
) -> None:
    """Weekly overtime is the week's last minutes. Leave counts first, so that it falls on hours worked."""
    rated = list(zip(days, rates, strict=True))
    steps = [(each, rate, each.leave) for each, rate in rated if counts_leave and each.leave]
    steps += [(each, rate, total((each.worked, -each.daily_overtime))) for each, rate in rated if each.worked]
    if not tiers or total(minutes for *_, minutes in steps) <= tiers[0].after:
        return
    counted, before = NOTHING, (NOTHING, NOTHING)
    for each, rate, minutes in steps:
        counted += minutes
        reached = overtime_in(counted, tiers)
        each.weekly_overtime += reached[0] - before[0]
        each.weekly_overtime_cost += (reached[1] - before[1]) * rate
        before = reached
