"""Writes a hotel's record, which outlives the runs and the files that it came from."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from schemas.results.records import NIGHT, RECORD_TABLES
from warehouse.connection import Connection, among, identifier
from warehouse.store.changes import Changes
from warehouse.tables import conformed


def update_record(changes: Changes, hotel_id: str, as_of: date, tables: Mapping[str, pl.DataFrame]) -> None:
    """Writes tonight's rows of the hotel's record.

    Days that `tables` leave out stay as they are. A night that is run again replaces what it expected.
    """
    for name, given in tables.items():
        table = RECORD_TABLES[name]
        frame = conformed(given, table.schema)
        if table.replaced_by == NIGHT:
            changes.delete(name, {"hotel_id": hotel_id, "as_of": as_of})
        elif frame.height:
            changes.delete(
                name, frame.select(table.replaced_by).unique().with_columns(hotel_id=pl.lit(hotel_id))
            )
        kept = frame.drop_nulls(table.stored_if) if table.stored_if else frame
        changes.add(name, kept, hotel_id=hotel_id)


def read_recorded_hours(connection: Connection, hotel_id: str, as_of: date) -> pl.DataFrame:
    """The hotel's rows of `recorded_hours` up to and including `as_of`."""
    return read_record(connection, "recorded_hours", hotel_id).filter(pl.col("date") <= as_of)


def read_record(connection: Connection, name: str, hotel_id: str) -> pl.DataFrame:
    """All the hotel's rows of one of `RECORD_TABLES`."""
    schema = RECORD_TABLES[name].schema
    query = (
        f"SELECT {', '.join(map(identifier, schema))} FROM store.{name} WHERE hotel_id {among([hotel_id])}"
    )
    rows: pl.DataFrame = connection.sql(query).pl()
    return rows.cast(schema)
