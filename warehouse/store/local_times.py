"""Stores each instant's wall-clock time beside it, so that no client need apply its own time zone rules."""

from collections.abc import Mapping

import polars as pl

from schemas.results.night import RESULT_TABLES
from schemas.zones import wall_clock
from warehouse.connection import Connection, identifier
from warehouse.tables import LOCAL_TIME, local_columns

_ZONES = """
    SELECT result_id, arg_min(timezone, run_id) AS timezone
    FROM store.runs JOIN store.members USING (run_id, hotel_id) GROUP BY result_id
"""


def with_local_times(table: str, frame: pl.DataFrame, timezone: str) -> pl.DataFrame:
    return frame.with_columns(
        wall_clock(frame[instant], timezone).cast(LOCAL_TIME).alias(local)
        for instant, local in local_columns(table).items()
        if instant in frame.columns
    )


def add_local_times(connection: Connection, present: Mapping[str, list[str]]) -> None:
    """Adds the wall-clock columns.

    For results stored before a table had them. `present` is each stored table's columns.
    """
    for table in RESULT_TABLES:
        stored = present.get(table, [])
        lacking = {
            instant: local
            for instant, local in local_columns(table).items()
            if instant in stored and local not in stored
        }
        if lacking:
            _rebuild(connection, table, lacking)


def _rebuild(connection: Connection, table: str, lacking: Mapping[str, str]) -> None:
    """Rewrites the table with the columns that it lacks.

    A new table streams to the disk, where an UPDATE would hold every changed row in memory.
    """
    rows = f"store.{table} AS facts LEFT JOIN ({_ZONES}) AS zones USING (result_id)"
    distinct = " UNION ".join(
        f"SELECT timezone, {identifier(name)} AS instant FROM {rows}" for name in lacking
    )
    instants = connection.sql(distinct).pl().drop_nulls()
    clocks = [
        group.with_columns(shown=wall_clock(group["instant"], str(timezone)).cast(LOCAL_TIME))
        for (timezone,), group in instants.group_by("timezone")
    ]
    empty = instants.clear().with_columns(shown=pl.lit(None, LOCAL_TIME))
    connection.register("clocks", pl.concat([empty, *clocks]).to_arrow())
    added = ", ".join(f"{local}.shown AS {local}" for local in lacking.values())
    joins = " ".join(
        f"LEFT JOIN clocks AS {local} "
        f"ON {local}.timezone = zones.timezone AND {local}.instant = facts.{instant}"
        for instant, local in lacking.items()
    )
    connection.execute(f"CREATE TABLE store.rebuilt AS SELECT facts.*, {added} FROM {rows} {joins}")
    connection.unregister("clocks")
    connection.execute(f"DROP TABLE store.{table}; ALTER TABLE store.rebuilt RENAME TO {table}")
