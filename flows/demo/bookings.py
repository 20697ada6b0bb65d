"""Synthetic reservations, with the days on which they were made and cancelled."""

from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from flows.demo.hotels import DemoHotel

Wholes = NDArray[np.int64]

_PEAK_DAY_OF_YEAR = 208
_LONGEST_STAY = 14
_TREND_DAYS = 10
_NO_SHOW_CHANCE = 0.01
# Each channel's share of the bookings, and the chance that one made far ahead is cancelled.
_CHANNELS = {"direct": (0.35, 0.14), "online agent": (0.45, 0.36), "corporate": (0.2, 0.1)}


def reservations(hotel: DemoHotel, first: date, last: date, random: np.random.Generator) -> pl.DataFrame:
    """One row a room, arriving from `first` to `last`. No night is oversold."""
    days = pl.date_range(first, last, eager=True)
    shares, far_ahead_chances = np.array(list(_CHANNELS.values())).T
    # A booking's chance of cancelling rises with its lead time, and averages half the far-ahead chance.
    kept_share = (1 - shares @ far_ahead_chances / 2) * (1 - _NO_SHOW_CHANCE)
    arrival = np.repeat(
        np.arange(len(days)), random.poisson(_mean_arrivals(hotel, days, random) / kept_share)
    )
    count = len(arrival)
    departure = arrival + np.minimum(1 + random.poisson(hotel.mean_nights - 1, count), _LONGEST_STAY)
    lead = random.exponential(hotel.mean_lead_days, count).astype(np.int64).clip(max=360)
    channel = random.choice(len(_CHANNELS), count, p=shares)
    is_cancelled = random.random(count) < far_ahead_chances[channel] * -np.expm1(-lead / hotel.mean_lead_days)
    is_no_show = ~is_cancelled & (random.random(count) < _NO_SHOW_CHANCE)
    notice = (lead * random.random(count) ** 1.5).astype(np.int64)
    stays = ~is_cancelled & ~is_no_show

    def dated(day: Wholes) -> pl.Series:
        return pl.Series(np.datetime64(first) + day)

    return (
        pl.DataFrame(
            {
                "arrival": dated(arrival),
                "departure": dated(departure),
                "status": pl.Series(["confirmed", "cancelled", "no_show"]).gather(
                    is_cancelled + 2 * is_no_show
                ),
                "booked_on": dated(arrival - lead),
                "cancelled_on": dated(arrival - notice * is_cancelled).set(pl.Series(stays), None),
                "channel": pl.Series(list(_CHANNELS)).gather(channel),
            }
        )
        .filter(~_turned_away(arrival, departure, stays, hotel.rooms, random))
        .sort("booked_on", maintain_order=True)
        .with_row_index("reservation_id", offset=100_001)
    )


def daily_occupancy(bookings: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    """The occupancy file that the stays among these reservations add up to."""
    stays = bookings.filter(status="confirmed")
    days = pl.date_range(stays["arrival"].sort()[0], last, eager=True).to_frame("date")
    for column in ("arrival", "departure"):
        rooms = pl.col("rooms").sum() if "rooms" in stays.columns else pl.len()
        counts = stays.group_by(date=column).agg(rooms.cast(pl.Int32).alias(f"{column}s"))
        days = days.join(counts, on="date", how="left", maintain_order="left").fill_null(0)
    in_house = (pl.col("arrivals") - pl.col("departures")).cum_sum().alias("rooms_occupied")
    return days.select("date", in_house, "arrivals", "departures").filter(pl.col("date") >= first)


def _mean_arrivals(hotel: DemoHotel, days: pl.Series, random: np.random.Generator) -> NDArray[np.float64]:
    turn = 2 * np.pi * (days.dt.ordinal_day().to_numpy() - _PEAK_DAY_OF_YEAR) / 365
    season = 1 + hotel.summer_swing * np.cos(turn)
    weekday = np.array(hotel.arrival_weights)[days.dt.weekday().to_numpy() - 1]
    good_and_bad_spells = np.convolve(
        random.normal(1, 0.14, len(days) + _TREND_DAYS - 1), np.full(_TREND_DAYS, 1 / _TREND_DAYS), "valid"
    )
    mean = hotel.rooms * hotel.occupancy / hotel.mean_nights / np.mean(hotel.arrival_weights)
    return np.asarray(mean * season * weekday * good_and_bad_spells)


def _turned_away(
    arrival: Wholes, departure: Wholes, stays: NDArray[np.bool_], rooms: int, random: np.random.Generator
) -> NDArray[np.bool_]:
    """The bookings that a full hotel would have refused."""
    refused = np.zeros(len(arrival), dtype=bool)
    nights = int(departure.max()) + 1
    in_house = np.cumsum(np.bincount(arrival, stays, nights) - np.bincount(departure, stays, nights))
    for night in np.flatnonzero(in_house > rooms):
        guests = np.flatnonzero(stays & ~refused & (arrival <= night) & (night < departure))
        refused[random.choice(guests, max(len(guests) - rooms, 0), replace=False)] = True
    return refused
