"""Pay as forms. For each whole week, the days in the ledger included:

    cost = Σ prices of the duties + leave pay + rate × (unrostered contract minutes + Σ step × overtime)

Each weekly tier adds its step in premium for the minutes beyond it that are not overtime on their day.
Where a week's rates differ, `rate` is the least of them, so that bounds hold.
Unpaid absence comes off the contract. A salaried week costs its contract and its premiums. So that no plan
saves by overworking them, hours beyond a salaried contract add their plain worth to the goal `IMPOSITION`.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from solvers.model import Pay, Person, Shift
from solvers.model.goals import COST, IMPOSITION, OVERTIME
from solvers.rules import layout, prices
from solvers.rules.forms import Charge, Form, Grid, Integers, Price, Total
from solvers.rules.layout import Days


def pay_forms(grid: Grid, person: Person) -> Iterator[Form]:
    daily, settled = np.zeros(grid.shape, dtype=np.int64), 0.0
    on_salary = np.zeros(grid.shape)
    for day in range(grid.problem.days):
        daily[day] = prices.daily_overtime_table(grid, _pay_on(person, day))[day]
    counts_overtime = any(OVERTIME in stage for stage in grid.problem.goals)
    weeks = grid.problem.calendar.weeks
    # In a cycle that is not whole weeks long, the last week holds the first days a second time.
    times = np.bincount([day for week in weeks for day in layout.open_days(grid, week)])[:, None]
    past = [shift for shift in person.ledger.as_paid.shifts if shift.day in weeks[0]]
    daily_before = sum(prices.daily_overtime(shift, _pay_on(person, shift.day)) for shift in past)
    if person.call_in_price:
        yield Charge("calling in", IMPOSITION, np.where(grid.exists, person.call_in_price, 0.0))
    for week in weeks:
        employed = [(day, terms.pay) for day in week if (terms := person.on(day)).employed and terms.pay]
        worked = [shift for shift in past if shift.day in week]
        if not (paid := [each for _, each in employed]):
            settled += _pay_for(person, worked)
            continue
        days, pay = layout.open_days(grid, week), paid[-1]
        away = layout.time_off(person, week)
        leave = [(day, minutes) for day, minutes, _ in away]
        contract = max(layout.contract_minutes(person, week) - sum(unpaid for _, _, unpaid in away), 0)
        before = sum(minutes for _, minutes in leave) + sum(shift.paid_minutes for shift in worked)
        worked_daily = sum(prices.daily_overtime(shift, _pay_on(person, shift.day)) for shift in worked)
        if pay.is_salaried:
            np.subtract.at(times, list(days), 1)
            for day in days:
                on_salary[day] += prices.premium_prices(grid, _pay_on(person, day))[day]
            settled += _salary(person, week) + sum(
                prices.premium_pay(s, _pay_on(person, s.day)) for s in worked
            )
            daily_before -= worked_daily
            earning = [each for day, each in employed if day % 7 in each.working_days] or paid
            price = Price(IMPOSITION, sum(each.hourly_rate for each in earning) / len(earning) / 60)
            most = max(contract - before, 0)
            yield Total("salaried hours", days, layout.minutes_on(grid, days), most=most, price=price)
            continue
        rate = min(_pay_on(person, day).hourly_rate for day in week) / 60
        settled += sum(minutes * _pay_on(person, day).hourly_rate / 60 for day, minutes in leave)
        settled += _pay_for(person, worked)
        if (owed := contract - before) > 0:
            yield Total("contract hours", days, layout.minutes_on(grid, days), owed, price=Price(COST, rate))
        counted = (
            before - worked_daily - sum(minutes for _, minutes in leave) * (not pay.leave_counts_for_overtime)
        )
        # The regular rate depends on the whole week's shifts. It is taken at its least, so that bounds hold.
        rate *= 1 + (prices.least_premium_share(grid, pay) if pay.overtime_on_premiums else 0)
        plain, reached = layout.minutes_on(grid, days), 0.0
        plain = plain - daily[list(days)] if daily.any() else plain
        credited, credited_before = _credited_minutes(grid, person, pay, days, worked, rate)
        costly = plain - credited if credited.any() else plain
        reach = min(layout.most_minutes(grid, person, days), _most_plain(person, pay, len(days)))
        for number, tier in enumerate(pay.weekly_overtime):
            most = tier.after - counted
            if most < reach and (price := Price(COST, rate * (tier.premium - reached))).amount:
                yield Total("overtime", days, costly, most=most + credited_before, price=price)
            if most < reach and counts_overtime and not number:
                yield Total("overtime", days, plain, most=most, price=Price(OVERTIME, 1 / 60))
            reached = tier.premium
        if pay.seventh_day_overtime and len({shift.day for shift in worked}) + len(days) == len(week):
            yield from _seventh_day(grid, person, pay, days, rate)
    if person.announced:
        yield prices.late_change_charge(grid, person, times[:, 0])
    if counts_overtime:
        yield Charge("overtime", OVERTIME, times * daily / 60, daily_before / 60)
    if any(terms.pay for terms in person.terms):
        yield Charge("pay", COST, times * prices.duty_prices(grid, person) + on_salary, settled)


def _pay_on(person: Person, day: int) -> Pay:
    return person.on(day).pay or Pay(0)


def _pay_for(person: Person, shifts: Iterable[Shift]) -> float:
    terms = ((shift, _pay_on(person, shift.day)) for shift in shifts)
    return sum(pay.hourly_rate / 60 * prices.minutes_of_pay(shift, pay) for shift, pay in terms)


def _salary(person: Person, week: Days) -> float:
    """The week's contract less its unpaid absence, each minute at the rate of its day."""
    minutes = [(day, layout.contract_minutes(person, (day,))) for day in week]
    minutes += [(day, -unpaid) for day, _, unpaid in layout.time_off(person, week)]
    return max(sum(each * _pay_on(person, day).hourly_rate / 60 for day, each in minutes), 0)


def _credited_minutes(
    grid: Grid, person: Person, pay: Pay, days: Days, worked: Iterable[Shift], rate: float
) -> tuple[Integers, int]:
    """The minutes of weekly overtime that each shift's premiums pay for, and those that the ledger's do."""
    price = next((tier.premium * rate for tier in pay.weekly_overtime if tier.premium), 0)
    if pay.overtime_credit_from is None or not price:
        return np.zeros((len(days), len(grid.keys)), dtype=np.int64), 0
    table = np.array([prices.spare_credits(grid, _pay_on(person, day))[day] for day in days])
    before = sum(prices.spare_credit(shift, _pay_on(person, shift.day)) for shift in worked)
    return np.ceil(table / price - 1e-6).astype(np.int64), math.ceil(before / price - 1e-6)


def _most_plain(person: Person, pay: Pay, days: int) -> float:
    """The most minutes that are not overtime on their day, in so many days of one week."""
    most_days = layout.hard_limit(person, "max_days_per_week", "days_per_week")
    is_alike = all(terms.pay and terms.pay.daily_overtime == pay.daily_overtime for terms in person.terms)
    days = days if most_days is None else min(days, int(most_days))
    return days * pay.daily_overtime[0].after if pay.daily_overtime and is_alike else math.inf


def _seventh_day(grid: Grid, person: Person, pay: Pay, days: Days, rate: float) -> Iterator[Form]:
    """The forms of the premium for a seventh day of work.

    Each earlier day worked adds more than any premium, so the sum passes its limit only if all are.
    """
    if (layout.hard_limit(person, "max_days_per_week", "days_per_week", "max_days_in_a_row") or 7) < 7:
        return
    amounts = np.zeros((len(days), len(grid.keys)), dtype=np.int64)
    for name in np.flatnonzero(grid.exists[days[-1]]):
        shift = grid.shifts[days[-1], int(name)]
        with_seventh = prices.overtime_premium(shift, pay, pay.seventh_day_overtime)
        amounts[-1, name] = round(with_seventh - prices.overtime_premium(shift, pay))
    amounts[:-1] = largest = int(amounts.max(initial=0))
    yield Total("the seventh day", days, amounts, most=largest * (len(days) - 1), price=Price(COST, rate))
