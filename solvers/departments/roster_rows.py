"""Roster rows by day of the horizon, and the days for which they speak. A missing day is not an empty one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from itertools import pairwise

import polars as pl

from schemas.horizon import Horizon

# Enough for every rule that looks back, and for finding a full week to repeat.
HISTORY_DAYS = 28
_WORKING_WEEK_DAYS = 5


@dataclass(frozen=True, slots=True)
class Row:
    """`start` and `end` are wall-clock minutes after the day's midnight."""

    person: str
    role: str
    day: int
    start: int
    end: int
    break_minutes: int | None = None
    name: str | None = None


@dataclass(frozen=True)
class RosterRows:
    rows: tuple[Row, ...] = ()
    days: frozenset[int] = frozenset()  # on these days, a person with no row did not work


@dataclass(frozen=True)
class Posted:
    """Earlier runs' `optimized` rosters. A person's day is a row, None for a day off, or absent."""

    lines: Mapping[str, Mapping[int, Row | None]] = field(default_factory=dict)

    def rows(self, days: Collection[int]) -> list[Row]:
        return [row for line in self.lines.values() for day, row in line.items() if row and day in days]

    @property
    def days(self) -> frozenset[int]:
        return frozenset(day for line in self.lines.values() for day in line)


def given_rows(roster: pl.DataFrame | None, roles: Mapping[str, str], horizon: Horizon) -> RosterRows:
    """The rows of the people in `roles`, which holds each one's own role."""
    if roster is None:
        return RosterRows()
    dated = roster.with_columns(day=(pl.col("date") - horizon.first).dt.total_days())
    own = dated.filter(pl.col("employee_id").is_in(list(roles)))
    if own.is_empty():
        return RosterRows()
    with_rows = set(own["day"].unique())
    last_past = max((day for day in with_rows if day < 0), default=0)
    columns = own.filter(pl.col("day").is_between(last_past - HISTORY_DAYS, horizon.days + HISTORY_DAYS))
    rows = tuple(
        Row(person, role or roles[person], day, start, end, break_minutes)
        for person, role, day, start, end, break_minutes in columns.sort("day", "start", "employee_id")
        .select("employee_id", "role", "day", "start", "end", "break_minutes")
        .iter_rows()
    )
    return RosterRows(rows, _days_spoken_for({row.day for row in rows}, set(dated["day"].unique())))


def _days_spoken_for(with_rows: set[int], in_hotel: set[int]) -> frozenset[int]:
    """A day between rows is a day off, unless the gap is a week long or looks like a lost day of the export.

    A weekday that never has a row is a day off at the ends too, once a working week has been seen.
    """
    usual = Counter(day % 7 for day in with_rows)
    known = set(with_rows)
    for before, after in pairwise(sorted(with_rows)):
        if after - before <= 7:
            known.update(day for day in range(before + 1, after) if day in in_hotel or usual[day % 7] < 3)
    if len(known) >= _WORKING_WEEK_DAYS:
        for day, step in ((min(known) - 1, -1), (max(known) + 1, 1)):
            while not usual[day % 7]:
                known.add(day)
                day += step
    return frozenset(known)


def days_to_copy(given: RosterRows, days: Iterable[int], week_start: int) -> dict[int, int]:
    """For each of `days`, the same weekday of the last full week before it, or else of the first after it.

    `week_start` is any day that begins a week. Seven days in a row will do where no calendar week is full.
    """
    firsts = [day for day in sorted(given.days) if given.days.issuperset(range(day, day + 7))]
    firsts = [day for day in firsts if (day - week_start) % 7 == 0] or firsts
    sources = {}
    for day in sorted(days) if firsts else ():
        first = max((first for first in firsts if first < day), default=firsts[0])
        sources[day] = first + (day - first) % 7
    return sources


def repeat_full_week(given: RosterRows, days: Iterable[int], week_start: int) -> RosterRows:
    by_day = defaultdict(list)
    for row in given.rows:
        by_day[row.day].append(row)
    sources = days_to_copy(given, days, week_start)
    rows = (replace(row, day=day) for day, source in sources.items() for row in by_day[source])
    return RosterRows(tuple(rows), frozenset(sources))


def posted_rows(posted: pl.DataFrame | None, department: str, horizon: Horizon) -> Posted:
    if posted is None:
        return Posted()
    lines: dict[str, dict[int, Row | None]] = defaultdict(dict)
    wanted = pl.col("date").is_between(horizon.date_of(-HISTORY_DAYS), horizon.last)
    for entry in posted.filter(wanted, department=department).sort("employee_id", "date").to_dicts():
        person, day = entry["employee_id"], horizon.day_of(entry["date"])
        lines[person].setdefault(day, None)
        if entry["shift"] is not None:
            midnight = datetime.combine(entry["date"], time())
            start, end = (
                (entry[edge].astimezone(horizon.zone).replace(tzinfo=None) - midnight) // timedelta(minutes=1)
                for edge in ("starts_at", "ends_at")
            )
            on_site = (entry["ends_at"] - entry["starts_at"]) / timedelta(minutes=1)
            unpaid = round(on_site - entry["paid_hours"] * 60)
            lines[person][day] = Row(person, entry["role"], day, start, end, unpaid, entry["shift"])
    return Posted(dict(lines))
