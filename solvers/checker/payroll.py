"""A plan's pay, worked out from the terms and the roster alone, in exact arithmetic.

Pay is weekly, and a plan may hold only part of a week. So that moving a shift past the plan's end saves
nothing, what the week earns is spread over its days: contract pay evenly over the days employed, pay beyond
the contract in proportion to the hours worked, and a premium on its own day.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from operator import attrgetter

from solvers.checker.earned_week import closing_terms, earned_week
from solvers.checker.earnings import NOTHING, cents, per_minute, times, total
from solvers.checker.record import WorkRecord
from solvers.model import PersonId, Role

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


def _mean_rate(record: WorkRecord, week: Sequence[int]) -> Fraction:
    """The pay for a minute, over the week's working days on which the person is employed."""
    pays = [(day, pay) for day in week if (pay := record.pay_on(day))]
    earning = [pay for day, pay in pays if day % 7 in pay.working_days] or [pay for _, pay in pays]
    return total(per_minute(pay.hourly_rate) for pay in earning) / max(len(earning), 1)


def pay_week(record: WorkRecord, week: Sequence[int]) -> Sequence[DayPay]:
    """The pay of a whole week, the days in the ledger included, spread over its days."""

    def find() -> list[DayPay]:
        person = record.person
        punched = replace(person, ledger=person.ledger.as_paid)
        return _spread(
            WorkRecord(record.team, punched, record.shifts) if person.ledger.punched else record, week
        )

    return record.of_person.once(("pay", record.person.announced, *week, *record.during(week)), find)


def _spread(record: WorkRecord, week: Sequence[int]) -> list[DayPay]:
    earned = earned_week(record, week)
    if closing_terms(record, week).is_salaried:
        return [
            DayPay(e.day, e.worked, e.leave, e.contract, NOTHING, NOTHING, e.premium_cost, e.cost)
            for e in earned
        ]
    contract_pay = [times(each.rate, each.contract) for each in earned]
    beyond_pay = total(each.plain_cost for each in earned) - total(contract_pay)
    used = total(minutes for each in earned for minutes in (each.worked, each.leave))
    beyond = max(used - total(each.contract for each in earned), NOTHING)
    overtime = total(each.weekly_overtime for each in earned)
    overtime_pay = total(each.weekly_overtime_cost for each in earned)

    # With no hours worked, leave or else the contract bears whatever is left.
    weighings = ([getattr(each, name) for each in earned] for name in ("worked", "leave", "contract"))
    weights = next(filter(any, weighings), [0] * len(earned))
    days, unit = [], 1 / (total(weights) or Fraction(1))
    for each, weight, own_contract_pay in zip(earned, weights, contract_pay, strict=True):
        part = times(weight, unit)
        paid = total((each.contract, times(part, beyond)))
        extra = total((each.daily_overtime, times(part, overtime)))
        extra_pay = total((each.daily_overtime_cost, times(part, overtime_pay)))
        plain_pay = total((own_contract_pay, times(part, beyond_pay)))
        cost = total((plain_pay, extra_pay, each.premium_cost, each.travel))
        days.append(
            DayPay(each.day, each.worked, each.leave, paid, extra, extra_pay, each.premium_cost, cost)
        )
    return days


def pay_weeks(record: WorkRecord) -> Sequence[Sequence[DayPay]]:
    return record.of_line.once("pay", lambda: [pay_week(record, week) for week in record.calendar.weeks])


def imposition(record: WorkRecord) -> float:
    """The plain worth of rostered hours that a salary leaves unpaid, and the price of calling someone in."""
    worth = record.person.call_in_price * len(record.shifts)
    for week in pay_weeks(record):
        if closing_terms(record, [each.day for each in week]).is_salaried:
            unpaid = sum(each.rostered + each.leave - each.paid for each in week)
            rostered = sum(each.rostered for each in week if 0 <= each.day < record.days)
            worth += min(max(unpaid, 0), rostered) * float(_mean_rate(record, [each.day for each in week]))
    return worth


def payslips(records: Iterable[WorkRecord]) -> dict[PersonId, Payslip]:
    """Each person's planned days. A role's running total is rounded, so that rounding saves nothing."""
    slips, so_far = {}, defaultdict[tuple[Role, str], Fraction](Fraction)
    for record in records:
        person, money = record.person, {}
        days, hours, amounts = record.of_line.once("payslip", partial(_planned_pay, record))
        for name in _MONEY if all(terms.pay and terms.pay.is_known for terms in person.terms) else ():
            before = so_far[person.role, name]
            so_far[person.role, name] = after = total((before, amounts[name]))
            money[name] = cents(after) - cents(before)
        slips[person.id] = Payslip(days, *hours, **money)  # type: ignore[arg-type]
    return slips


def _planned_pay(record: WorkRecord) -> tuple[tuple[DayPay, ...], list[float], dict[str, Fraction]]:
    """The planned days, with a payslip's hours, and its money before rounding."""
    # A short cycle's last week holds the first days again, and a day is paid once.
    by_day = {each.day: each for week in reversed(pay_weeks(record)) for each in reversed(week)}
    days = tuple(by_day[day] for day in record.calendar.planned)
    rostered, leave, paid, overtime, *money = (
        total(map(attrgetter(name), days)) for name in ("rostered", "leave", "paid", "overtime", *_MONEY)
    )
    minutes = (rostered, leave, paid - rostered - leave, paid, overtime)
    return days, [float(each / 60) for each in minutes], dict(zip(_MONEY, money, strict=True))
