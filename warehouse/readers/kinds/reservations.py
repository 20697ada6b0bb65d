"""Bookings."""

import re

import polars as pl

from schemas.settings.files import Status
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.revenue import read_revenue
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows
from warehouse.readers.words import fold, toml_list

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
_LAST_CHANGE = re.compile("modif|updat|chang|edit|statusdate|geandert|anderung")
_LONGEST_SPAN_DAYS = 10_000
_MOST_STATUSES = 100


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `happened_on` too: a day that the booking's status shows to have come."""
    settings = rows.origin.hotel.files.reservations
    days = declared.dates(rows)
    if "departure" not in rows.headers:
        nights = sum(_days(rows, column) for column in ("nights", "weekend_nights") if column in rows.headers)
        days["departure"] = (days["arrival"].cast(pl.Int32) + nights).cast(pl.Date)
    if "lead_days" in rows.headers:
        days["booked_on"] = (days["arrival"].cast(pl.Int32) - _days(rows, "lead_days")).cast(pl.Date)
    table = declared.table(
        rows,
        rooms=declared.column(rows, "rooms").fill_null(1),
        status=_statuses(rows, days["cancelled_on"]),
        room_revenue=read_revenue(rows, "nightly_rate")
        * (days["departure"] - days["arrival"]).dt.total_days()
        if "nightly_rate" in rows.headers
        else read_revenue(rows),
        **days,
        happened_on=_happened_on(rows, days["arrival"], days["departure"]),
    ).with_columns(cancelled_on=pl.when(pl.col("status") != "confirmed").then("cancelled_on"))
    # A guest who shares another's room is listed with none.
    table = table.filter(pl.col("rooms") != 0)
    if rows.layout.repeats_bookings or settings.repeats_bookings:
        booking = ("reservation_id", "arrival", "departure")
        is_last = pl.col("row") == pl.col("row").max().over(booking)
        table = table.filter(pl.col("reservation_id").is_null() | is_last)
    return table


def _happened_on(rows: Rows, arrival: pl.Series, departure: pl.Series) -> pl.Series:
    texts = rows.text("status")
    distinct = texts.drop_nulls().unique().head(_MOST_STATUSES)
    has_arrived, has_left = (
        texts.is_in([text for text in distinct if fold(text) in map(fold, words)])
        for words in (_ARRIVED, _LEFT)
    )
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
    own = rows.origin.hotel.files.reservations.statuses
    taken = {fold(word) for words in own.values() for word in words}
    words: dict[str, tuple[str, ...]] = {
        status: (*(word for word in known if fold(word) not in taken), *own.get(status, ()))
        for status, known in _STATUSES.items()
    }

    def advice(unknown: list[str]) -> str:
        line = "statuses = { confirmed = [], cancelled = [], no_show = [] }"
        return (
            f"Say in the settings what each means:{rows.origin.setting(line)}  # place {toml_list(unknown)}"
        )

    stated = rows.codes("status", words, advice)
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
