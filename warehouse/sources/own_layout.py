"""Writes a table as an input file that the hotel's own settings read back."""

from pathlib import Path

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from schemas.inputs import INPUT_KINDS
from schemas.inputs.declaration import HOTEL, Cell
from schemas.settings.files import FileSettings
from schemas.settings.own_standards import driver_column


def write_input(path: Path, table: pl.DataFrame, kind: str, hotel_id: str, settings: FileSettings) -> None:
    """The kind's columns that hold anything, under the headers that the settings map to them."""
    cells: dict[str, pl.Expr] = {}
    for column in INPUT_KINDS[kind].file_columns:
        own, values = settings.headers.get(column.name, ("",)), pl.col(column.name)
        if column.name in table.columns and table[column.name].count():
            if column.cell is Cell.TIME:
                hour, minute = ((values // 60) % 24).cast(pl.String), (values % 60).cast(pl.String)
                values = pl.format("{}:{}", hour.str.zfill(2), minute.str.zfill(2))
            cells[next(filter(None, own), column.name)] = values
        elif column.name == "end_date" and "end" in table.columns and (table["end"] > MINUTES_PER_DAY).any():
            cells[own[0] or column.name] = pl.col("date") + pl.duration(days=pl.col("end") // MINUTES_PER_DAY)
        elif "" not in own:  # a mapped header must be in every file
            cells.setdefault(own[0], pl.lit(None, pl.String))
        elif column.is_required and table.is_empty():
            cells[column.name] = pl.lit(None, pl.String)
    if "" not in (own := settings.headers.get(HOTEL.name, ("",))):
        cells[own[0]] = pl.lit(hotel_id)
    cells |= {name: pl.col(driver_column(name)) for name in settings.drivers if driver_column(name) in table}
    table.with_columns(**cells).select(list(cells)).write_csv(
        path, float_precision=4, decimal_comma=bool(settings.decimal_comma)
    )
