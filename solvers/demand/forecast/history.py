"""What is known of each day up to the as-of date, and what is missing."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import SupportsInt

import numpy as np
import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from solvers.demand.date_wording import name_days
from solvers.demand.forecast.books import NEVER, Books
from solvers.demand.forecast.series import ROOMS, SERIES, YEAR, Flags, Integers, Numbers, long_runs

CLOSED_DAYS = 7  # so many empty nights in a row are a closure, not a lull
SEASON_DRIFT_DAYS = 14  # a season's ends move from year to year
_WARM_UP_DAYS = 7  # an export by arrival date lacks the guests who were already in house
_QUIET_DAYS = 3
_WHOLE_SHARE = 0.8  # reservations with less of the occupancy file's rooms are a part of the hotel's


@dataclass(frozen=True)
class History:
    """Each past day's rooms, arrivals and departures.

    Series × days, the as-of date last. A day of which nothing is known is NaN.
    """

    as_of: date
    given: Numbers  # the occupancy file
    counted: Numbers  # the reservations
    whole_from: int  # the first day on which the reservations hold every guest
    books: Books | None
    books_age: int  # days from the reservations' export to the as-of date

    @property
    def days(self) -> int:
        return int(self.given.shape[1])

    def date_of(self, day: SupportsInt) -> date:
        return self.as_of - timedelta(days=self.days - 1 - int(day))

    @cached_property
    def recorded(self) -> Numbers:
        return np.where(np.isnan(self.given[ROOMS]), self.counted, self.given)

    @cached_property
    def whole_counts(self) -> Numbers:
        """`counted`, on the days for which the reservations hold every guest."""
        day = np.arange(self.days)
        falls_short = self.counted[ROOMS] < _WHOLE_SHARE * self.given[ROOMS] - 1
        is_whole = (day >= self.whole_from) & (day < self.days - self.books_age) & ~falls_short
        return np.where(is_whole, self.counted, np.nan)

    @cached_property
    def reliable(self) -> Numbers:
        return np.where(np.isnan(self.given[ROOMS]), self.whole_counts, self.given)

    @cached_property
    def closed(self) -> Flags:
        return long_runs(self.reliable[ROOMS] == 0, CLOSED_DAYS)

    def closed_a_year_before(self, leads: int, give_or_take: int = 0) -> Flags:
        closed = np.flatnonzero(self.closed) - (self.days - 1) + YEAR
        return np.asarray((np.abs(np.arange(1, leads + 1)[:, None] - closed) <= give_or_take).any(axis=1))

    @property
    def last_night(self) -> float:
        """Rooms occupied on the as-of date; NaN if a stale export cannot say."""
        return float((self.given if self.books_age else self.recorded)[ROOMS, -1])

    @property
    def age(self) -> int | None:
        """Days since the last one that is reliably known."""
        known = np.flatnonzero(~np.isnan(self.reliable[ROOMS]))
        return self.days - 1 - int(known[-1]) if known.size else None

    def gaps(self, inputs: HotelInputs) -> list[DataIssue]:
        """Warnings about the last year's days that are missing, or that look it."""
        known = ~np.isnan(self.recorded[ROOMS])
        recent = np.arange(self.days) >= self.days - YEAR
        inside = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
        issues = []
        if (missing := np.flatnonzero(recent & inside & ~known)).size:
            problem = f"There is no occupancy for {name_days(map(self.date_of, missing))}."
            advice = "These days are left out, not taken as empty. Export them again if you can."
            issues.append(DataIssue("warning", problem, advice, file=file_name(inputs.occupancy)))
        if (empty := np.flatnonzero(recent & self.closed & np.isnan(self.given[ROOMS]))).size:
            problem = f"No reservation covers {name_days(map(self.date_of, empty))}."
            advice = "The hotel is taken to have been closed. If it was open, export those days again."
            issues.append(DataIssue("warning", problem, advice, file=file_name(inputs.reservations)))
        return issues


def file_name(table: pl.DataFrame | None) -> str | None:
    return None if table is None or table.is_empty() else table["file"][-1]


def given_days(occupancy: pl.DataFrame | None, first: date, days: int) -> Numbers:
    """Series × days of the occupancy file, from `first`."""
    values = np.full((len(SERIES), days), np.nan)
    if occupancy is not None:
        rows = occupancy.with_columns(day=(pl.col("date") - first).dt.total_days())
        rows = rows.filter(pl.col("day").is_between(0, days - 1))
        values[:, rows["day"].to_numpy()] = rows.select(SERIES).to_numpy().T
    return values


def read_history(inputs: HotelInputs, as_of: date) -> History:
    books = None if inputs.reservations is None else Books.as_of(inputs.reservations, as_of)
    if books is not None and not books.arrival.size:
        books = None
    starts = [0] if books is None else [0, int(books.arrival.min())]
    if inputs.occupancy is not None and inputs.occupancy.height:
        starts.append((inputs.occupancy["date"].sort()[0] - as_of).days)
    first = min(starts)
    given = given_days(inputs.occupancy, as_of + timedelta(days=first), 1 - first)
    if books is None or inputs.reservations is None:
        return History(as_of, given, np.full_like(given, np.nan), 0, None, 0)

    counted, day = books.counts(first, 0), np.arange(first, 1)
    # Bookings made later prove that the export is fresh: a silence before them was a closed season.
    is_fresh = (inputs.reservations["booked_on"] > as_of).any() or _closed_a_year_ago(counted)
    age = 0 if is_fresh else max(_days_since_activity(books), _days_since_stays(books))
    counted[:, (day < books.arrival.min()) | ((day > -age) & (day > books.departure.max()))] = np.nan

    # Before the first departure, an export of current bookings shows only the guests still in house.
    whole_from = int(books.departure.min())
    if whole_from + 3 * _WARM_UP_DAYS <= -age:
        whole_from += _WARM_UP_DAYS
    return History(as_of, given, counted, whole_from - first, books, age)


def _closed_a_year_ago(counted: Numbers) -> bool:
    """Whether the hotel stands empty, and a year ago closed over much the same days and then reopened."""
    rooms = counted[ROOMS]
    if rooms[-1] or not rooms.any():
        return False
    today, emptied = rooms.size - 1, np.flatnonzero(rooms)[-1]
    between_guests = (np.cumsum(rooms) > 0) & (np.arange(rooms.size) < emptied)
    a_year_on = np.flatnonzero(long_runs((rooms == 0) & between_guests, CLOSED_DAYS)) + YEAR
    return all((np.abs(a_year_on - day) <= SEASON_DRIFT_DAYS).any() for day in (emptied, today))


def _is_daily(days: Integers, last: int, silence: int) -> bool:
    """Whether, in the eight weeks to `last`, these events came so often that such a silence is no chance."""
    span = min(56, last - int(days.min()) + 1)
    active = np.unique(days[(days > last - span) & (days <= last)]).size
    return bool(span >= 14 and (1 - active / (span + 1)) ** silence < 0.02)


def _days_since_stays(books: Books) -> int:
    """Days since the file's stays run out. In a busy hotel that shows first in its arrivals."""
    silence = -int(books.arrival.max())
    if silence > 0 and _is_daily(books.arrival, -silence, silence):
        return silence
    return max(0, -int(books.departure.max()))


def _days_since_activity(books: Books) -> int:
    """Days since the last booking or cancellation, if the hotel would surely have had some since."""
    if not books.is_dated:
        return 0
    dated = books.made > -NEVER
    activity = np.concatenate([books.made[dated], books.gone[~books.live & (books.gone > -NEVER)]])
    age = -int(activity.max())
    # A hotel whose guests all book earlier than that has lost nothing yet.
    has_late_bookings = np.mean(books.arrival[dated] - books.made[dated] < age) > 0.02
    return age if age >= _QUIET_DAYS and has_late_bookings and _is_daily(activity, -age, age) else 0
