"""The reservations as they stood on one night. Nothing later gets past this module."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from solvers.demand.forecast.series import Flags, Integers, Numbers

NEVER = 10**7
TRAITS = ("segment", "channel", "deposit", "customer_type")
_FACTS = ("rooms", "arrival", "departure", "made", "gone")


@dataclass(frozen=True)
class Books:
    """One entry a booking. Days count from the as-of date, which is 0.

    A booking is on the books at the end of day t if `made` ≤ t < `gone`.
    """

    arrival: Integers
    departure: Integers
    made: Integers  # −NEVER where the file does not say
    gone: Integers  # NEVER unless it was cancelled or did not show
    rooms: Numbers
    traits: pl.DataFrame

    @classmethod
    def as_of(cls, reservations: pl.DataFrame, as_of: date) -> Self:
        def day(column: str) -> pl.Expr:
            return pl.col(column).cast(pl.Int64) - pl.lit(as_of).cast(pl.Int64)

        # A cancellation with no date is taken never to have been on the books, in past and future alike.
        undated = pl.when(status="no_show").then(day("arrival")).otherwise(-NEVER)
        gone = pl.when(pl.col("status") != "confirmed").then(day("cancelled_on").fill_null(undated))
        known = reservations.select(
            *TRAITS,
            pl.col("rooms").cast(pl.Float64),
            arrival=day("arrival"),
            departure=day("departure"),
            made=day("booked_on").fill_null(-NEVER),
            gone=pl.when(gone <= 0).then(gone).otherwise(NEVER),
        )
        return cls._of(known.filter(pl.col("made") <= 0))

    @classmethod
    def _of(cls, rows: pl.DataFrame) -> Self:
        return cls(**{name: rows[name].to_numpy() for name in _FACTS}, traits=rows.select(TRAITS))

    def in_order(self) -> Self:
        """For sums of fractions, whose last digits the order of the file's rows would sway."""
        return self._of(
            self.traits.with_columns(**{name: vars(self)[name] for name in _FACTS}).sort(pl.all())
        )

    @cached_property
    def block(self) -> Numbers:
        """Rooms booked on the same day, for the same arrival and segment: the mark of a group."""
        bookings = self.traits.with_columns(arrival=self.arrival, made=self.made, rooms=self.rooms)
        return bookings.select(pl.col("rooms").sum().over("arrival", "made", "segment"))["rooms"].to_numpy()

    @cached_property
    def live(self) -> Flags:
        return np.asarray(self.gone == NEVER)

    @property
    def is_dated(self) -> bool:
        """Whether past nights' books can be rebuilt."""
        return bool(np.mean(self.made > -NEVER) >= 0.5)

    def counts(self, first: int, last: int, chosen: Flags | None = None) -> Numbers:
        """Series × days from `first` to `last`, of the `chosen` bookings, or else of those that stand."""
        days, live = last - first + 1, self.live if chosen is None else chosen
        arrivals, departures = (
            np.bincount(np.clip(day[live] - first + 1, 0, days + 1), self.rooms[live], days + 2)
            for day in (self.arrival, self.departure)
        )
        return np.stack([np.cumsum(arrivals - departures), arrivals, departures])[:, 1:-1].astype(float)

    def by_origin(self, origins: int, leads: int, weights: Numbers | None = None) -> Numbers:
        """Series × origins × leads: what was on the books on each of the last nights, the as-of date last."""
        weights = self.rooms if weights is None else weights
        first = 1 - origins
        since, until = np.maximum(self.made, first), np.minimum(self.gone, 1)
        arrivals, departures = (
            _events(day - first, since - first, until - first, weights, origins, leads)
            for day in (self.arrival, self.departure)
        )
        enters, leaves = np.maximum(since, self.arrival), np.minimum(until, self.departure)
        stays = enters < leaves
        moves = [np.bincount(day[stays] - first, weights[stays], origins + 1) for day in (enters, leaves)]
        rooms = np.cumsum(moves[0] - moves[1])[:-1, None] + np.cumsum(arrivals - departures, axis=1)
        return np.stack([rooms, arrivals, departures]).astype(float)


def _events(
    day: Integers, since: Integers, until: Integers, weights: Numbers, origins: int, leads: int
) -> Numbers:
    """Origins × leads: the events `lead` days after an origin that is from `since` and before `until`."""
    nearest, farthest = np.maximum(day - until + 1, 1), np.minimum(day - since, leads)
    seen = nearest <= farthest
    width = leads + 2
    steps = [
        np.bincount(day[seen] * width + lead[seen], weights[seen], (origins + leads) * width)
        for lead in (nearest, farthest + 1)
    ]
    by_day = np.cumsum((steps[0] - steps[1]).reshape(-1, width), axis=1)
    lead = np.arange(1, leads + 1)
    return np.asarray(by_day[np.arange(origins)[:, None] + lead, lead], dtype=float)
