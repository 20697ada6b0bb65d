"""The twelve months of a plan, and the 52 weeks that stand for them."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from schemas.horizon import Horizon
from schemas.settings.hotel import HotelSettings
from schemas.settings.shifts import WEEKDAYS
from solvers.rules.forms import Integers, Numbers

WEEKS, MONTHS = 52, 12
LOW, MIDDLE, HIGH = range(3)  # the rows of every array of years × weeks


@dataclass(frozen=True)
class PlanYear:
    """The twelve whole months after the as-of date. Its weeks are the hotel's own."""

    tonight: Horizon
    first_weekday: int

    @classmethod
    def of(cls, hotel: HotelSettings, tonight: Horizon) -> "PlanYear":
        return cls(tonight, WEEKDAYS.index(hotel.week_starts_on))

    @cached_property
    def month_starts(self) -> list[date]:
        """The first day of each month, and of the month that follows."""
        first = self.tonight.as_of.year * MONTHS + self.tonight.as_of.month
        return [date(month // MONTHS, month % MONTHS + 1, 1) for month in range(first, first + MONTHS + 1)]

    @cached_property
    def first(self) -> date:
        """The first day of the first week: the one nearest to the first month's that is still to come."""
        earliest = max(self.month_starts[0] - timedelta(days=3), self.tonight.first)
        return earliest + timedelta(days=(self.first_weekday - earliest.weekday()) % 7)

    @cached_property
    def horizon(self) -> Horizon:
        """From tonight to the end of the last week."""
        return Horizon(self.tonight.as_of, self.first_day + 7 * WEEKS, self.tonight.timezone)

    @property
    def first_day(self) -> int:
        """The day of the `horizon` on which the first week begins."""
        return self.tonight.day_of(self.first)

    def week_start(self, week: int) -> date:
        return self.first + timedelta(weeks=week)

    @cached_property
    def month_weeks(self) -> Numbers:
        """months × weeks: how much of each week a month holds. Days beyond the weeks are like the nearest."""
        shares = np.zeros((MONTHS, WEEKS))
        for month in range(MONTHS):
            days = np.arange(*((first - self.first).days for first in self.month_starts[month : month + 2]))
            np.add.at(shares[month], np.clip(days // 7, 0, WEEKS - 1), 1 / 7)
        return shares

    @cached_property
    def weights(self) -> Numbers:
        """How many weeks of the twelve months each week stands for."""
        return np.asarray(self.month_weeks.sum(axis=0))

    @cached_property
    def month_of(self) -> Integers:
        """The month that holds most of each week."""
        return np.asarray(self.month_weeks.argmax(axis=0))

    def weeks_of(self, month: int) -> range:
        weeks = np.flatnonzero(self.month_of == month)
        return range(weeks[0], weeks[-1] + 1)

    def between(self, first: date | None, last: date | None) -> Numbers:
        """The share of each week that lies between two dates, either of which may be open."""
        opens = -np.inf if first is None else (first - self.first).days / 7
        closes = np.inf if last is None else ((last - self.first).days + 1) / 7
        starts = np.arange(WEEKS)
        return np.asarray(np.clip(np.minimum(closes, starts + 1) - np.maximum(opens, starts), 0, 1))
