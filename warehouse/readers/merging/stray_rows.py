"""A bad row about a day that is over costs that row, and not the hotel its night."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.inputs.reservations import LONGEST_STAY_NIGHTS, NIGHTS
from warehouse.readers.drops import Drop

Place = tuple[str | None, int | None]  # a file and a row

# More bad rows than this show a broken file. Rooms have a stricter share, since the forecast rests on them.
_FEW_ROWS, _SHARE, _SHARE_OF_ROOMS = 3, 0.2, 0.02
_DAY = pl.duration(days=1)
_RANGE_ENDS = pl.max_horizontal("date", "end_date")
# The last day on which a row could change a plan. Null if it may yet do so.
_LAST_DAYS = {
    "reservations": pl.when(NIGHTS.is_between(0, LONGEST_STAY_NIGHTS))
    .then(col("departure") + _DAY)
    .otherwise(pl.max_horizontal("arrival", "departure") + 31 * _DAY),
    "occupancy": col("date") + _DAY,
    "staff": pl.when(status="inactive").then(col("valid_from").fill_null(date.min)).otherwise("end_date"),
    "roster": col("date"),
    "requests": pl.when(col("weekdays").is_null() | col("end_date").is_not_null()).then(_RANGE_ENDS),
    "demand": col("date") + _DAY,
    "work_orders": _RANGE_ENDS,
    "hours": col("date"),
    "budget": col("month").dt.month_end(),
}
_RECORDS = ("roster", "hours")


def stray_rows(drops: Mapping[str, Sequence[Drop]], errors: Iterable[DataIssue], as_of: date) -> set[Place]:
    """The rows in error that are about past days, in files that have few of them."""
    faults = [issue for issue in errors if issue.is_of_row]
    strays: set[Place] = set()
    for kind, drop in ((drop.source.kind, drop) for read in drops.values() for drop in read):
        own = [issue for issue in faults if issue.file in drop.headers]
        if drop.table.is_empty() or not own:
            continue
        rows = drop.table.with_columns(last=_LAST_DAYS[kind]).group_by("file", "row").agg(col("last").max())
        lasts = {(file, row): last for file, row, last in rows.iter_rows()}
        # In a record that ends with the as-of date's night, a row is past even if its date cannot be read.
        ends = drop.source.last_date
        undated = as_of if kind in _RECORDS and ends and (ends - as_of).days <= 1 else date.max
        places = {(issue.file, issue.row) for issue in own}
        past = {place for place in places if (lasts.get(place) or undated) <= as_of}
        if kind not in _RECORDS:  # a range whose end is in error may still be running
            past -= {
                (issue.file, issue.row)
                for issue in own
                if issue.column
                in (drop.headers[issue.file or ""].get(end) for end in ("end_date", "weekdays"))
            }
        is_rooms = kind in ("reservations", "occupancy")
        most = len(lasts) * _SHARE_OF_ROOMS if is_rooms else max(_FEW_ROWS, len(lasts) * _SHARE)
        if len(places) <= most and len(places) < len(lasts.keys() | places):
            strays |= past
    return strays


def without_rows(drop: Drop, strays: set[Place]) -> Drop:
    if drop.table.is_empty() or not strays:
        return drop
    places = pl.DataFrame(list(strays), schema=drop.table.select("file", "row").schema, orient="row")
    table = drop.table.join(places, on=["file", "row"], how="anti", maintain_order="left")
    return replace(drop, table=table)


def as_set_aside(issue: DataIssue, strays: set[Place]) -> DataIssue:
    if issue.severity != "error" or not issue.is_of_row or (issue.file, issue.row) not in strays:
        return issue
    return replace(issue, severity="warning", problem=f"{issue.problem} The row is past, so it is set aside.")
