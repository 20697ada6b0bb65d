"""What one day's work earns beyond plain pay, in exact arithmetic."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from schemas.horizon import MINUTES_PER_DAY
from solvers.model import Pay, Shift
from solvers.model.pay import LONGEST_MEAL_MINUTES, Premium, Supplement, Tier

NOTHING = Fraction()
_STEP_MINUTES = 15  # clocks change on a quarter of an hour

fraction = lru_cache(maxsize=4096)(Fraction)  # slow to make, and a payroll meets the same few again and again


@lru_cache(maxsize=4096)
def as_written(number: float) -> Fraction:
    """The decimal that a float stands for, without its binary noise."""
    return Fraction(f"{number:.12g}")


@lru_cache(maxsize=4096)
def per_minute(hourly_rate: float) -> Fraction:
    return as_written(hourly_rate) / 60


def total(amounts: Iterable[Fraction | int]) -> Fraction:
    """Their sum. `sum` would reduce the fraction at every step, which is most of a payroll's time."""
    above, below = 0, 1
    for each in amounts:
        if each is NOTHING:
            continue
        numerator, denominator = each.as_integer_ratio()
        if denominator == below or not numerator:
            above += numerator
        else:
            common = math.lcm(below, denominator)
            above, below = above * (common // below) + numerator * (common // denominator), common
    return fraction(above, below) if above else NOTHING


def times(one: Fraction | int, other: Fraction | int) -> Fraction:
    """Their product, found faster than by `*`."""
    (above, below), (over, under) = one.as_integer_ratio(), other.as_integer_ratio()
    return fraction(above * over, below * under) if above and over else NOTHING


def cents(amount: Fraction) -> Decimal:
    """To the nearest cent. From 0.49995 of one it goes up, so that a float's noise cannot lose a half."""
    above, below = amount.as_integer_ratio()
    return Decimal((above * 10_000_000 + below * 50_005) // (below * 100_000)).scaleb(-2)


def travel_cost(shift: Shift, pay: Pay) -> Fraction:
    """The fare, and the pay for any travel that is not among the shift's paid minutes."""
    if shift.travel is None:
        return NOTHING
    minutes = 0 if pay.is_salaried else shift.travel.minutes - shift.travel_minutes
    return as_written(shift.travel.cost) + as_written(pay.hourly_rate) * minutes / 60


def overtime_in(minutes: Fraction | int, tiers: Sequence[Tier]) -> tuple[Fraction, Fraction]:
    """(minutes of overtime, their premium as minutes of pay). Each minute earns its highest tier."""
    if not any(minutes > tier.after for tier in tiers):
        return NOTHING, NOTHING
    edges = sorted({min(Fraction(tier.after), Fraction(minutes)) for tier in tiers} | {Fraction(minutes)})
    premium = NOTHING
    for start, end in pairwise(edges):
        premium += (end - start) * max(as_written(tier.premium) for tier in tiers if tier.after <= start)
    return edges[-1] - edges[0], premium


def overtime_on_the_day(
    shifts: Sequence[Shift], pay: Pay, is_seventh: bool = False
) -> tuple[Fraction, Fraction]:
    """As `overtime_in`. Without daily tiers, the minutes joined to a shift's end are a tier of their own."""
    if not (pay.daily_overtime or is_seventh or any(s.overtime_minutes for s in shifts)):
        return NOTHING, NOTHING
    worked, joined = sum(s.paid_minutes for s in shifts), sum(s.overtime_minutes for s in shifts)
    tiers = pay.daily_overtime or ((Tier(worked - joined, pay.overtime_premium),) if joined else ())
    return overtime_in(worked, tiers + (pay.seventh_day_overtime if is_seventh else ()))


def opens_on(premium: Premium, day: date) -> bool:
    is_holiday = premium.holidays is not None and day in premium.holidays
    return is_holiday or day.weekday() in premium.weekdays or (day.month, day.day) in premium.dates


def stretches(shift: Shift, edges: Collection[int]) -> Iterator[tuple[date, int, int]]:
    """The time on site as (date, time of day, minutes), in pieces that pass no edge and no midnight."""
    if shift.local_start is None:
        return
    started, zone = shift.local_start.astimezone(UTC), shift.local_start.tzinfo
    for minute, end in shift.spans:
        while minute < end:
            now = (started + timedelta(minutes=minute - shift.start)).astimezone(zone)
            clock = now.hour * 60 + now.minute
            step = min(
                _STEP_MINUTES - clock % _STEP_MINUTES, end - minute, *(e - clock for e in edges if e > clock)
            )
            yield now.date(), clock, step
            minute += step


def paid_share(shift: Shift) -> Fraction:
    """The paid part of each minute on site. An unpaid break may move, so it lessens all of them alike."""
    return Fraction(shift.paid_minutes, max(sum(end - start for start, end in shift.spans), 1))


def premium_pay(shift: Shift, pay: Pay) -> tuple[Fraction, Fraction]:
    """What a shift earns in premiums: (those that do not count towards overtime, those that do)."""
    if not pay.premiums:
        return NOTHING, NOTHING
    rate, due, credit = as_written(pay.hourly_rate), NOTHING, NOTHING
    hourly = [as_written(each.share) * rate + as_written(each.per_hour) for each in pay.premiums]
    edges = {edge % MINUTES_PER_DAY for each in pay.premiums for edge in (each.opens, each.closes)}
    combined = max if pay.highest_premium_only else total
    for when, clock, minutes in stretches(shift, edges):
        earned = [
            (amount, premium.is_for_special_day)
            for premium, amount in zip(pay.premiums, hourly, strict=True)
            for days_ago in (0, 1)
            if premium.opens <= clock + days_ago * MINUTES_PER_DAY < premium.closes
            and opens_on(premium, when - timedelta(days=days_ago))
        ]
        if not earned:
            continue
        due += minutes * combined([amount for amount, _ in earned])
        if pay.overtime_credit_from is not None:
            special = combined([amount * is_special for amount, is_special in earned])
            credit += minutes * special if special >= as_written(pay.overtime_credit_from) * rate else 0
    hours = paid_share(shift) / 60
    return (due - credit) * hours, credit * hours


def supplements(shifts: Sequence[Shift], pay: Pay) -> Fraction:
    """The sums due for a split shift, a long spread and a short shift."""
    if not shifts or not (pay.split_shift or pay.long_spread or pay.least_shift):
        return NOTHING
    spans, worked = sorted(span for s in shifts for span in s.spans), sum(s.paid_minutes for s in shifts)
    own, due = per_minute(pay.hourly_rate), NOTHING

    def rate(terms: Supplement) -> Fraction:
        return own if terms.hourly_rate is None else as_written(terms.hourly_rate) / 60

    gaps = [later[0] - earlier[1] for earlier, later in pairwise(spans)]
    gaps += [pause.unpaid_minutes for shift in shifts for pause in shift.breaks]
    if (terms := pay.split_shift) and max(gaps, default=0) > LONGEST_MEAL_MINUTES:
        credit = max(own - rate(terms), NOTHING) * worked * terms.top_up
        due += max(rate(terms) * terms.minutes - credit, NOTHING)
    if (terms := pay.long_spread) and max(end for _, end in spans) - spans[0][0] > terms.after_minutes:
        due += rate(terms) * terms.minutes
    if terms := pay.least_shift:
        due += rate(terms) * max(terms.minutes - worked, 0)
    return due


def late_change_pay(announced: Shift | None, shifts: Sequence[Shift], pay: Pay) -> Fraction:
    if pay.late_change is None:
        return NOTHING
    promised = announced.spans if announced else ()
    is_added = any(
        not any(opens <= start and end <= closes for opens, closes in promised)
        for shift in shifts
        for start, end in shift.spans
    )
    lost = max((announced.paid_minutes if announced else 0) - sum(s.paid_minutes for s in shifts), 0)
    minutes = is_added * pay.late_change.minutes + lost * as_written(pay.late_change.lost_share)
    return minutes * as_written(pay.hourly_rate) / 60
