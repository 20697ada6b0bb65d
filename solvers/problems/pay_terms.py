"""From the hotel's pay settings to what every person's `Pay` has in common."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from schemas.public_holidays import paid_holidays_of
from schemas.settings import pay as settings
from schemas.settings.base import clock_minutes
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS, Weekday, minutes_between
from solvers.model import Pay, Premium
from solvers.model.pay import LateChange, Supplement, Tier


def hotel_pay(hotel: HotelSettings) -> Pay:
    """The pay terms that all of a hotel's people share, with no rate and no contract."""
    pay, late = hotel.pay, hotel.pay.late_change_pay
    return Pay(
        hourly_rate=0,
        overtime_premium=pay.overtime_premium,
        weekly_tiers=_tiers(pay.weekly_overtime),
        daily_overtime=_tiers(pay.daily_overtime),
        seventh_day_overtime=_tiers(pay.seventh_day_overtime),
        leave_counts_for_overtime=pay.leave_counts_for_overtime,
        overtime_on_premiums=pay.overtime_on_premiums,
        overtime_credit_from=pay.overtime_credit_from or None,
        premiums=tuple(premium for premium in _premiums(hotel) if premium.share or premium.per_hour),
        highest_premium_only=pay.combine_premiums == "highest",
        split_shift=_supplement(pay, pay.split_shift_pay, top_up=pay.split_shift_pay.top_up),
        long_spread=_supplement(pay, pay.long_spread_pay, pay.long_spread_pay.after_hours),
        least_shift=_supplement(pay, pay.least_shift_pay),
        late_change=LateChange(round(late.hours * 60), late.lost_share) if late.notice_days else None,
    )


def plain_share_of_salary(terms: Pay) -> float:
    """The part of a salary that is plain pay. The rest is the premium of any overtime in the contract.

    Where overtime goes by the regular rate, a salary pays only straight time.
    """
    if terms.is_salaried or terms.overtime_on_premiums or not terms.contract_minutes:
        return 1.0
    paid, reached = float(terms.contract_minutes), 0.0
    for tier in terms.weekly_overtime:
        paid += (tier.premium - reached) * max(terms.contract_minutes - tier.after, 0)
        reached = tier.premium
    return terms.contract_minutes / paid


def on_salary(terms: Pay, pay: settings.PaySettings, annual_salary: float | None) -> Pay:
    """The terms of someone with this salary, if they have one and it leaves them without overtime."""
    if annual_salary is None or pay.salaried_overtime:
        return terms
    if annual_salary * pay.wage_factor < pay.salaried_overtime_below:
        return terms
    premiums = (_on_date(day, share) for day, share in pay.least_holiday_premium.items() if share)
    return replace(terms, is_salaried=True, premiums=tuple(premiums))


def _tiers(tiers: Sequence[settings.OvertimeTier]) -> tuple[Tier, ...]:
    return tuple(Tier(round(tier.after_hours * 60), tier.premium) for tier in tiers)


def _window(start: str, end: str) -> tuple[int, int]:
    return clock_minutes(start), clock_minutes(start) + minutes_between(start, end)


def _numbers(weekdays: Sequence[Weekday]) -> frozenset[int]:
    return frozenset(map(WEEKDAYS.index, weekdays))


def _dates(texts: Iterable[str]) -> frozenset[tuple[int, int]]:
    return frozenset((int(text[:2]), int(text[3:])) for text in texts)


def _on_date(day: str, share: float) -> Premium:
    return Premium(share, weekdays=frozenset(), dates=_dates([day]), is_for_special_day=True)


def _premiums(hotel: HotelSettings) -> Iterator[Premium]:
    pay = hotel.pay
    yield Premium(pay.night_premium, *_window(*pay.night_hours))
    yield Premium(pay.weekend_premium, weekdays=_numbers(pay.weekend_days), is_for_special_day=True)
    if pay.holiday_premium:
        yield Premium(
            pay.holiday_premium,
            weekdays=frozenset(),
            dates=_dates(pay.least_holiday_premium),
            holidays=paid_holidays_of(hotel),
            is_for_special_day=True,
        )
    for day in pay.least_holiday_premium:
        yield _on_date(day, pay.holiday_top_up(day))
    for each in pay.premiums:
        weekdays = each.weekdays if each.weekdays or each.dates else WEEKDAYS
        yield Premium(
            each.share,
            *_window(*each.between),
            weekdays=_numbers(weekdays),
            dates=_dates(each.dates),
            per_hour=each.per_hour * (1 + pay.on_costs),
            is_for_special_day=each.is_all_day and set(weekdays) <= set(pay.weekend_days),
        )


def _supplement(
    pay: settings.PaySettings,
    terms: settings.SupplementSettings,
    after_hours: float = 0,
    *,
    top_up: bool = False,
) -> Supplement | None:
    rate = (
        pay.minimum_wage * (1 + pay.on_costs) if pay.minimum_wage and terms.rate == "minimum_wage" else None
    )
    return Supplement(round(terms.hours * 60), rate, round(after_hours * 60), top_up) if terms.hours else None
