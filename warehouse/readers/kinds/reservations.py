"""Bookings."""

import re
from dataclasses import replace

import polars as pl

from schemas.settings.files import Status
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.revenue import read_revenue
from warehouse.readers.kinds.stays import as_stays, room_numbers
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows, with_own_words
from warehouse.readers.words import fold

_ARRIVED = ("arrived", "checked in", "check in", "in house", "due out")
_LEFT = ("checked out", "check out", "departed")
# An option or a pending booking holds its room, so it is on the books.
_STATUSES: dict[Status, tuple[str, ...]] = {
    "confirmed": (
        *("confirmed", "ok", "reserved", "booked", "optional", "confirmation pending", "due in"),
        *_ARRIVED,
        *_LEFT,
    ),
    "cancelled": ("cancelled", "canceled", "cancelled by guest", "cancelled by hotel"),
    "no_show": ("no show",),
}
_ACCOUNTS = ["PM", "PI", "PF", "PZ"]  # OPERA's categories of posting masters and other rooms with no bed
_LAST_CHANGE = re.compile("modif|updat|chang|edit|statusdate|geandert|anderung")
_LONGEST_SPAN_DAYS = 10_000
_MOST_STATUSES = 100


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `happened_on` too, a day that the status shows to have come, and what merging needs."""
    rows = _without_accounts(rows)
    days = declared.dates(rows)
    if "departure" not in rows.headers:
        nights = sum(_days(rows, column) for column in ("nights", "weekend_nights") if column in rows.headers)
        days["departure"] = (days["arrival"].cast(pl.Int32) + nights).cast(pl.Date)
    if "lead_days" in rows.headers:
        days["booked_on"] = (days["arrival"].cast(pl.Int32) - _days(rows, "lead_days")).cast(pl.Date)
    statuses = _statuses(rows, days["cancelled_on"])
    has_arrived, has_left = (_has_status(rows, words) for words in (_ARRIVED, _LEFT))
    table = declared.table(
        rows,
        rooms=declared.column(rows, "rooms").fill_null(1),
        status=statuses,
        room_revenue=read_revenue(rows, "nightly_rate")
        * (days["departure"] - days["arrival"]).dt.total_days()
        if "nightly_rate" in rows.headers
        else read_revenue(rows),
        **days,
        happened_on=_happened_on(has_arrived, has_left, days["arrival"], days["departure"]),
        has_left=has_left,
        room_number=room_numbers(rows, days["arrival"], days["departure"], statuses),
    ).with_columns(
        cancelled_on=pl.when(pl.col("status") != "confirmed").then("cancelled_on"),
        counts_rooms=rows.text("rooms").is_not_null(),
        is_dropped=False,
    )
    return as_stays(table, rows)


def _without_accounts(rows: Rows) -> Rows:
    is_account = rows.text("room_category").str.to_uppercase().is_in(_ACCOUNTS).fill_null(False)
    return replace(rows, cells=rows.cells.filter(~is_account)) if is_account.any() else rows


def _has_status(rows: Rows, words: tuple[str, ...]) -> pl.Series:
    texts = rows.text("status")
    distinct = texts.drop_nulls().unique().head(_MOST_STATUSES)
    return texts.is_in([text for text in distinct if fold(text) in map(fold, words)]).fill_null(False)


def _happened_on(
    has_arrived: pl.Series, has_left: pl.Series, arrival: pl.Series, departure: pl.Series
) -> pl.Series:
    came = pl.when(has_arrived | has_left).then(arrival)
    # A guest who left early may still show the departure that was booked.
    left = pl.when(has_left & (departure <= came.max() + pl.duration(days=1))).then(departure)
    return pl.select(pl.max_horizontal(came, left)).to_series()


def _days(rows: Rows, column: str) -> pl.Series:
    days = values.counts(rows, column, required=True)
    is_absurd = ~days.is_between(0, _LONGEST_SPAN_DAYS).fill_null(True)
    rows.flag(column, is_absurd, "This cannot be a number of days.", "Correct it.")
    return days.set(is_absurd, None)


def _statuses(rows: Rows, cancelled_on: pl.Series) -> pl.Series:
    words = with_own_words(_STATUSES, rows.origin.hotel.files.reservations.statuses)
    setting = "statuses = { confirmed = [], cancelled = [], no_show = [] }"
    stated = rows.codes("status", words, "Say in the settings what each means:", setting=setting)
    is_dated = cancelled_on.is_not_null()
    if _is_last_change(rows, is_dated.filter((stated == "confirmed").fill_null(False))):
        if not {"status", "is_cancelled"} & rows.headers.keys():
            problem = (
                "This seems to be the date of the last change, and no status says which was a cancellation."
            )
            cure = "Name the status's column too:" + rows.origin.setting('columns = { status = "" }')
            rows.origin.note("error", problem, cure, column=rows.header("cancelled_on"))
        is_dated = is_dated & False
    facts = pl.DataFrame({"stated": stated, "is_dated": is_dated})
    status, confirmed, cancelled = pl.col("stated"), pl.lit("confirmed"), pl.lit("cancelled")
    by_status = status.fill_null(pl.when("is_dated").then(cancelled).otherwise(confirmed))
    if "is_cancelled" in rows.headers:
        flags = declared.column(rows, "is_cancelled")
        by_flag = pl.when(~flags).then(confirmed).when(status == "no_show").then(status)
        return facts.select(by_flag.when(flags).then(cancelled).otherwise(by_status)).to_series()
    if (stated == "confirmed").any():
        is_blank = rows.text("status").is_null() & ~facts["is_dated"]
        rows.flag(
            "status",
            is_blank,
            "With no status, the booking counts as confirmed.",
            "Fill it in.",
            "warning",
            1,
        )
        is_reinstated = (stated == "confirmed") & facts["is_dated"]
        problem = "The booking is confirmed but has a date of cancellation. It counts as confirmed."
        rows.flag("cancelled_on", is_reinstated, problem, "Correct the status if it is wrong.", "warning", 1)
    return facts.select(by_status).to_series()


def _is_last_change(rows: Rows, is_confirmed_dated: pl.Series) -> bool:
    """Many exports date a cancellation only by the booking's last change, which confirmed ones have too."""
    header = fold(rows.header("cancelled_on"))
    is_most = is_confirmed_dated.sum() > max(1, len(is_confirmed_dated) // 2)
    return is_most or (_LAST_CHANGE.search(header) is not None and "cancel" not in header)
