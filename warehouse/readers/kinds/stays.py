"""What a row of bookings stands for: a room, or only one of its guests or nights."""

import polars as pl
from polars import col

from schemas.inputs.reservations import NIGHTS
from warehouse.readers.tables.rows import Rows

_STAY = ("reservation_id", "arrival", "departure", "status")
_ROOM = col("room_number")
_ROOM_NUMBER = r"^(?:[1-9]\d*[A-Za-z]?|[\p{L} .#-]{0,8}\d*[1-9]\d[\w-]{0,4}|0+[1-9]\d*)$"
_MOST_CLASHES = 0.05


def room_numbers(rows: Rows, arrivals: pl.Series, departures: pl.Series, statuses: pl.Series) -> pl.Series:
    """Null where the column holds kinds or counts of rooms, which stays share at the same time."""
    texts = rows.ids("room_number")
    numbers = pl.select(pl.when(texts.str.contains(_ROOM_NUMBER)).then(texts.str.to_uppercase())).to_series()
    stays = pl.DataFrame({"room_number": numbers, "arrival": arrivals, "departure": departures})
    stays = stays.filter(statuses == "confirmed").drop_nulls().unique().sort(pl.all())
    is_clash = (_ROOM.shift() == _ROOM) & (col("arrival") < col("departure").shift())
    clashes = stays.filter(is_clash).height
    return numbers if clashes <= max(1, _MOST_CLASHES * stays.height) else numbers.clear(len(numbers))


def as_stays(table: pl.DataFrame, rows: Rows) -> pl.DataFrame:
    """One file's rows as whole stays in whole rooms. Equal rows that say no more are separate rooms."""
    table = _first_nights(table.with_columns(stay_date=rows.text("stay_date"))).drop("stay_date")
    # A guest who shares another's room is listed with none.
    table = table.filter(col("rooms") != 0)
    if table["room_number"].count():
        table = _without_sharers(table, rows)
    if rows.layout.repeats_bookings or rows.origin.hotel.files.reservations.repeats_bookings:
        booking = ("reservation_id", "arrival", "departure", "room_number")
        table = table.filter(col("reservation_id").is_null() | pl.struct(booking).is_last_distinct())
    return _with_nights_joined(table)


def one_row_a_room(table: pl.DataFrame, *same: str) -> pl.DataFrame:
    """Guests who have one room for the same nights count once, if their rows agree in the columns `same`."""
    if not table["room_number"].count():
        return table
    is_first = pl.struct("room_number", "arrival", "departure", "status", *same).is_first_distinct()
    is_spared = _ROOM.is_null() if same else _ROOM.is_null() | (col("status") != "confirmed")
    return table.filter(is_spared | is_first)


def _first_nights(table: pl.DataFrame) -> pl.DataFrame:
    """In a file with a row for each night, a stay keeps those of its fullest night, and all its revenue."""
    if not table["stay_date"].count():
        return table
    stay, night = (*_STAY, "room_number"), col("stay_date")
    longer = table.filter(NIGHTS > 1).group_by(stay).agg(has_each=night.n_unique() >= NIGHTS.first())
    if 2 * longer["has_each"].sum() <= longer.height:
        return table
    revenue = col("room_revenue")
    table = table.with_columns(tonight=col("rooms").sum().over(*stay, "stay_date")).with_columns(
        is_kept=night.eq_missing(night.get(col("tonight").arg_max()).over(stay)),
        earned=pl.when(revenue.count() > 0).then(revenue.sum()).over(stay),
    )
    table = table.filter("is_kept").with_columns(room_revenue=col("earned") / pl.len().over(stay))
    return table.drop("tonight", "is_kept", "earned")


def _without_sharers(table: pl.DataFrame, rows: Rows) -> pl.DataFrame:
    # Each guest's row may repeat the count of the whole booking's rooms.
    is_total = (col("rooms") == _ROOM.drop_nulls().n_unique()).all().over(_STAY) & _ROOM.is_not_null()
    table = table.with_columns(rooms=pl.when(is_total).then(1).otherwise("rooms"))
    guests = table.drop_nulls(["room_number", "reservation_id"]).group_by(*_STAY, "room_number").len()["len"]
    table = one_row_a_room(table, "reservation_id")
    usual = guests.filter(guests > 1).mode().min()
    if not isinstance(usual, int) or 10 * (guests > 1).sum() < len(guests):
        return table
    # The file has a row for each guest, so those who have no room yet share too.
    turn = pl.int_range(pl.len()).over(*_STAY, "room_number")
    is_counted = (turn == 0) | ((turn % usual == 0) & (col("rooms") == 1))
    is_kept = _ROOM.is_not_null() | col("reservation_id").is_null() | is_counted
    if (sharers := table.filter(~is_kept)).height:
        problem = f"The file has a row for each guest. Those with no room yet are counted {usual} to a room."
        rows.origin.note("warning", problem, "", sharers["row"][0], rows.header("room_number"))
    return table.filter(is_kept)


def _with_nights_joined(table: pl.DataFrame) -> pl.DataFrame:
    """Rows of one booking and room that follow night upon night are one stay, with one check-out."""
    key = ("reservation_id", "status", "rooms", "room_number")
    is_part = col("reservation_id").is_not_null() & col("reservation_id").is_duplicated() & (NIGHTS > 0)
    is_part = is_part.fill_null(False)
    parts = table.filter(is_part).with_columns(turn=pl.int_range(pl.len()).over(*key, "arrival"))
    is_same = pl.all_horizontal(col(name).eq_missing(col(name).shift()) for name in (*key, "turn"))
    follows = (is_same & (col("arrival") == col("departure").shift())).fill_null(False)
    parts = parts.sort(*key, "turn", "arrival").with_columns(stay=(~follows).cum_sum())
    if parts["stay"].is_unique().all():
        return table
    revenue, ends = col("room_revenue"), ("departure", "has_left")
    joined = parts.group_by("stay").agg(
        pl.exclude("room_revenue", *ends).first(),
        col(*ends).last(),
        room_revenue=pl.when(revenue.count() > 0).then(revenue.sum()),
    )
    return pl.concat([table.filter(~is_part), joined.select(table.columns)]).sort("row")
