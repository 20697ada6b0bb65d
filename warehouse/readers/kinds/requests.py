"""Leave, sickness, unavailability, pins and wishes, each for a day, a range or a weekly pattern."""

from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY
from schemas.inputs import TIME_OFF
from schemas.settings.files import RequestKind
from warehouse.readers.cells.weekdays import read_weekdays
from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows, spread, with_own_words
from warehouse.readers.words import fold

_KINDS: Mapping[str, tuple[str, ...]] = dict.fromkeys(get_args(RequestKind), ()) | {
    "leave": ("annual leave", "paid leave", "holiday", "holidays", "vacation", "PTO", "paid time off", "AL"),
    "sick": ("sickness", "sick leave", "sick day", "sick time", "illness"),
    "unpaid_leave": ("unpaid", "unpaid time off", "leave without pay", "LWOP"),
    "unavailable": ("unavailability", "not available"),
}
_STATUSES = {
    "approved": (
        "accepted",
        "granted",
        "confirmed",
        "authorised",
        "authorized",
        "booked",
        "taken",
        "completed",
    ),
    "pending": (
        "requested",
        "submitted",
        "open",
        "new",
        "awaiting approval",
        "pending approval",
        "to approve",
    ),
    "refused": (
        "rejected",
        "denied",
        "declined",
        "not approved",
        "cancelled",
        "canceled",
        "withdrawn",
        "deleted",
    ),
}
_NO = ("0", "0.0", "no", "n", "false")
_TIME_IN_DATE = r"(?i)[0-9][T ]([0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?)$"
_LONGEST_RANGE_DAYS = 5 * 366


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """A row for each request, with its `end_date`, `weekdays` and `status` as yet unapplied."""
    rows = _with_times_of_dates(rows)
    rows.text("kind", required=True)
    is_undated = rows.text("date").is_null() & rows.text("weekdays").is_null()
    rows.flag("date", is_undated, "The cell is empty.", "Fill it in, or remove the row.")
    who = context.people.of_rows(rows)
    table = declared.table(
        rows,
        **who,
        kind=_kinds(rows),
        shift=context.titles.shifts(context.people.departments(who["employee_id"]), rows.text("shift")),
        weekdays=rows.parsed("weekdays", read_weekdays, pl.Int32),
        status=_statuses(rows),
    )
    return _with_spans(rows, _with_sound_ranges(rows, table))


def _kinds(rows: Rows) -> pl.Series:
    words = with_own_words(_KINDS, rows.origin.hotel.files.requests.kinds)
    advice = f"Write one of {', '.join(_KINDS)}, or say what each means:"
    return rows.codes("kind", words, advice, setting="kinds = { leave = [], unavailable = [], day_off = [] }")


def _statuses(rows: Rows) -> pl.Series:
    """From `status`, or from a column each for approved, pending and denied. With none, it is approved."""
    words = with_own_words(_STATUSES, rows.origin.hotel.files.requests.statuses)

    def is_set(flag: str) -> pl.Expr:
        return pl.lit(~rows.text(flag).str.to_lowercase().is_in(_NO))

    meanings = {fold(word): meaning for meaning, spellings in words.items() for word in spellings}
    approvals = rows.text("approved")
    in_words = spread(
        approvals, {text: meanings.get(fold(text)) for text in approvals.drop_nulls()}, pl.String
    )
    by_flags = (
        pl.when(is_set("approved"))
        .then(pl.lit("approved"))
        .when(is_set("pending"))
        .then(pl.lit("pending"))
        .when(is_set("denied") | ~is_set("approved"))
        .then(pl.lit("refused"))
        .otherwise(pl.lit("pending" if "approved" in rows.headers else "approved"))
    )
    advice = f"Write one of {', '.join(_STATUSES)}, or say what each means:"
    setting = "statuses = { approved = [], pending = [], refused = [] }"
    return pl.select(
        pl.coalesce(rows.codes("status", words, advice, setting=setting), in_words, by_flags)
    ).to_series()


def _with_times_of_dates(rows: Rows) -> Rows:
    """An export may write a part day as two timestamps. Two that are alike, such as midnight, say nothing."""
    start, end = (rows.text(column).str.extract(_TIME_IN_DATE) for column in ("date", "end_date"))
    is_timed = (start != end) & rows.text("start").is_null() & rows.text("end").is_null()
    cells = rows.cells.with_columns(
        start=pl.when(is_timed).then(start).otherwise(rows.text("start")),
        end=pl.when(is_timed).then(end).otherwise(rows.text("end")),
    )
    return replace(rows, cells=cells)


def _with_sound_ranges(rows: Rows, table: pl.DataFrame) -> pl.DataFrame:
    days = (table["end_date"] - table["date"]).dt.total_days()
    rows.flag("end_date", days < 0, "The request ends before it begins.", "Correct one of the dates.")
    is_endless = (days > _LONGEST_RANGE_DAYS) & table["weekdays"].is_null()
    rows.flag("end_date", is_endless, "The request lasts more than five years.", "Check the year.")
    # A date such as 0 or 9999-12-31 is read as none.
    is_no_date = rows.text("date").str.contains(values.NO_DATE) & table["weekdays"].is_null()
    rows.flag("date", is_no_date, "This is not a date.", "Write it as 2026-01-31.")
    return table.with_columns(end_date=pl.when(~((days < 0) | is_endless).fill_null(False)).then("end_date"))


def _with_spans(rows: Rows, table: pl.DataFrame) -> pl.DataFrame:
    """Times over several days are one unbroken span for time off, and for the rest a window on each day.

    A window that ends before it starts, such as Friday 18:00 to Monday 06:00, is unbroken too.
    """
    start, end = col("start").fill_null(0), col("end").replace(23 * 60 + 59, MINUTES_PER_DAY)
    end = pl.when(end == 0, start == 0).then(None).otherwise(end).fill_null(MINUTES_PER_DAY)
    is_range = (col("end_date") > col("date")).fill_null(False) & col("weekdays").is_null()
    is_unbroken = is_range & (col("kind").is_in([*TIME_OFF, "leave_wish"]) | (end <= start))
    table = table.with_columns(
        start=start,
        end=pl.when(is_unbroken).then(end).otherwise(values.next_passing(start, end)),
        is_unbroken=is_unbroken,
        is_range=is_range,
        is_instant=(start == end) & ~is_range,
    )
    rows.flag("end", table["is_instant"], "The request ends when it starts.", "Correct the times.")
    is_timed = (table["start"] > 0) | (table["end"] != MINUTES_PER_DAY)
    rows.flag(
        "start",
        is_timed & table["kind"].is_in(["pin", "shift"]) & table["shift"].is_null(),
        "Times cannot say which shift is meant.",
        "Name the shift in the column shift.",
    )
    rows.flag(
        "start",
        is_timed & table["is_range"] & ~table["is_unbroken"],
        "These times are taken to hold on each day of the range.",
        "Give weekdays to confirm it. For one unbroken span, give its first and last day their own rows.",
        "warning",
        5,
    )
    return table.drop("is_range", "is_instant")
