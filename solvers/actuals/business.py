"""The business of past days, and the hours of work that it brought by the standards."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES
from schemas.results.records import RECORD_TABLES
from schemas.settings.forecast import ForecastSettings
from schemas.settings.hotel import HotelSettings
from solvers.demand import workloads_for
from solvers.demand.forecast.history import read_history
from solvers.demand.forecast.series import SERIES
from solvers.model import Workload
from solvers.problems.daily_hours import daily_hours

_OCCUPANCY, _STANDARDS = RECORD_TABLES["recorded_occupancy"], RECORD_TABLES["recorded_standards"]


def past_business(inputs: HotelInputs, first: date, as_of: date) -> pl.DataFrame:
    """Rows of `recorded_occupancy` from `first` to `as_of`, for the days that the files hold in full."""
    if inputs.reservations is None and inputs.occupancy is None:
        return _OCCUPANCY.frame()
    history = read_history(inputs, as_of)
    days = pl.DataFrame(dict(zip(SERIES, history.reliable, strict=True)), nan_to_null=True)
    days = days.with_columns(date=pl.date_range(history.date_of(0), as_of, eager=True))
    days = days.drop_nulls().filter(pl.col("date") >= first)
    revenue = pl.lit(None, pl.Float64)
    if inputs.reservations is not None:
        days = days.join(_booked_revenue(inputs.reservations, first, as_of), on="date", how="left")
        # Bookings that are only a part of the hotel's would give only a part of its revenue.
        revenue = pl.when(pl.col("booked_rooms") >= pl.col("rooms_occupied")).then("booked_revenue")
    if inputs.occupancy is not None:
        days = days.join(inputs.occupancy.select("date", "room_revenue"), on="date", how="left")
        revenue = pl.coalesce("room_revenue", revenue)
    return _OCCUPANCY.shaped(days.with_columns(room_revenue=revenue.round(2)))


def _booked_revenue(reservations: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    """Each booking's revenue, spread evenly over its nights. One unknown amount makes its nights unknown."""
    stays = reservations.filter(pl.col("arrival") <= last, pl.col("departure") >= first, status="confirmed")
    nights = (pl.col("departure") - pl.col("arrival")).dt.total_days()
    paid_until = pl.max_horizontal("departure", pl.col("arrival") + pl.duration(days=1))  # day use pays too
    amount = pl.col("amount")
    return (
        stays.select(
            date=pl.date_ranges("arrival", paid_until, closed="left"),
            amount=pl.col("room_revenue") / nights.clip(1),
            rooms=pl.col("rooms"),
        )
        .explode("date")
        .group_by("date")
        .agg(
            booked_revenue=pl.when(amount.null_count() == 0).then(amount.sum()),
            booked_rooms=pl.col("rooms").sum(),
        )
    )


def standard_hours(
    business: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    departments: Iterable[str],
    tonight: Horizon,
) -> pl.DataFrame:
    """Rows of `recorded_standards` for the days of `business`, and for the past days of the demand file.

    A department that `tonight` plans from the demand file is only ever measured by that file.
    """
    hotel = hotel.model_copy(update={"repeating": False, "forecast": ForecastSettings()})
    if inputs.work_orders is not None:
        known = inputs.work_orders.filter((pl.col("created_on") <= tonight.as_of).fill_null(True))
        inputs = replace(inputs, work_orders=known.with_columns(created_on=pl.lit(None, pl.Date)))
    frames = [_STANDARDS.frame()]
    for name in departments:
        rows = None if inputs.demand is None else inputs.demand.filter(department=name)
        stated = pl.Series(dtype=pl.Date) if rows is None else rows["date"].unique()
        past = stated.filter(stated <= tonight.as_of)
        frames.append(_by_day(past, business, inputs, hotel, name))
        if not stated.is_between(tonight.first, tonight.last).any():
            others = business["date"].filter(~business["date"].is_in(past.implode()))
            frames.append(_by_day(others, business, replace(inputs, demand=None), hotel, name))
    return pl.concat(frames)


def _by_day(
    dates: pl.Series, business: pl.DataFrame, inputs: HotelInputs, hotel: HotelSettings, department: str
) -> pl.DataFrame:
    if dates.is_empty():
        return _STANDARDS.frame()
    first, last = dates.sort()[0], dates.sort()[-1]
    span = Horizon(first - timedelta(days=1), (last - first).days + 1, hotel.timezone)
    # The standards need every day of a span. Those that are not known are dropped again below.
    days = pl.date_range(first, last, eager=True).to_frame("date").join(business, on="date", how="left")
    days = days.select("date", pl.col(SERIES).fill_null(0.0))
    occupancy = pl.concat([RESULT_TABLES["occupancy"].frame(), days], how="diagonal")
    workload = workloads_for(occupancy, inputs, hotel, span, [department])[department]
    return hours_by_day(workload, department, span).filter(pl.col("date").is_in(dates.implode()))


def hours_by_day(workload: Workload, department: str, days: Horizon) -> pl.DataFrame:
    """A workload as rows of `recorded_standards`."""
    dates = pl.date_range(days.first, days.last, eager=True).to_frame("date")
    roles = [
        dates.with_columns(
            department=pl.lit(department),
            role=pl.lit(role),
            standard_hours=np.round(daily_hours(workload, role, days), 6),
        )
        for role in workload.roles
    ]
    return pl.concat([_STANDARDS.frame(), *roles])
