"""A day's rooms and guests, as the labour standards see them."""

from dataclasses import dataclass
from statistics import NormalDist

import polars as pl

from schemas.horizon import Horizon

_INTERVAL_EDGE = NormalDist().inv_cdf(0.9)


@dataclass(frozen=True, slots=True)
class Business:
    rooms: float
    arrivals: float
    departures: float
    stay_overs: float


def business_by_day(occupancy: pl.DataFrame, horizon: Horizon, quantile: float, rooms: int) -> list[Business]:
    """The business to staff for on each planned day, from an `occupancy` table that has them all.

    Each half of the 80% interval is read as half a normal curve. A day with no interval is taken as it is.
    """
    reach = NormalDist().inv_cdf(quantile) / _INTERVAL_EDGE

    def at_quantile(series: str) -> pl.Expr:
        middle, edge = pl.col(series), pl.col(f"{series}_{'high' if reach > 0 else 'low'}")
        shifted = middle + abs(reach) * (edge - middle).fill_null(0.0)
        return shifted.clip(0.0, pl.max_horizontal(middle, rooms))

    # Stay-overs move with rooms, so that a higher quantile of arrivals never means less cleaning.
    staying_share = (1 - pl.col("arrivals") / pl.col("rooms_occupied")).fill_nan(0.0).clip(0.0, 1.0)
    days = (
        occupancy.filter(pl.col("date").is_between(horizon.first, horizon.last))
        .sort("date")
        .select(
            at_quantile("rooms_occupied"),
            at_quantile("arrivals"),
            at_quantile("departures"),
            stay_overs=at_quantile("rooms_occupied") * staying_share,
        )
    )
    if days.height != horizon.days:
        raise ValueError(f"occupancy has {days.height} of the {horizon.days} days from {horizon.first}")
    return [Business(*day) for day in days.iter_rows()]


def amount(value: float) -> str:
    """A figure for an explanation."""
    return f"{round(value, 1):g}"
