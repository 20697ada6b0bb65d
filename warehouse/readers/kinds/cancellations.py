"""Sheets and files that list cancelled bookings, though their rows look like any others."""

import re
from collections.abc import Sequence

import polars as pl

from warehouse.readers.tables.rows import bare_id
from warehouse.readers.tables.unread_columns import CANCELLING
from warehouse.readers.words import fold, slug

_NO_SHOW = r"no_?shows?"
# "Bookings incl. cancelled" and "Reservations and cancellations" are lists of bookings.
_NEGATION = (
    r"(^|_)(in[ck]l\w*?|ex[ck]l\w*?|ex|with|without|no|non|not|net|less|mit|ohne|con|sin|avec|sans|com|sem"
    r"|senza|met|zonder)_|(un|non)cancel"
)
_BOTH = (
    r"(?i)(book|reserv|buch|prenot|boek|stay|arriv|active|confirm)\w*[\s_]*"
    r"([&+/]|[\s_](and|und|y|et?|en)[\s_])"
)


def listed_status(title: str, own_titles: Sequence[str] = ()) -> str | None:
    """`cancelled` or `no_show` if a sheet or file of this name lists only such bookings."""
    if fold(title) in map(fold, own_titles):
        return "cancelled"
    words = slug(title)
    is_cancelled = re.search(CANCELLING, words)
    if re.search(_NEGATION, re.sub(_NO_SHOW, "", words)) or re.search(_BOTH, title):
        return None
    return "cancelled" if is_cancelled else "no_show" if re.search(_NO_SHOW, words) else None


def as_cancellations(table: pl.DataFrame, status: str) -> pl.DataFrame:
    stated = pl.col("status")
    return table.with_columns(
        status=pl.when(stated == "confirmed").then(pl.lit(status)).otherwise(stated), is_cancellation=True
    )


def with_cancellations(bookings: pl.DataFrame, cancellations: pl.DataFrame) -> pl.DataFrame:
    """Each cancellation takes one row of its booking off the books, first a row of the same arrival.

    One that finds no row stands by itself, as a cancelled booking.
    """
    number = bare_id("reservation_id")
    gone = cancellations.with_columns(number=number, turn=pl.int_range(pl.len()).over(number))
    stays = gone.select("number", "arrival", is_same_stay=True).unique()
    rows = bookings.with_columns(number=number).join(
        stays, on=["number", "arrival"], how="left", maintain_order="left"
    )
    rows = rows.with_columns(
        turn=pl.col("is_same_stay").is_null().cast(pl.Int8).rank("ordinal").over("number").cast(pl.Int64) - 1
    )
    facts = gone.select("number", "turn", gone_as="status", gone_on="cancelled_on", dated="booked_on")
    rows = rows.join(facts, on=["number", "turn"], how="left", maintain_order="left")
    # In a log of activity, the one date of a cancellation's row is the day on which it was cancelled.
    logged_on = pl.when(pl.col("dated") > pl.col("booked_on")).then("dated")
    alone = gone.join(rows, on=["number", "turn"], how="anti", maintain_order="left")
    rows = rows.with_columns(
        status=pl.coalesce("gone_as", "status"),
        cancelled_on=pl.coalesce("cancelled_on", "gone_on", logged_on),
    )
    return pl.concat([rows.select(bookings.columns), alone.select(cancellations.columns)], how="diagonal")
