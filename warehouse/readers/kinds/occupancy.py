"""Daily totals."""

import polars as pl

from warehouse.readers import values
from warehouse.readers.kinds.context import Context
from warehouse.readers.rows import Rows

_FIGURES = ("rooms_occupied", "arrivals", "departures")
_RECORD_TYPES = {"history": ("history",), "forecast": ("forecast",)}


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `is_history` too, where the export says so."""
    table = rows.table(
        **values.dates(rows, ["date"]),
        **{column: values.counts(rows, column, required=True) for column in _FIGURES},
        is_history=rows.codes("record_type", _RECORD_TYPES, lambda _: "Write History or Forecast.")
        == "history",
    )
    is_history = pl.col("is_history").fill_null(True)
    table = table.filter(is_history | ~is_history.any().over("date"))
    return table.filter(pl.struct("date", *_FIGURES).is_first_distinct())
