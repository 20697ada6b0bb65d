"""Daily totals."""

import polars as pl

from schemas.settings.own_standards import driver_column
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.revenue import read_revenue
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows

_FIGURES = ("rooms_occupied", "arrivals", "departures")
_RECORD_TYPES = {"history": ("history",), "forecast": ("forecast",)}


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `is_history` too, where the export says so; and what `with_movements` needs."""
    table = declared.table(
        rows,
        room_revenue=read_revenue(rows),
        **{name: _driver(rows, name) for name in map(driver_column, rows.origin.settings.drivers)},
        is_history=rows.codes("record_type", _RECORD_TYPES, lambda _: "Write History or Forecast.")
        == "history",
        mean_stay=declared.column(rows, "mean_stay"),
    ).with_columns(lacks_movements=not rows.headers.keys() >= set(_FIGURES))
    is_history = pl.col("is_history").fill_null(True)
    table = table.filter(is_history | ~is_history.any().over("date"))
    return table.filter(pl.struct("date", *_FIGURES).is_first_distinct())


def _driver(rows: Rows, column: str) -> pl.Series:
    figures = values.counts(rows, column)
    rows.flag(column, figures < 0, "The number is negative.", "Correct it.")
    return figures
