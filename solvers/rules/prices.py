"""What each duty costs by itself: its minutes, premiums, daily overtime and supplements."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import product

import numpy as np

from schemas.horizon import Horizon
from solvers.model import Pay, Person, Shift
from solvers.model.goals import COST
from solvers.model.pay import LONGEST_MEAL_MINUTES, Supplement, Tier
from solvers.rules.forms import Charge, Grid, Integers, Numbers
from solvers.rules.layout import absent_days, per_grid


def duty_prices(grid: Grid, person: Person) -> Numbers:
    """days × names: what each shift costs under the person's terms of that day."""
    prices = np.zeros(grid.shape)
    for number, terms in enumerate(person.terms):
        since = max(terms.since, 0) if number else 0
        pay = terms.pay if since < grid.problem.days else None
        prices[since:] = pay.hourly_rate / 60 * _minutes_table(grid, _shared(pay))[since:] if pay else 0.0
    return prices


def premium_prices(grid: Grid, pay: Pay) -> Numbers:
    """days × names: what each shift costs in premiums alone."""
    return pay.hourly_rate / 60 * _premium_tables(grid, _premiums_alone(pay))[0]


def premium_pay(shift: Shift, pay: Pay) -> float:
    return pay.hourly_rate / 60 * _premiums(shift, pay)[0]


def _shared(pay: Pay) -> Pay:
    """The pay terms by which a table of prices is kept.

    People on different rates and contracts share one table, unless some pay is a fixed sum.
    """
    sums = [each.hourly_rate for each in (pay.split_shift, pay.long_spread, pay.least_shift) if each]
    has_sums = any(sums) or any(premium.per_hour for premium in pay.premiums)
    return replace(
        pay, hourly_rate=pay.hourly_rate if has_sums else 1, contract_minutes=0, leave_day_minutes=0
    )


@per_grid
def _minutes_table(grid: Grid, pay: Pay) -> Numbers:
    premiums, credit = _premium_tables(grid, _premiums_alone(pay))
    overtime = np.maximum(_overtime_table(grid, pay) - credit, 0)
    minutes: Numbers = grid.paid_minutes + premiums + overtime + grid.table(lambda s: _supplements(s, pay))
    return minutes


def _overtime_table(grid: Grid, pay: Pay) -> Numbers:
    premiums, credit = _premium_tables(grid, _premiums_alone(pay))
    uplift: Numbers = 1 + pay.overtime_on_premiums * (premiums - credit) / np.maximum(grid.paid_minutes, 1)
    return grid.table(lambda shift: overtime_premium(shift, pay)) * uplift


def spare_credits(grid: Grid, pay: Pay) -> Numbers:
    """What each shift's premiums leave, after its own day's overtime, to count towards the week's."""
    return pay.hourly_rate / 60 * _spare_credit_table(grid, _shared(pay))


@per_grid
def _spare_credit_table(grid: Grid, pay: Pay) -> Numbers:
    return np.maximum(_premium_tables(grid, _premiums_alone(pay))[1] - _overtime_table(grid, pay), 0)


def spare_credit(shift: Shift, pay: Pay) -> float:
    return pay.hourly_rate / 60 * max(_premiums(shift, pay)[1] - overtime_premium(shift, pay), 0)


def _premiums_alone(pay: Pay) -> Pay:
    return Pay(
        pay.hourly_rate if any(premium.per_hour for premium in pay.premiums) else 1,
        premiums=pay.premiums,
        highest_premium_only=pay.highest_premium_only,
        overtime_credit_from=pay.overtime_credit_from,
    )


@per_grid
def _premium_tables(grid: Grid, pay: Pay) -> tuple[Numbers, Numbers]:
    premiums, credit = np.zeros(grid.shape), np.zeros(grid.shape)
    for cell, shift in grid.shifts.items():
        premiums[cell], credit[cell] = _premiums(shift, pay)
    return premiums, credit


def minutes_of_pay(shift: Shift, pay: Pay) -> float:
    """All that a shift earns by itself, as minutes at the plain rate."""
    premiums, credit = _premiums(shift, pay)
    return (
        shift.paid_minutes
        + premiums
        + max(overtime_premium(shift, pay) - credit, 0)
        + _supplements(shift, pay)
    )


def least_premium_share(grid: Grid, pay: Pay) -> float:
    """The least that premiums add to the regular rate of any shift, as a share of its plain pay."""
    premiums, credit = _premium_tables(grid, _premiums_alone(pay))
    shares = (premiums - credit) / np.maximum(grid.paid_minutes, 1)
    return float(shares[grid.exists].min()) if grid.exists.any() else 0.0


def _day_tiers(shift: Shift, pay: Pay) -> tuple[Tier, ...]:
    return pay.daily_overtime or (Tier(shift.paid_minutes - shift.overtime_minutes, pay.overtime_premium),)


def daily_overtime(shift: Shift, pay: Pay) -> int:
    """The minutes that are overtime on their day, and so do not count towards the week's."""
    return max(shift.paid_minutes - _day_tiers(shift, pay)[0].after, 0)


def daily_overtime_table(grid: Grid, pay: Pay) -> Integers:
    return _daily_overtime_table(grid, pay.daily_overtime)


@per_grid
def _daily_overtime_table(grid: Grid, tiers: tuple[Tier, ...]) -> Integers:
    return grid.table(lambda shift: daily_overtime(shift, Pay(0, daily_overtime=tiers))).astype(np.int64)


def overtime_premium(shift: Shift, pay: Pay, further: Sequence[Tier] = ()) -> float:
    """The premium for the day's overtime, as minutes of pay. Where tiers overlap, the higher one is paid."""
    extra = reached = 0.0
    for tier in sorted((*_day_tiers(shift, pay), *further), key=lambda tier: tier.after):
        extra += max(tier.premium - reached, 0) * max(shift.paid_minutes - tier.after, 0)
        reached = max(reached, tier.premium)
    return extra


def _premiums(shift: Shift, pay: Pay) -> tuple[float, float]:
    """A shift's premiums as minutes of pay, and the part of them that counts towards overtime."""
    if shift.local_start is None or not pay.premiums or shift.end <= shift.start:
        return 0.0, 0.0
    clock = Horizon(shift.local_start.date() - timedelta(days=1), 1, str(shift.local_start.tzinfo))
    start = (shift.local_start - clock.origin) // timedelta(minutes=1)
    shares = np.zeros((len(pay.premiums), shift.end - shift.start))
    for (row, premium), day in product(zip(shares, pay.premiums, strict=True), (-1, 0, 1)):
        when = clock.date_of(day)
        if (
            when.weekday() in premium.weekdays
            or (when.month, when.day) in premium.dates
            or (premium.holidays is not None and when in premium.holidays)
        ):
            opens, closes = (
                max(clock.minute(day, edge) - start, 0) for edge in (premium.opens, premium.closes)
            )
            row[opens:closes] = premium.share + (premium.per_hour and premium.per_hour / pay.hourly_rate)
    combined = np.max if pay.highest_premium_only else np.sum
    # Unpaid breaks may move, so they come off premium time and plain time in proportion.
    on_site = np.hstack(
        [shares[:, begins - shift.start : ends - shift.start] for begins, ends in shift.spans]
    )
    credit = 0.0
    if pay.overtime_credit_from is not None:
        special = combined(on_site * [[each.is_for_special_day] for each in pay.premiums], axis=0)
        credit = float(np.mean(special * (special > pay.overtime_credit_from - 1e-9)))
    return float(combined(on_site, axis=0).mean()) * shift.paid_minutes, credit * shift.paid_minutes


def _supplements(shift: Shift, pay: Pay) -> float:
    def worth(terms: Supplement) -> float:
        return 1.0 if terms.hourly_rate is None else terms.hourly_rate / pay.hourly_rate

    extra = 0.0
    if pay.split_shift and any(b.unpaid_minutes > LONGEST_MEAL_MINUTES for b in shift.breaks):
        above = max(1 - worth(pay.split_shift), 0) * shift.paid_minutes if pay.split_shift.top_up else 0
        extra += max(pay.split_shift.minutes * worth(pay.split_shift) - above, 0)
    if pay.long_spread and shift.end - shift.start > pay.long_spread.after_minutes:
        extra += pay.long_spread.minutes * worth(pay.long_spread)
    if pay.least_shift:
        extra += max(pay.least_shift.minutes - shift.paid_minutes, 0) * worth(pay.least_shift)
    return extra


def late_change_charge(grid: Grid, person: Person, times: Integers) -> Charge:
    """The pay for departing from announced shifts.

    Each day is paid so many `times`. The constant is what is due if every announced shift is dropped.
    """
    amounts, dropped, away = np.zeros(grid.shape), 0.0, absent_days(grid, person)
    for day, announced in person.announced:
        pay = person.on(day).pay
        if day in away or pay is None or pay.late_change is None:
            continue
        promised, rate = announced.paid_minutes if announced else 0, times[day] * pay.hourly_rate / 60
        dropped += rate * pay.late_change.lost_share * promised
        for name in np.flatnonzero(grid.exists[day]):
            shift = grid.shifts[day, int(name)]
            is_within = announced is not None and all(
                any(opens <= start and end <= closes for opens, closes in announced.spans)
                for start, end in shift.spans
            )
            kept = pay.late_change.lost_share * min(shift.paid_minutes, promised)
            amounts[day, name] = rate * (pay.late_change.minutes * (not is_within) - kept)
    return Charge("pay for late changes", COST, amounts, dropped)
