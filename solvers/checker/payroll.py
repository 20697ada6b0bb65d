"""Pay, worked out from the terms and the roster alone, in exact arithmetic.

Pay is weekly. It falls on a week's days so that they add up to the week: contract pay evenly over the days
employed, pay beyond the contract in proportion to the hours worked, and a premium on its own day.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from solvers.checker.earnings import (
    NOTHING,
    as_written,
    late_change_pay,
    overtime_in,
    overtime_on_the_day,
    per_minute,
    premium_pay,
    supplements,
    total,
)
from solvers.checker.record import TeamRecords, WorkRecord
from solvers.model import Calendar, Pay, Person, PersonId, Problem, Role, Shift

_REMEMBERED_LINES = 512
_MONEY = ("overtime_cost", "premium_cost", "cost")


@dataclass(frozen=True, slots=True)
class DayPay:
    """The part of a week's minutes and money that falls on one day."""

    day: int
    rostered: int
    leave: Fraction
    paid: Fraction
    overtime: Fraction
    overtime_cost: Fraction  # the premium alone
    premium_cost: Fraction
    cost: Fraction


@dataclass(frozen=True, slots=True)
class Payslip:
    """A person's planned days. Money is in whole cents, or None where the rate is unknown."""

    days: tuple[DayPay, ...]
    rostered_hours: float
    leave_hours: float
    unrostered_hours: float  # negative where the planned days hold more than their part of the week's work
    paid_hours: float
    overtime_hours: float
    overtime_cost: Decimal | None = None
    premium_cost: Decimal | None = None
    cost: Decimal | None = None


def travel_cost(shift: Shift, pay: Pay) -> Fraction:
    """The fare, and the pay for any travel that is not among the shift's paid minutes."""
    if shift.travel is None:
        return NOTHING
    minutes = 0 if pay.is_salaried else shift.travel.minutes - shift.travel_minutes
    return as_written(shift.travel.cost) + as_written(pay.hourly_rate) * minutes / 60


def _mean_rate(record: WorkRecord, week: Sequence[int]) -> Fraction:
    """The pay for a minute, over the week's working days on which the person is employed."""
    pays = [(day, pay) for day in week if (pay := record.pay_on(day))]
    earning = [pay for day, pay in pays if day % 7 in pay.working_days] or [pay for _, pay in pays]
    return total(per_minute(pay.hourly_rate) for pay in earning) / max(len(earning), 1)


def pay_week(record: WorkRecord, week: Sequence[int]) -> list[DayPay]:
    """The pay of a whole week, the days in the ledger included, day by day."""
    terms = {day: record.person.on(day).pay or Pay(0) for day in week}
    rate = {day: per_minute(pay.hourly_rate) for day, pay in terms.items()}
    employed = [day for day in week if record.pay_on(day)]
    away = record.time_off(week)
    promised = max(record.contract(week) - sum(away[day][1] for day in week if day in away), NOTHING)
    contract = dict.fromkeys(week, NOTHING) | dict.fromkeys(employed, promised / max(len(employed), 1))
    shifts = {day: record.during([day]) for day in week}
    worked = {day: sum(shift.paid_minutes for shift in shifts[day]) for day in week}
    travel = {day: total(travel_cost(shift, terms[day]) for shift in shifts[day]) for day in week}
    leave = dict.fromkeys(week, NOTHING) | {day: paid for day, (paid, _) in away.items()}
    spent = {day: total((worked[day], leave[day])) for day in week}

    used, owed = total(spent[day] for day in week), total(contract[day] for day in week)
    mean_rate = _mean_rate(record, week)
    plain_pay = total(rate[day] * spent[day] for day in week) + mean_rate * max(owed - used, NOTHING)
    contract_pay = {day: rate[day] * contract[day] for day in week}
    beyond_pay = plain_pay - total(contract_pay[day] for day in week)
    last = terms[employed[-1]] if employed else Pay(0)
    if last.is_salaried:
        return [
            DayPay(
                day,
                worked[day],
                leave[day],
                contract[day],
                NOTHING,
                NOTHING,
                NOTHING,
                mean_rate * contract[day] + travel[day],
            )
            for day in week
        ]
    premiums = {day: total(premium_pay(s, terms[day]) for s in shifts[day]) for day in week}
    seventh = week[-1] if all(shifts.values()) else None
    daily = {day: overtime_on_the_day(shifts[day], terms[day], day == seventh) for day in week}
    counted = used if last.leave_counts_for_overtime else sum(worked[day] for day in week)
    counted -= total(daily[day][0] for day in week)
    overtime, overtime_shares = overtime_in(counted, last.weekly_overtime)
    # What premiums add to the regular rate of a minute.
    uplift = total(premiums[day] for day in week) / (sum(worked[day] for day in week) or 1)
    uplift *= last.overtime_on_premiums
    overtime_pay = overtime_shares * (mean_rate + uplift)
    announced = {day: shift for day, shift in record.person.announced if day not in record.absences}

    # With no hours worked, leave or else the contract bears whatever is left.
    weight = next((each for each in (worked, leave) if any(each.values())), contract)
    days, all_weight, beyond = [], total(weight[day] for day in week) or 1, max(used - owed, NOTHING)
    for day in week:
        part = Fraction(weight[day], all_weight)
        own_overtime = _product(part, overtime_pay)
        if daily[day][1]:
            own_overtime += daily[day][1] * (rate[day] + uplift)
        premium = total((premiums[day], supplements(shifts[day], terms[day])))
        if day in announced:
            premium += late_change_pay(announced[day], shifts[day], terms[day])
        paid = total((contract[day], _product(part, beyond)))
        cost = total((contract_pay[day], _product(part, beyond_pay), own_overtime, premium, travel[day]))
        extra = total((daily[day][0], _product(part, overtime)))
        days.append(DayPay(day, worked[day], leave[day], paid, extra, own_overtime, premium, cost))
    return days


def _product(part: Fraction, amount: Fraction | int) -> Fraction:
    return part * amount if part and amount else NOTHING


def pay_weeks(record: WorkRecord) -> Sequence[Sequence[DayPay]]:
    """The pay of every week. Exact arithmetic is slow, and a night checks the same lines many times."""
    return _pay_weeks(replace(record.person, id="", expected=()), record.calendar, tuple(record.shifts))


@lru_cache(maxsize=_REMEMBERED_LINES)
def _pay_weeks(person: Person, calendar: Calendar, shifts: tuple[Shift, ...]) -> Sequence[Sequence[DayPay]]:
    record = WorkRecord(TeamRecords(Problem(calendar, (person,), (), ())), person, shifts)
    return tuple(tuple(pay_week(record, week)) for week in calendar.weeks)


def imposition(record: WorkRecord, weeks: Sequence[Sequence[DayPay]]) -> float:
    """The plain worth of rostered hours that a salary leaves unpaid, and the price of calling someone in."""
    worth = record.person.call_in_price * len(record.shifts)
    for week in weeks:
        pays = [pay for each in week if (pay := record.pay_on(each.day))]
        if pays and pays[-1].is_salaried:
            unpaid = sum(each.rostered + each.leave - each.paid for each in week)
            rostered = sum(each.rostered for each in week if 0 <= each.day < record.days)
            worth += min(max(unpaid, 0), rostered) * float(_mean_rate(record, [each.day for each in week]))
    return worth


def payslips(weeks: Mapping[WorkRecord, Sequence[Sequence[DayPay]]]) -> dict[PersonId, Payslip]:
    """Each person's planned days. A role's running total is rounded, so that rounding saves nothing."""
    slips, so_far = {}, defaultdict[tuple[Role, str], Fraction](Fraction)
    for record, own in weeks.items():
        # A short cycle's last week holds the first days again, and a day is paid once.
        by_day = {each.day: each for week in reversed(own) for each in reversed(week)}
        days, person = tuple(by_day[day] for day in record.calendar.planned), record.person
        rostered, leave, paid, overtime = (
            total(getattr(day, name) for day in days) / 60
            for name in ("rostered", "leave", "paid", "overtime")
        )
        money = {}
        for name in _MONEY if all(terms.pay and terms.pay.is_known for terms in person.terms) else ():
            before = so_far[person.role, name]
            so_far[person.role, name] += total(getattr(day, name) for day in days)
            money[name] = _cents(so_far[person.role, name]) - _cents(before)
        hours = (rostered, leave, paid - rostered - leave, paid, overtime)
        slips[person.id] = Payslip(days, *map(float, hours), **money)  # type: ignore[arg-type]
    return slips


def _cents(amount: Fraction) -> Decimal:
    return Decimal(math.floor(round(amount * 100, 4) + Fraction(1, 2))).scaleb(-2)
