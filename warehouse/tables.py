"""The stored tables that follow from schemas/, and how frames get into them."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from schemas.inputs import INPUT_COLUMNS, NEVER_STORED
from schemas.results.night import DATE, FLAG, INSTANT, NUMBER, RESULT_TABLES, TEXT, WHOLE
from schemas.results.records import RECORD_TABLES
from schemas.results.studies import STUDY_TABLES
from schemas.results.timeline import POSTINGS, TIMELINE
from warehouse.connection import CATALOG, Connection, identifier

# The KPIs rest on these or stand beside them, so they outlive the rest of a run's detail.
KEPT_FOR_EVER = ("plan_totals", "saving_parts", "solves", "roster_quality", "paces", "overtime_risk")
DETAIL_TABLES = (*(name for name in RESULT_TABLES if name not in KEPT_FOR_EVER), "data_issues")

# Columns that only a hotel's settings or files name are stored as one, with this name and comment.
FURTHER_COLUMNS = {
    "staff": ("rules", "The person's own rules, as JSON; empty if the file has no rule's column."),
    "occupancy": (
        "drivers",
        "The figures that drive the hotel's own standards, as JSON; empty if it has none.",
    ),
}

LOCAL_TIME = pl.Datetime("us")

_SQL_TYPES = {
    TEXT: "VARCHAR",
    DATE: "DATE",
    FLAG: "BOOLEAN",
    WHOLE: "INTEGER",
    pl.Int64(): "BIGINT",
    NUMBER: "DOUBLE",
    INSTANT: "TIMESTAMPTZ",
    LOCAL_TIME: "TIMESTAMP",
    pl.Binary(): "BLOB",
}


def local_columns(table: str) -> dict[str, str]:
    """For each instant of a result table, the column that shows it on the hotel's clock."""
    columns = RESULT_TABLES[table].schema if table in RESULT_TABLES else {}
    return {name: f"{name.removesuffix('_at')}_local" for name, kind in columns.items() if kind == INSTANT}


def stored_tables() -> dict[str, Mapping[str, pl.DataType]]:
    tables: dict[str, Mapping[str, pl.DataType]] = {}
    for name, table in RESULT_TABLES.items():
        local_times = dict.fromkeys(local_columns(name).values(), LOCAL_TIME)
        tables[name] = {"result_id": WHOLE, **table.schema, **local_times}
    for name, table in STUDY_TABLES.items():
        tables[name] = {"run_id": WHOLE, "hotel_id": TEXT, **table.schema}
    for name, record in RECORD_TABLES.items():
        tables[name] = {"hotel_id": TEXT, **record.schema}
    for kind, columns in INPUT_COLUMNS.items():
        tables[f"input_{kind}"] = {"hotel_id": TEXT, "result_id": WHOLE} | {
            name: column for name, column in columns.items() if name not in NEVER_STORED
        }
    for kind, (name, _) in FURTHER_COLUMNS.items():
        tables[f"input_{kind}"] = {**tables[f"input_{kind}"], name: TEXT}
    tables["loads"] = {"hotel_id": TEXT, "kind": TEXT, "digest": TEXT, "as_of": DATE, "result_id": WHOLE}
    tables["losses"] = {"hotel_id": TEXT, "as_of": DATE, "what": TEXT, "lost": NUMBER}
    tables["proposals"] = {
        "hotel_id": TEXT,
        "as_of": DATE,
        "result_id": WHOLE,
        **RESULT_TABLES["roster"].schema,
    }
    tables["postings"] = POSTINGS.schema
    tables["timeline"] = {
        **TIMELINE.schema,
        "part": WHOLE,
        "starts_local": LOCAL_TIME,
        "ends_local": LOCAL_TIME,
    }
    tables["boards"] = {
        **dict.fromkeys(("hotel_id", "pool", "timezone"), TEXT),
        **dict.fromkeys(("run_id", "result_id", "days", "last_posting"), WHOLE),
        **{"as_of": DATE, "updated_at": INSTANT, "content": pl.Binary()},
    }
    return tables


def stored_columns(connection: Connection) -> dict[str, list[str]]:
    """The columns that the file's tables have now."""
    query = (
        "SELECT table_name, list(column_name) FROM duckdb_columns() "
        "WHERE database_name = ? AND schema_name = 'store' GROUP BY table_name"
    )
    return dict(connection.execute(query, [CATALOG]).fetchall())


def add_missing_columns(connection: Connection) -> None:
    present = stored_columns(connection)
    for table, columns in stored_tables().items():
        missing = [
            f"{identifier(name)} {sql_type(kind)}"
            for name, kind in columns.items()
            if name not in present.get(table, ())
        ]
        if table not in present:
            connection.execute(f"CREATE TABLE store.{table} ({', '.join(missing)})")
        else:
            for column in missing:
                connection.execute(f"ALTER TABLE store.{table} ADD COLUMN {column}")


def sql_type(kind: Any) -> str:
    if isinstance(kind, pl.Decimal):
        return f"DECIMAL({kind.precision}, {kind.scale})"
    return f"{sql_type(kind.inner)}[]" if isinstance(kind, pl.List) else _SQL_TYPES[kind]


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
