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


def postings_and_proposals(
    earlier: pl.DataFrame | None, department: str, people: Collection[str], horizon: Horizon, days_back: int
) -> tuple[PostedDays, PostedDays]:
    """One department's share of rows of `EARLIER_DAYS`. Its people bring their past days from any other."""
    if earlier is None:
        return PostedDays(), PostedDays()
    is_brought = pl.col("employee_id").is_in(list(people)) & (pl.col("date") <= horizon.as_of)
    entries = earlier.filter(
        pl.col("date") >= horizon.date_of(-days_back), (pl.col("department") == department) | is_brought
    ).to_dicts()
    proposed = (
        each for each in entries if each.get("is_proposal") and horizon.as_of < each["date"] <= horizon.last
    )
    postings = (each for each in entries if not each.get("is_proposal"))
    return posted_days(postings, horizon), posted_days(proposed, horizon)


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
