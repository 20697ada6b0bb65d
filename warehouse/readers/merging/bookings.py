"""Join the files of bookings. A full export is the whole truth; a file of changes tells only of its rows."""

from collections.abc import Sequence
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.settings.hotel import HotelSettings
from warehouse.readers.drops import Drop
from warehouse.readers.kinds.cancellations import with_cancellations
from warehouse.readers.kinds.stays import one_row_a_room
from warehouse.readers.merging.file_order import dates_in_names, series_of
from warehouse.readers.tables.rows import bare_id

_DAY = timedelta(days=1)
_IS_LIVE = col("status") == "confirmed"
_NUMBER = col("number")
_STATE = pl.struct("number", "arrival", "departure", "rooms", "status", "happened_on").hash()
_FEW_BOOKINGS = 3  # more than this, missing from the end of a file, may have been cut off
_FEWEST_IN_A_HISTORY = 10


def merge_bookings(
    drops: Sequence[Drop], hotel: HotelSettings, issues: list[DataIssue]
) -> pl.DataFrame | None:
    """`drops` come oldest first."""
    named = dates_in_names(drops, hotel.files.reservations.day_first)
    merged: pl.DataFrame | None = None
    cancellations = []
    for place, drop in enumerate(drops):
        if "is_cancellation" in drop.table.columns:  # a file of nothing else, which holds whatever its age
            cancellations.append(drop.table)
            continue
        # What each earlier night's drop changed was told on that night.
        told = issues if place >= len(drops) - 3 else []
        newer = drop.table.with_columns(
            number=bare_id("reservation_id"), export=pl.lit(series_of(drop) or drop.source.name)
        )
        day = _export_day(drop, named.get(place), hotel.as_of)
        newer = _without_departed(newer, day, told)
        merged = newer if merged is None else _laid_over(merged, newer, day or drop.source.known_until, told)
    if cancellations:
        # Nightly lists of cancellations repeat one another.
        gone = pl.concat(cancellations, how="diagonal")
        gone = gone.filter(
            col("file") == col("file").last().over("reservation_id", "arrival", "cancelled_on")
        )
        merged = gone if merged is None else with_cancellations(merged, gone)
    return None if merged is None else one_row_a_room(merged)


def _export_day(drop: Drop, named: date | None, as_of: date | None) -> date | None:
    """The day at whose end the file was true, unless it is from long after the as-of date."""
    shown = drop.source.known_until
    # A name may give the period instead, which the file's contents then outrun, or which is still to come.
    is_stamp = named and (shown or named) <= named + _DAY and (as_of is None or named <= as_of + _DAY)
    if is_stamp:
        return min(named, as_of) if named and as_of else named
    return as_of if as_of and (shown or as_of) <= as_of + _DAY else None


def _ended_on(bookings: pl.DataFrame, has_left: pl.Expr, day: date) -> pl.DataFrame:
    """Those stays end on `day`, and keep the revenue of their nights."""
    departure = pl.when(has_left).then(pl.max_horizontal("arrival", pl.lit(day))).otherwise("departure")
    stayed, booked = ((end - col("arrival")).dt.total_days() for end in (departure, col("departure")))
    share = pl.when(has_left & (booked > 0)).then(stayed / booked).otherwise(1)
    return bookings.with_columns(departure=departure, room_revenue=col("room_revenue") * share)


def _without_departed(bookings: pl.DataFrame, day: date | None, issues: list[DataIssue]) -> pl.DataFrame:
    """A guest who has checked out is gone, though the row may keep the departure that was booked."""
    if day is None:
        return bookings
    is_coming = _IS_LIVE & (col("departure") > day + _DAY)
    has_left = (is_coming & col("has_left") & (col("arrival") <= day + _DAY)).fill_null(False)
    left, coming = bookings.filter(has_left), bookings.select(is_coming.sum()).item()
    # Where every stay is checked out, the file is a history that was written after them all.
    if left.is_empty() or left.height == coming >= _FEWEST_IN_A_HISTORY:
        return bookings
    problem = f"{left['rooms'].sum():,} rooms are checked out before their departure, and count until {day}."
    issues.append(DataIssue("warning", problem, "", left["file"][0], left["row"][0]))
    return _ended_on(bookings, has_left, day)


def _laid_over(
    older: pl.DataFrame, newer: pl.DataFrame, day: date | None, issues: list[DataIssue]
) -> pl.DataFrame:
    """A booking is replaced by its number. Without numbers, the newer file speaks for the stays it spans."""
    first, last, leaves, made = newer.select(
        first=col("arrival").min(),
        last=col("arrival").max(),
        leaves=col("departure").min(),
        made=col("booked_on").max(),
    ).row(0)
    is_within = col("arrival").is_between(pl.lit(first), pl.lit(last))
    has_numbers = _NUMBER.is_not_null() & (newer["number"].count() > 0)
    # A list of guests in house begins with one who came weeks ago, yet says nothing of those who have left.
    is_spanned = is_within & (col("departure") >= pl.lit(leaves))
    is_ahead = col("departure") > pl.lit(day, pl.Date)
    is_since = (col("arrival") >= pl.lit(first)) | (col("arrival") > pl.lit(day, pl.Date))
    is_same_export = col("export") == newer["export"][0]
    older = older.with_columns(
        is_repeated=_NUMBER.is_in(newer["number"].drop_nulls().implode()).fill_null(False),
        is_replaced=(is_spanned & ~has_numbers).fill_null(False),
        is_due=(
            has_numbers & _IS_LIVE & (is_spanned | (is_ahead & (is_within | (is_same_export & is_since))))
        ).fill_null(False),
        is_beyond=((col("arrival") > pl.lit(last)) | (col("booked_on") > pl.lit(made))).fill_null(False),
    )
    if older["is_replaced"].any():
        older = _replaced_by_dates(older, newer, issues)
    is_due, is_repeated = col("is_due"), col("is_repeated")
    # A file of changes repeats few bookings, and none as it was.
    is_unchanged = is_due & _STATE.is_in(newer.select(_STATE).to_series().implode())
    is_judged = is_due & ~col("is_beyond")
    is_full = (is_unchanged.any() & (2 * (is_judged & is_repeated).sum() >= is_judged.sum())).over("export")
    older = older.with_columns(is_full=is_full, is_lacking=is_due & ~is_repeated & is_full)
    if older.filter("is_lacking", "is_beyond")["number"].n_unique() > _FEW_BOOKINGS:
        older = older.with_columns(col("is_lacking") & ~col("is_beyond"))
    older, newer = _with_rooms_cancelled(_without_lacking(older, newer, day, issues), newer)
    kept = older.filter(~is_repeated, ~col("is_replaced"))
    marks = ("is_repeated", "is_replaced", "is_due", "is_beyond", "is_full", "is_lacking")
    return pl.concat([kept.drop(marks), newer], how="diagonal")


def _replaced_by_dates(older: pl.DataFrame, newer: pl.DataFrame, issues: list[DataIssue]) -> pl.DataFrame:
    # Bookings all made after the older files' last are additions to those files.
    if newer["booked_on"].count() and (older["booked_on"] < newer["booked_on"].min()).all(ignore_nulls=False):
        return older.with_columns(is_replaced=False)
    replaced = older.filter("is_replaced")
    lost = replaced.join(newer, on=["arrival", "departure"], how="anti").height
    if lost * 2 > replaced.height or replaced.height > 2 * newer.height:
        problem = f"It replaces {replaced.height:,} older bookings within its dates, yet repeats few."
        advice = "If the files hold different bookings, add their numbers, or join them into one file."
        issues.append(DataIssue("warning", problem, advice, newer["file"][0]))
    return older


def _without_lacking(
    older: pl.DataFrame, newer: pl.DataFrame, day: date | None, issues: list[DataIssue]
) -> pl.DataFrame:
    """A booking that a full export lacks is cancelled on the export's day. A guest in house has left."""
    is_lacking = col("is_lacking")
    if (lacking := older.filter(is_lacking)).is_empty():
        return older
    problem = (
        f"It repeats an older export without {lacking['number'].n_unique():,} of its bookings "
        f"({lacking['rooms'].sum():,} rooms), which are taken off the books."
    )
    issues.append(DataIssue("warning", problem, "If they still stand, export it again.", newer["file"][0]))
    is_cancelled = is_lacking
    if day is not None:
        has_left = (is_lacking & (col("arrival") < day) & (col("departure") >= day)).fill_null(False)
        older = _ended_on(
            older.with_columns(has_left=has_left | col("has_left"), was_in=has_left), has_left, day
        )
        is_cancelled = is_lacking & ~col("was_in")
    gone_on = pl.max_horizontal(pl.min_horizontal(pl.lit(day, pl.Date), "arrival"), "booked_on")
    return older.with_columns(
        status=pl.when(is_cancelled).then(pl.lit("cancelled")).otherwise("status"),
        cancelled_on=pl.when(is_cancelled).then(gone_on if day else None).otherwise("cancelled_on"),
        is_dropped=is_lacking | col("is_dropped"),
    ).drop("was_in", strict=False)


def _with_rooms_cancelled(older: pl.DataFrame, newer: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """In a file of changes, a cancellation of fewer rooms than a booking has leaves it the others."""
    held = (
        older.filter("is_repeated", _IS_LIVE, ~col("is_full")).group_by("number").agg(held=col("rooms").sum())
    )
    listed = newer.join(held, on="number").group_by("number")
    partly = listed.agg(is_part=~_IS_LIVE.any() & (col("rooms").sum() < col("held").first())).filter(
        "is_part"
    )
    if partly.is_empty():
        return older, newer
    is_part = _NUMBER.is_in(partly["number"].implode()).fill_null(False)
    rest = with_cancellations(older.filter(is_part).select(newer.columns), newer.filter(is_part))
    return older, pl.concat([newer.filter(~is_part), rest], how="diagonal")
