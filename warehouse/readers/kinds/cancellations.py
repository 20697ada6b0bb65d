"""Sheets and files that list cancelled bookings, though their rows look like any others."""

import re
from collections.abc import Sequence

import polars as pl

from warehouse.readers.tables.rows import bare_id
from warehouse.readers.tables.unread_columns import CANCELLING
from warehouse.readers.words import fold, slug

_MOST_ROOMS = 5_000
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
    """Each cancellation takes its rooms off its booking, or one row of it if it does not say how many.

    One that finds no row stands by itself, as a cancelled booking.
    """
    number = bare_id("reservation_id")
    counted = cancellations.filter("counts_rooms").select(number).to_series()
    bookings, cancellations = (
        _room_by_room(table.with_columns(number=number), counted) for table in (bookings, cancellations)
    )
    gone = cancellations.with_columns(turn=pl.int_range(pl.len()).over("number"))
    rows = bookings
    for name, key in (("is_same_stay", "arrival"), ("is_same_day", "cancelled_on")):
        found = gone.select("number", key, pl.lit(True).alias(name)).unique()
        rows = rows.join(found, on=["number", key], how="left", maintain_order="left")
    # First a row that shows this cancellation already, and then one of the same arrival.
    is_undated = pl.col("number").is_in(gone.filter(pl.col("cancelled_on").is_null())["number"].implode())
    is_told = (pl.col("status") != "confirmed") & (
        pl.col("is_same_day").is_not_null() | is_undated | pl.col("cancelled_on").is_null()
    )
    order = 2 * pl.col("is_same_stay").is_null().cast(pl.Int8) + (~is_told).fill_null(True).cast(pl.Int8)
    order += ((pl.col("status") != "confirmed") & ~is_told).fill_null(False).cast(pl.Int8)
    rows = rows.with_columns(turn=order.rank("ordinal").over("number").cast(pl.Int64) - 1)
    facts = gone.select("number", "turn", gone_as="status", gone_on="cancelled_on", dated="booked_on")
    rows = rows.join(facts, on=["number", "turn"], how="left", maintain_order="left")
    # In a log of activity, the one date of a cancellation's row is the day on which it was cancelled.
    logged_on = pl.when(pl.col("dated") > pl.col("booked_on")).then("dated")
    alone = gone.join(rows, on=["number", "turn"], how="anti", maintain_order="left")
    rows = rows.with_columns(
        status=pl.coalesce("gone_as", "status"),
        cancelled_on=pl.coalesce("cancelled_on", "gone_on", logged_on),
    )
    parts = (rows.select(bookings.columns), alone.select(cancellations.columns))
    return pl.concat(map(_rooms_together, parts), how="diagonal")


def _room_by_room(table: pl.DataFrame, numbers: pl.Series) -> pl.DataFrame:
    """A row for each room of the bookings of these numbers. `whole` tells which row they came from."""
    rooms = pl.col("rooms")
    is_split = pl.col("number").is_in(numbers.implode()) & rooms.is_between(2, _MOST_ROOMS)
    parts = pl.when(is_split).then(rooms).otherwise(1)
    table = table.with_row_index("whole").with_columns(
        rooms // parts, pl.col("room_revenue") / parts, part=pl.int_ranges(parts)
    )
    return table.explode("part").drop("part")


def _rooms_together(table: pl.DataFrame) -> pl.DataFrame:
    key, revenue = ("whole", "status", "cancelled_on"), pl.col("room_revenue")
    if table["whole"].is_duplicated().any():
        table = table.with_columns(pl.col("rooms").sum().over(key), revenue * pl.len().over(key))
        table = table.filter(pl.struct(key).is_first_distinct())
    return table.drop("whole")
