"""The standards that a user gives a department: minutes for a driver within a window, and fixed cover."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl

from schemas.errors import DataIssue
from schemas.settings.base import clock_minutes
from schemas.settings.hotel import HotelSettings
from schemas.settings.own_standards import OwnStandard, driver_column
from schemas.settings.shifts import WEEKDAYS, minutes_between
from solvers.demand.builder import Cause, DemandBuilder
from solvers.demand.business import Business, amount

_NOON = 12 * 60
_RECENT_DAYS = 56


def add_own_standards(
    demand: DemandBuilder,
    standards: Sequence[OwnStandard],
    days: Sequence[Business],
    given: pl.DataFrame | None,
    hotel: HotelSettings,
) -> None:
    """Adds the demand of a department's own standards.

    `given` is the occupancy file. `days` may be empty where no standard has a driver.
    """
    horizon = demand.horizon
    for each in standards:
        demand.add_role(each.role)
        opens, length = clock_minutes(each.start), minutes_between(each.start, each.end)
        counts = _counts(each, demand, days, given, hotel) if each.driver else []
        for day in range(-1, demand.days):
            if WEEKDAYS[horizon.date_of(day).weekday()] not in each.weekdays:
                continue
            start, end = horizon.minute(day, opens), horizon.minute(day, opens + length)
            if each.people:
                why = f"{amount(each.people)} on duty from {each.start} to {each.end}."
                demand.add_need(each.role, start, end, each.people, [Cause("fixed cover", each.people, why)])
            if counts and day >= 0:
                (count, source), driver = counts[day], (each.driver or "").replace("_", " ")
                why = (
                    f"{amount(count)} {driver}{source} × {each.minutes:g} min, over {each.start}–{each.end}."
                )
                demand.add_work(each.role, start, end, count * each.minutes, driver, why)


def _counts(
    standard: OwnStandard,
    demand: DemandBuilder,
    days: Sequence[Business],
    given: pl.DataFrame | None,
    hotel: HotelSettings,
) -> list[tuple[float, str]]:
    """The driver on each day, with a word on its source where it is an estimate."""
    first = days[0]
    last_nights = [max(first.rooms - first.arrivals + first.departures, 0), *(day.rooms for day in days[:-1])]
    if standard.driver == "rooms_last_night":
        return [(rooms, "") for rooms in last_nights]
    if standard.column is None:
        return [(getattr(day, standard.driver or ""), "") for day in days]
    # A morning's guests are those of the night before.
    lag = timedelta(days=clock_minutes(standard.start) < _NOON)
    column = _Column(given, driver_column(standard.column), lag)
    counts = []
    for day, rooms in enumerate(last_nights if lag else [each.rooms for each in days]):
        when = demand.horizon.date_of(day)
        if when in column.figures:
            is_coming = when > (hotel.as_of or demand.horizon.as_of)
            counts.append((column.figures[when] * (hotel.forecast.occupancy_scale if is_coming else 1), ""))
        elif (share := column.for_each_room(when)) is not None:
            counts.append((share * rooms, f" (at {share:.2f} a room)"))
        else:
            problem = (
                f"A standard of {standard.role} goes by {standard.column!r}, which no occupancy file gives."
            )
            advice = "Add that column, with some weeks of figures, or use rooms, arrivals or departures."
            demand.issues.append(DataIssue("error", problem, advice))
            return []
    return counts


class _Column:
    """A further column of the occupancy file, beside the rooms of `lag` earlier."""

    def __init__(self, given: pl.DataFrame | None, name: str, lag: timedelta) -> None:
        rows = (
            [] if given is None or name not in given else given.select("date", "rooms_occupied", name).rows()
        )
        self.figures: dict[date, float] = {when: figure for when, _, figure in rows if figure is not None}
        nights = {when + lag: rooms for when, rooms, _ in rows}
        self._rooms = {when: nights.get(when, rooms) for when, rooms, _ in rows}
        self._dates = sorted(when for when in self.figures if self._rooms[when])

    def for_each_room(self, when: date) -> float | None:
        """On that weekday in the last eight weeks that have figures, or on all their days if it has none."""
        end = max(bisect_right(self._dates, when), _RECENT_DAYS)
        recent = self._dates[end - _RECENT_DAYS : end]
        alike = [day for day in recent if day.weekday() == when.weekday()] or recent
        return (
            sum(self.figures[day] for day in alike) / sum(self._rooms[day] for day in alike)
            if alike
            else None
        )
