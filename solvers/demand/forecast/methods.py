"""Chooses, for each day ahead, the best forecast that the hotel's data allows."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property

import numpy as np

from schemas.settings.hotel import HotelSettings
from solvers.demand.date_wording import name_days
from solvers.demand.forecast.baselines import additive_pickup, last_year, weekday_history, with_interval
from solvers.demand.forecast.blending import blend
from solvers.demand.forecast.books import Books
from solvers.demand.forecast.empty_books import EmptyBooks, read_empty_books
from solvers.demand.forecast.history import History
from solvers.demand.forecast.series import ROOMS, YEAR, Estimate, Flags, Numbers
from solvers.demand.forecast.table import CLOSED
from solvers.workings import Workings

_MOST_DAYS = 3 * YEAR  # older history says little, and costs time
_FARTHEST_PICKUP = 56  # beyond it the season matters more than the books
_LEARNED_LEADS = (14, 28)
_FEWEST_DAYS_TO_LEARN = 180


def _can_learn(counted: Numbers) -> bool:
    """Whether there is history enough for the learned forecast.

    It takes half a year of open days, and three of the last four weeks.
    """
    known = ~np.isnan(counted[ROOMS])
    return bool(
        known.sum() >= _FEWEST_DAYS_TO_LEARN and known[-28:].sum() >= 21 and counted[ROOMS, known].any()
    )


@dataclass
class Forecaster:
    """Forecasts `leads` days from the last day of `history`."""

    history: History
    hotel: HotelSettings
    leads: int
    later: int = 0  # the last leads, which only complete a week and do not need the learned model's reach
    workings: Workings = field(default_factory=Workings)
    warnings: list[tuple[Flags, str, str]] = field(default_factory=list)  # leads, problem, advice
    pickup: Numbers | None = None  # series × leads by plain additive pickup, once `estimate` has found it

    def estimate(self, learn: bool) -> Estimate:
        history = self.history
        from_totals = self._from_totals()
        if history.books is None:
            self._warn_of_closure(from_totals)
            return from_totals
        estimate = self._from_books(history.books, from_totals, learn)
        far = np.arange(self.leads) >= _FARTHEST_PICKUP
        usable = ~np.isnan(self._last_year.middle[ROOMS]) & ~self._closed_last_year
        return estimate.where(far & usable & (estimate.methods != CLOSED), self._last_year)

    def _window(self, by_day: Numbers, *, open_only: bool = True) -> Numbers:
        """The days to learn from, after as many unknown ones as there are leads."""
        days = np.where(self.history.closed & open_only, np.nan, by_day)[:, -_MOST_DAYS:]
        return np.concatenate([np.full((len(days), self.leads), np.nan), days], axis=1)

    @cached_property
    def _last_year(self) -> Estimate:
        replayed = last_year(self._window(self.history.reliable, open_only=False), self.leads)
        return with_interval(replayed, self._window(self.history.reliable), "last year")

    @property
    def _closed(self) -> Estimate:
        nothing = np.zeros((3, self.leads))
        return Estimate(nothing, nothing, nothing, np.full(self.leads, CLOSED, dtype=object))

    @property
    def _closed_last_year(self) -> Flags:
        return self.history.closed_a_year_before(self.leads)

    def _from_totals(self) -> Estimate:
        actual, year_ago = self._window(self.history.reliable), self._last_year
        has_last_year = ~np.isnan(year_ago.middle[ROOMS])
        if self.history.closed[-1]:
            return self._closed.where(has_last_year & ~self._closed_last_year, year_ago)
        estimate = with_interval(weekday_history(actual, self.leads), actual, "weekday history")
        far = np.arange(self.leads) >= _FARTHEST_PICKUP // 2
        return estimate.where(far & has_last_year & ~self._closed_last_year, year_ago)

    def _warn_of_closure(self, estimate: Estimate) -> None:
        closed = estimate.methods == CLOSED
        advice = "If that is wrong, give the hotel's own forecast for those days in an occupancy file."
        self.warnings.append((closed, "The hotel is closed, and is taken to stay so on {days}.", advice))
        problem = "The hotel was closed a year before {days}, but is taken to be open this year."
        self.warnings.append((self._closed_last_year & ~closed, problem, advice))

    def _from_books(self, books: Books, from_totals: Estimate, learn: bool) -> Estimate:
        counted = self._window(self.history.whole_counts)
        on_books = books.by_origin(counted.shape[1], self.leads)
        books_alone = with_interval(on_books, np.full_like(counted, np.nan), "books alone")
        floored = replace(from_totals, middle=np.maximum(from_totals.middle, books_alone.middle))
        if books.is_dated and not np.isnan(counted).all():
            replayed = additive_pickup(on_books, counted)
            estimate = with_interval(replayed, counted, "books and pickup")
            # The textbook method learns from closed days too, which suits the first weeks of a season.
            plain = additive_pickup(on_books, self._window(self.history.whole_counts, open_only=False))
            self.pickup = np.maximum(plain[:, -1], 0.0)
            if learn and _can_learn(counted):
                estimate, replayed = self._learned(books, estimate, replayed)
            if learn:
                estimate = replace(estimate, middle=blend([replayed, plain, on_books], counted))
        elif np.isnan(from_totals.middle).any():
            problem = "There is no history to show how many bookings are still to come for {days}."
            advice = "The forecast is the books alone, and may be low. Export past stays too."
            self.warnings.append((np.ones(self.leads, dtype=bool), problem, advice))
            return books_alone
        else:
            methods = np.where(floored.methods == CLOSED, books_alone.methods, "books and " + floored.methods)
            estimate = replace(floored, methods=methods)
        empty = read_empty_books(self.history, books, on_books, counted)
        return self._mind_empty_books(estimate, empty, books_alone, floored)

    def _learned(self, books: Books, pickup: Estimate, replayed: Numbers) -> tuple[Estimate, Numbers]:
        """Pickup's estimate and replay, with the learned ones in their place as far as those reach."""
        # Imported here because scikit-learn takes a second to load, and many hotels never need it.
        from solvers.demand.forecast.learned import learned_forecast

        reach = _LEARNED_LEADS[self.leads - self.later > _LEARNED_LEADS[0]]
        counted = self._window(self.history.whole_counts)[:, self.leads :]
        counted = np.pad(counted, ((0, 0), (reach, 0)), constant_values=np.nan)
        learned, own_replay = learned_forecast(
            books, counted, reach, self.history.as_of, self.hotel, self.workings
        )
        lead = np.arange(self.leads)
        nights, near = counted.shape[1] - reach, min(reach, self.leads)
        replayed = replayed.copy()
        replayed[..., :near] = np.nan
        replayed[:, -nights:, :near] = own_replay[:, -nights:, :near]
        return pickup.where(lead < reach, learned.take(np.minimum(lead, reach - 1))), replayed

    def _mind_empty_books(
        self, estimate: Estimate, empty: EmptyBooks, books_alone: Estimate, floored: Estimate
    ) -> Estimate:
        cut_off = empty.cut_off & ~np.isnan(floored.middle[ROOMS])
        problem = "The reservations have no arrivals from {days}, so weekday history stands in for them."
        advice = "Export future reservations too. If the hotel closes, say so with occupancy rows of 0."
        self.warnings.append((cut_off, problem, advice))
        problem = "No reservation covers {days}, so the hotel is taken to be closed then."
        self.warnings.append((empty.closed, problem, "If it is open, export those days' reservations."))
        estimate = estimate.where(cut_off, floored).where(empty.winding_down, books_alone)
        return estimate.where(empty.closed, self._closed)

    def messages(self, used: Flags) -> list[tuple[str, str]]:
        """The warnings that bear on the leads that are `used`, as problem and advice."""
        messages = []
        for leads, problem, advice in self.warnings:
            if days := [
                self.history.as_of + timedelta(days=int(lead) + 1) for lead in np.flatnonzero(leads & used)
            ]:
                messages.append((problem.format(days=name_days(days)), advice))
        return messages
