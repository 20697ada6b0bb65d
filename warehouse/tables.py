"""The stored tables that follow from schemas/, and how frames get into them."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from schemas.inputs import INPUT_COLUMNS
from schemas.results import DATE, FLAG, INSTANT, NUMBER, RESULT_TABLES, STUDY_TABLES, TEXT, WHOLE
from warehouse.connection import CATALOG, Connection, identifier

# The KPIs rest on these, so they outlive the rest of a run's detail.
KEPT_FOR_EVER = ("plan_totals", "saving_parts", "solves")
DETAIL_TABLES = (*(name for name in RESULT_TABLES if name not in KEPT_FOR_EVER), "data_issues")

_SQL_TYPES = {
    TEXT: "VARCHAR",
    DATE: "DATE",
    FLAG: "BOOLEAN",
    WHOLE: "INTEGER",
    pl.Int64(): "BIGINT",
    NUMBER: "DOUBLE",
    INSTANT: "TIMESTAMPTZ",
}


def stored_tables() -> dict[str, Mapping[str, pl.DataType]]:
    tables: dict[str, Mapping[str, pl.DataType]] = {}
    for name, table in RESULT_TABLES.items():
        tables[name] = {"result_id": WHOLE, **table.schema}
    for name, table in STUDY_TABLES.items():
        tables[name] = {"run_id": WHOLE, "hotel_id": TEXT, **table.schema}
    for kind, columns in INPUT_COLUMNS.items():
        tables[f"input_{kind}"] = {"hotel_id": TEXT, **columns}
    tables["input_staff"] = {**tables["input_staff"], "rules": TEXT}
    tables["posted"] = {"hotel_id": TEXT, "as_of": DATE, **tables["roster"]}
    return tables


def add_missing_columns(connection: Connection) -> None:
    query = (
        "SELECT table_name, list(column_name) FROM duckdb_columns() "
        "WHERE database_name = ? AND schema_name = 'store' GROUP BY table_name"
    )
    present = dict(connection.execute(query, [CATALOG]).fetchall())
    for table, columns in stored_tables().items():
        missing = [
            f"{identifier(name)} {_sql_type(kind)}"
            for name, kind in columns.items()
            if name not in present.get(table, ())
        ]
        if table not in present:
            connection.execute(f"CREATE TABLE store.{table} ({', '.join(missing)})")
        else:
            for column in missing:
                connection.execute(f"ALTER TABLE store.{table} ADD COLUMN {column}")


def _sql_type(kind: Any) -> str:
    if isinstance(kind, pl.Decimal):
        return f"DECIMAL({kind.precision}, {kind.scale})"
    return f"{_sql_type(kind.inner)}[]" if isinstance(kind, pl.List) else _SQL_TYPES[kind]


def conformed(frame: pl.DataFrame, columns: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """The frame in the table's types. NaN becomes null, which the KPIs know how to treat."""
    if unknown := set(frame.columns) - set(columns):
        raise ValueError(f"The table has no column {', '.join(sorted(unknown))}.")
    return frame.select(
        (pl.col(name).fill_nan(None) if kind.is_float() else pl.col(name)).cast(columns[name])
        for name, kind in frame.schema.items()
    )


def append(connection: Connection, table: str, frame: pl.DataFrame, **keys: object) -> None:
    """Adds the rows, each with the same `keys`."""
    if frame.is_empty():
        return
    connection.register("incoming", frame.to_arrow())
    selected = ", ".join(["*", *(f"${key} AS {key}" for key in keys)])
    connection.execute(f"INSERT INTO store.{table} BY NAME SELECT {selected} FROM incoming", keys)
    connection.unregister("incoming")


def append_row(connection: Connection, table: str, **values: object) -> None:
    places = ", ".join(f"${name}" for name in values)
    connection.execute(f"INSERT INTO store.{table} ({', '.join(values)}) VALUES ({places})", values)
