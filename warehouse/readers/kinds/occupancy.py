"""Daily totals."""

import math

import polars as pl

from schemas.settings.own_standards import driver_column
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.numbers import read_number
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.revenue import read_revenue
from warehouse.readers.tables import declared
from warehouse.readers.tables.rows import Rows, spread

_FIGURES = ("rooms_occupied", "arrivals", "departures")
_MOST_TURNS = 3  # of a room in a day, with overbooking
_RECORD_TYPES = {"history": ("history",), "forecast": ("forecast",)}


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `is_history` too, where the export says so; and what `with_movements` needs."""
    table = declared.table(
        rows,
        room_revenue=read_revenue(rows),
        **{name: _figures(rows, name, is_required=name in rows.headers) for name in _FIGURES},
        **{name: _driver(rows, name) for name in map(driver_column, rows.origin.settings.drivers)},
        is_history=rows.codes("record_type", _RECORD_TYPES, "Write History or Forecast.") == "history",
        mean_stay=declared.column(rows, "mean_stay"),
    ).with_columns(lacks_movements=not rows.headers.keys() >= set(_FIGURES))
    is_history = pl.col("is_history").fill_null(True)
    table = table.filter(is_history | ~is_history.any().over("date"))
    return table.filter(pl.struct("date", *_FIGURES).is_first_distinct())


def _figures(rows: Rows, column: str, *, is_required: bool = False) -> pl.Series:
    """To the nearest whole, as a forecast comes in fractions. The column shows what `45.125` means."""
    texts = rows.text(column, required=is_required)
    readings = rows.read_distinct(column, texts, read_number)
    marks = {each.proves_comma for each in readings.values()} - {None}
    is_comma = rows.origin.settings.decimal_comma
    is_comma = marks.pop() if is_comma is None and len(marks) == 1 else is_comma
    # 1.000 is a thousand beside a plain 950, and one where every cell has three decimals.
    is_padded = texts.unique().str.contains(r"[.,]000$").all()
    most = _MOST_TURNS * rows.origin.hotel.rooms if column in _FIGURES else math.inf
    plain = [each.with_point or each.with_comma or 0.0 for each in readings.values()]
    are_shares = len(plain) > 2 and max(plain) <= 1 and rows.origin.hotel.rooms > 10

    def read(text: str) -> int:
        reading = readings[text]
        small, large = reading.values[0], reading.values[-1]
        if reading.currency or (are_shares and column == "rooms_occupied" and not small.is_integer()):
            raise CellError("This is not a count.", "Give the number itself, not money or a share.")
        by_mark = None if is_comma is None else reading.with_comma if is_comma else reading.with_point
        return math.floor(0.5 + (by_mark or (small if is_padded or large > most else large)))

    return spread(texts, rows.read_distinct(column, texts, read, readings), pl.Int32)


def _driver(rows: Rows, column: str) -> pl.Series:
    figures = _figures(rows, column)
    rows.flag(column, figures < 0, "The number is negative.", "Correct it.")
    return figures
