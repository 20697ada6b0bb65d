"""Requests as a row for each day, whether they were written as days, ranges or weekly patterns."""

from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY
from schemas.inputs import ABSENCES, INPUT_COLUMNS
from schemas.settings.hotel import HotelSettings
from warehouse.readers.drops import Drop
from warehouse.readers.formats import limits

# No rule looks further back than a year, and no plan or study further ahead.
_REACH = timedelta(weeks=54)
_MOST_DAYS = 5 * limits.OTHER_ROWS
_WHOLE_DAY_HOURS = 6  # leave as long as this bars the day, whatever its times
_DAY = ["employee_id", "date"]
_IS_PATTERN = col("weekdays").is_not_null()
_COUNTS = col("status") != "refused"


def merge_requests(
    drops: Sequence[Drop], hotel: HotelSettings, issues: list[DataIssue]
) -> pl.DataFrame | None:
    merged = None
    for drop in drops:
        newer = _by_day(drop.table, hotel, issues)
        merged = newer if merged is None else pl.concat([_standing(merged, newer), newer], how="diagonal")
    if merged is None:
        return None
    distinct = pl.struct(*_DAY, "kind", "shift", "start", "end", "hours").is_first_distinct()
    is_empty_wish = (col("status") == "pending") & (col("kind") == "pin") & col("shift").is_null()
    return (
        merged.filter(_COUNTS, ~is_empty_wish.fill_null(False))
        .with_columns(kind=_kind_in_force())
        .filter(distinct)
    )


def days_withdrawn(drops: Sequence[Drop], hotel: HotelSettings) -> pl.DataFrame | None:
    """The days of the requests that a file calls refused or cancelled."""
    refused = [drop.table.filter(~_COUNTS) for drop in drops]
    days = [_by_day(table, hotel, []).select(_DAY) for table in refused if table.height]
    return pl.concat(days) if days else None


def _standing(older: pl.DataFrame, newer: pl.DataFrame) -> pl.DataFrame:
    """The older days that the newer file neither speaks for nor restates.

    A weekly pattern and a dated request hold side by side, and a refusal withdraws only its own kind.
    """
    older, newer = (table.with_columns(is_pattern=_IS_PATTERN) for table in (older, newer))
    for rows, key in (
        (newer.filter(col("status") == "approved"), [*_DAY, "is_pattern"]),
        (newer, [*_DAY, "is_pattern", "kind"]),
        (newer, ["employee_id", "first_date", "weekdays", "kind"]),
    ):
        older = older.join(
            rows.select(key).unique(), on=key, how="anti", nulls_equal=True, maintain_order="left"
        )
    return older.drop("is_pattern")


def _kind_in_force() -> pl.Expr:
    """A request that is still pending is a wish for the same thing."""
    kind, has_shift = col("kind"), col("shift").is_not_null()
    wish = (
        pl.when(kind == "pin")
        .then(pl.lit("shift"))
        .when(kind.is_in(ABSENCES) & has_shift)
        .then(pl.lit("avoid_shift"))
        .when(kind == "unavailable")
        .then(pl.lit("day_off"))
        .when(kind.is_in(ABSENCES))
        .then(pl.lit("leave_wish"))
        .otherwise(kind)
    )
    return pl.when(col("status") == "pending").then(wish).otherwise(kind)


def _by_day(requests: pl.DataFrame, hotel: HotelSettings, issues: list[DataIssue]) -> pl.DataFrame:
    """A pattern that lacks a first or last date runs as far as any plan can see."""
    today = hotel.as_of or requests.select(col("date").min()).item() or date.today()
    earliest, latest = today - _REACH, today + timedelta(days=hotel.days) + _REACH
    first, last = col("date"), col("end_date")
    spans = requests.with_columns(
        first_date=first,
        opens=pl.when(_IS_PATTERN).then(pl.max_horizontal(first, earliest)).otherwise(first),
        closes=pl.when(_IS_PATTERN).then(pl.min_horizontal(last, latest)).otherwise(last.fill_null(first)),
    )
    if spans.select((col("closes") - col("opens")).dt.total_days().clip(0).sum()).item() > _MOST_DAYS:
        problem = f"The requests span more than the limit of {_MOST_DAYS:,} days in all."
        issues.append(DataIssue("error", problem, "Export a shorter period.", requests["file"][0]))
        spans = spans.clear()
    days = spans.filter((col("opens") <= col("closes")).fill_null(True))
    days = days.with_columns(date=pl.date_ranges("opens", "closes")).explode("date")
    is_on_weekday = (col("weekdays") // 2 ** (col("date").dt.weekday().cast(pl.Int32) - 1)) % 2 == 1
    return _cut_at_midnight(days.filter(is_on_weekday.fill_null(True)))


def _cut_at_midnight(days: pl.DataFrame) -> pl.DataFrame:
    """An unbroken span has its start on its first day only, and its end on its last."""
    start = pl.when(col("is_unbroken") & (col("date") > col("opens"))).then(0).otherwise("start")
    end = pl.when(col("is_unbroken") & (col("date") < col("closes"))).then(MINUTES_PER_DAY).otherwise("end")
    is_part = (start > 0) | (end != MINUTES_PER_DAY)
    return days.filter((end > start).fill_null(True)).with_columns(
        start=pl.when(is_part).then(start).cast(pl.Int32), end=pl.when(is_part).then(end).cast(pl.Int32)
    )


def days_written_off(roster: pl.DataFrame | None) -> pl.DataFrame | None:
    """A rota's `OFF` cells. An empty cell may only be one that is not filled in yet."""
    if roster is None or "is_written_off" not in roster.columns:
        return None
    return roster.filter("is_written_off").select(_DAY).unique(maintain_order=True)


def move_absences(tables: dict[str, pl.DataFrame], kind: str) -> None:
    """Leave in a roster or in hours becomes requests, unless those already say why the person is away."""
    if kind not in tables or "absence" not in tables[kind].columns:
        return
    rows = tables.pop(kind)
    if (work := rows.filter(col("absence").is_null())).height:
        tables[kind] = work
    times: dict[str, pl.Expr] = {"hours": col("hours")} if kind == "hours" else {}
    if "away_hours" in rows.columns:
        is_part = col("away_hours") < _WHOLE_DAY_HOURS
        times = {edge: pl.when(is_part).then(f"away_{edge}") for edge in ("start", "end")}
        times["hours"] = col("away_hours")
    away = rows.filter(col("absence") != "off", col("employee_id").is_not_null())
    away = away.select(*_DAY, "file", "row", kind="absence", **times)
    requests = tables.get("requests", pl.DataFrame(schema=INPUT_COLUMNS["requests"]))
    is_explained = col("kind").is_in(ABSENCES) & col("start").is_null() & col("shift").is_null()
    if "weekdays" in requests.columns:
        is_explained &= ~_IS_PATTERN
    away = away.unique([*_DAY, *(["start"] if "start" in away else [])], maintain_order=True).join(
        requests.filter(is_explained), on=_DAY, how="anti", maintain_order="left"
    )
    if away.height:
        tables["requests"] = pl.concat([requests, away], how="diagonal")
