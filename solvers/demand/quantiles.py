"""The forecast quantile to staff for on each day."""

from datetime import date

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.public_holidays import paid_holidays_of
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS, minutes_between

_LOWEST, _HIGHEST = 0.01, 0.99
_MIDDAY = "12:00"


def daily_quantiles(
    hotel: HotelSettings, staff: pl.DataFrame | None, department: str, horizon: Horizon
) -> tuple[list[float], list[DataIssue]]:
    """`forecast.quantile`, or with a price on an uncovered hour, that at which one more hour just pays.

    An hour staffed at quantile q is needed with chance 1 − q, so it pays while
    (1 − q) × price ≥ what the hour costs on that day.
    """
    price = hotel.forecast.shortage_price
    rate = None if price is None else _hourly_cost(hotel, staff, department)
    if price is None or rate is None:
        problem = f"forecast.shortage_price is not used for {department}, which has no pay rate."
        issues = (
            [] if price is None else [DataIssue("warning", problem, "Add a staff file, or pay.hourly_rates.")]
        )
        return [hotel.forecast.quantile] * horizon.days, issues
    costs = (rate + _premium(hotel, horizon.date_of(day), rate) for day in range(horizon.days))
    return [min(max(1 - cost / price, _LOWEST), _HIGHEST) for cost in costs], []


def _hourly_cost(hotel: HotelSettings, staff: pl.DataFrame | None, department: str) -> float | None:
    rates = [] if staff is None else staff.filter(department=department)["hourly_rate"].drop_nulls().to_list()
    rate = sum(rates) / len(rates) if rates else hotel.pay.hourly_rates.get(MAIN_ROLES.get(department, ""))
    return None if rate is None else rate * hotel.pay.wage_factor * (1 + hotel.pay.on_costs)


def _premium(hotel: HotelSettings, day: date, rate: float) -> float:
    """What an hour at midday earns beyond the `rate`, with on-costs."""
    pay, weekday = hotel.pay, WEEKDAYS[day.weekday()]
    extras = [rate * pay.weekend_premium * (weekday in pay.weekend_days)]
    if pay.holiday_premium and (
        day in paid_holidays_of(hotel) or f"{day:%m-%d}" in pay.least_holiday_premium
    ):
        extras.append(rate * pay.holiday_premium)
    extras.append(rate * pay.holiday_top_up(f"{day:%m-%d}"))
    for each in pay.premiums:
        is_its_day = (
            weekday in each.weekdays or f"{day:%m-%d}" in each.dates or not (each.weekdays or each.dates)
        )
        if is_its_day and minutes_between(each.between[0], _MIDDAY) % MINUTES_PER_DAY < minutes_between(
            *each.between
        ):
            extras.append(rate * each.share + each.per_hour * (1 + pay.on_costs))
    return max(extras) if pay.combine_premiums == "highest" else sum(extras)
