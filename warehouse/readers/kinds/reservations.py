"""Bookings."""

import polars as pl

from schemas.settings.files import Status
from warehouse.readers import values
from warehouse.readers.kinds.context import Context
from warehouse.readers.rows import Rows
from warehouse.readers.words import fold, toml_list

# An option or a pending booking holds its room, so it is on the books.
_STATUSES: dict[Status, tuple[str, ...]] = {
    "confirmed": (
        *("confirmed", "reserved", "booked", "optional", "confirmation pending", "due in", "arrived"),
        *("checked in", "check in", "in house", "due out", "checked out", "check out", "departed"),
    ),
    "cancelled": ("cancelled", "canceled"),
    "no_show": ("no show",),
}
_FLAGS = {"yes": ("1", "1.0", "true", "yes"), "no": ("0", "0.0", "false", "no")}
_FACTS = ("segment", "channel", "deposit", "customer_type")
_LONGEST_SPAN_DAYS = 10_000


def read(rows: Rows, context: Context) -> pl.DataFrame:
    settings = rows.origin.hotel.files.reservations
    stay = ("arrival", "departure") if "departure" in rows.headers else ("arrival",)
    days = values.dates(rows, stay, ("booked_on", "cancelled_on"))
    if "departure" not in days:
        nights = sum(_days(rows, column) for column in ("nights", "weekend_nights") if column in rows.headers)
        days["departure"] = (days["arrival"].cast(pl.Int32) + nights).cast(pl.Date)
    if "lead_days" in rows.headers:
        days["booked_on"] = (days["arrival"].cast(pl.Int32) - _days(rows, "lead_days")).cast(pl.Date)
    table = rows.table(
        reservation_id=rows.ids("reservation_id"),
        rooms=values.counts(rows, "rooms").fill_null(1),
        status=_statuses(rows, days["cancelled_on"]),
        **days,
        **{fact: rows.text(fact) for fact in _FACTS},
    ).with_columns(cancelled_on=pl.when(pl.col("status") != "confirmed").then("cancelled_on"))
    # A guest who shares another's room is listed with none.
    table = table.filter(pl.col("rooms") != 0)
    if rows.layout.repeats_bookings or settings.repeats_bookings:
        booking = ("reservation_id", "arrival", "departure")
        is_last = pl.col("row") == pl.col("row").max().over(booking)
        table = table.filter(pl.col("reservation_id").is_null() | is_last)
    return table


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
    facts = pl.DataFrame({"stated": stated, "is_dated": cancelled_on.is_not_null()})
    status, confirmed, cancelled = pl.col("stated"), pl.lit("confirmed"), pl.lit("cancelled")
    if "is_cancelled" in rows.headers:
        rows.text("is_cancelled", required=True)
        flags = rows.codes("is_cancelled", _FLAGS, lambda _: "Write 1 or 0.")
        by_flag = pl.when(flags == "no").then(confirmed).when(status == "no_show").then(status)
        return facts.select(by_flag.otherwise(cancelled)).to_series()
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
    return facts.select(
        status.fill_null(pl.when("is_dated").then(cancelled).otherwise(confirmed))
    ).to_series()
