"""Writes a hotel's record, which outlives the runs and the files that it came from."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from schemas.results.records import NIGHT, RECORD_TABLES
from warehouse.connection import Connection, identifier
from warehouse.tables import append, conformed


def update_record(
    connection: Connection, hotel_id: str, as_of: date, tables: Mapping[str, pl.DataFrame]
) -> None:
    """Writes tonight's rows of the hotel's record.

    Days that `tables` leave out stay as they are. A night that is run again replaces what it expected.
    """
    for name, given in tables.items():
        table = RECORD_TABLES[name]
        frame = conformed(given, table.schema)
        if table.replaced_by == NIGHT:
            connection.execute(
                f"DELETE FROM store.{name} WHERE hotel_id = ? AND as_of = ?", [hotel_id, as_of]
            )
        elif frame.height:
            connection.register("replaced", frame.select(table.replaced_by).unique().to_arrow())
            same = " AND ".join(f"stored.{key} = replaced.{key}" for key in table.replaced_by)
            connection.execute(
                f"DELETE FROM store.{name} AS stored USING replaced WHERE hotel_id = ? AND {same}", [hotel_id]
            )
            connection.unregister("replaced")
        kept = frame.drop_nulls(table.stored_if) if table.stored_if else frame
        append(connection, name, kept, hotel_id=hotel_id)


def read_recorded_hours(connection: Connection, hotel_id: str, as_of: date) -> pl.DataFrame:
    """The hotel's rows of `recorded_hours` up to and including `as_of`."""
    schema = RECORD_TABLES["recorded_hours"].schema
    columns = ", ".join(map(identifier, schema))
    query = f"SELECT {columns} FROM store.recorded_hours WHERE hotel_id = ? AND date <= ?"
    rows: pl.DataFrame = connection.sql(query, params=[hotel_id, as_of]).pl()
    return rows.cast(schema)
