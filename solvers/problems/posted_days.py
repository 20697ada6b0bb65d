"""People's days as earlier postings, or earlier proposals, have them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import polars as pl

from schemas.horizon import Horizon
from schemas.shift_times import times_in
from solvers.problems.role_columns import role_in
from solvers.problems.roster_rows import Row, with_split_shifts

PersonDay = tuple[str, int]


@dataclass(frozen=True)
class PostedDay:
    """One person's day. With no rows it is a day off."""

    rows: tuple[Row, ...] = ()
    break_starts: tuple[int, ...] = ()  # elapsed minutes; the gap of a split shift is among them
    posted_at: datetime | None = None
    posted_by: str | None = None
    promised: tuple[Row, ...] | None = None  # what it was before a change at short notice


@dataclass(frozen=True)
class PostedDays:
    days: Mapping[PersonDay, PostedDay] = field(default_factory=dict)

    def rows(self, days: Collection[int]) -> list[Row]:
        return [row for (_, day), each in self.days.items() if day in days for row in each.rows]

    @property
    def people(self) -> frozenset[str]:
        return frozenset(person for person, _ in self.days)


def postings_of(
    earlier: pl.DataFrame | None, department: str, people: Collection[str], horizon: Horizon, days_back: int
) -> PostedDays:
    """A department's postings in rows of `EARLIER_DAYS`. Its people bring their past days from any other."""
    is_brought = pl.col("employee_id").is_in(list(people)) & (pl.col("date") <= horizon.as_of)
    is_wanted = (pl.col("department") == department) | is_brought
    return _days(earlier, horizon, is_wanted & (pl.col("date") >= horizon.date_of(-days_back)), False)


def proposals_of(earlier: pl.DataFrame | None, department: str, horizon: Horizon) -> PostedDays:
    is_wanted = pl.col("date").is_between(horizon.first, horizon.last) & (pl.col("department") == department)
    return _days(earlier, horizon, is_wanted, True)


def _days(earlier: pl.DataFrame | None, horizon: Horizon, is_wanted: pl.Expr, proposed: bool) -> PostedDays:
    if earlier is None:
        return PostedDays()
    is_proposal = pl.col("is_proposal").fill_null(False) if "is_proposal" in earlier else pl.lit(False)
    return posted_days(earlier.filter(is_wanted, is_proposal == proposed).to_dicts(), horizon)


def posted_days(entries: Iterable[Mapping[str, Any]], horizon: Horizon) -> PostedDays:
    by_day = defaultdict(list)
    for entry in entries:
        by_day[entry["employee_id"], horizon.day_of(entry["date"])].append(entry)
    return PostedDays({key: _posted_day(*key, by_day[key], horizon) for key in sorted(by_day)})


def _posted_day(person: str, day: int, entries: Sequence[Mapping[str, Any]], horizon: Horizon) -> PostedDay:
    parts, breaks, first = [], set[int](), entries[0]
    for entry in sorted((each for each in entries if each["shift"]), key=lambda each: each["starts_at"]):
        start, end = (horizon.clock(day, entry[edge]) for edge in ("starts_at", "ends_at"))
        on_site = (entry["ends_at"] - entry["starts_at"]) / timedelta(minutes=1)
        unpaid = round(on_site - entry["paid_hours"] * 60)
        parts.append(Row(person, role_in(entry), day, start, end, unpaid, entry["shift"]))
        breaks.update((at - horizon.origin) // timedelta(minutes=1) for at in entry.get("break_starts") or ())
    rows = with_split_shifts(parts)
    breaks.update(horizon.minute(day, leaves) for row in rows for leaves, _ in row.gaps)
    promised = promised_rows(person, day, first.get("promised"))
    return PostedDay(rows, tuple(sorted(breaks)), first.get("posted_at"), first.get("posted_by"), promised)


def promised_rows(person: str, day: int, text: str | None) -> tuple[Row, ...] | None:
    """The shifts that a `times_text` stands for. Their role is of no account."""
    return None if text is None else with_split_shifts(Row(person, "", day, *each) for each in times_in(text))
