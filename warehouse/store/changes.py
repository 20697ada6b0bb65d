"""Rows to delete and to add, which are worked out anywhere and written for many hotels at once.

A statement costs DuckDB about as much as ten thousand rows do, so each table gets one for them all.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from warehouse.connection import Connection
from warehouse.tables import append


@dataclass
class Changes:
    """One hotel's. Every deletion is made before any addition."""

    deleted: list[tuple[str, str, pl.DataFrame]] = field(default_factory=list)  # table, condition, keys
    added: list[tuple[str, pl.DataFrame]] = field(default_factory=list)

    def delete(self, table: str, keys: pl.DataFrame | Mapping[str, object], **operators: str) -> None:
        """The rows that equal a row of `keys`, or that compare with it by a column's operator."""
        keys = keys if isinstance(keys, pl.DataFrame) else pl.DataFrame([keys])
        tests = (f'stored."{name}" {operators.get(name, "=")} keys."{name}"' for name in keys.columns)
        if keys.height:
            self.deleted.append((table, " AND ".join(tests), keys))

    def add(self, table: str, rows: pl.DataFrame, **keys: object) -> None:
        """The rows, each with the same `keys`."""
        if rows.height:
            self.added.append((table, rows.with_columns(pl.lit(keys[name]).alias(name) for name in keys)))

    @property
    def size_bytes(self) -> int:
        return int(sum(rows.estimated_size() for _, rows in self.added))


def write_changes(
    connection: Connection,
    changes: Sequence[Changes],
    ids: Sequence[Mapping[str, int]] = (),
    columns: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """The rows of each of `changes` get its `ids`, in the tables that have such `columns`."""
    keys: dict[tuple[str, str], list[pl.DataFrame]] = defaultdict(list)
    added: dict[str, list[tuple[int, pl.DataFrame]]] = defaultdict(list)
    for place, each in enumerate(changes):
        for table, condition, rows in each.deleted:
            keys[table, condition].append(rows)
        for table, rows in each.added:
            added[table].append((place, rows))
    for (table, condition), parts in keys.items():
        connection.register("keys", pl.concat(parts, rechunk=True).to_arrow())
        connection.execute(f"DELETE FROM store.{table} AS stored USING keys WHERE {condition}")
        connection.unregister("keys")
    for table, placed in added.items():
        rows = pl.concat((part for _, part in placed), how="diagonal_relaxed", rechunk=True)
        for name in (name for name in (ids[0] if ids else ()) if columns and name in columns[table]):
            values = pl.Series(name, dtype=pl.Int32)
            for place, part in placed:
                values = values.extend_constant(ids[place][name], part.height)
            rows = rows.with_columns(values.rechunk())
        append(connection, table, rows)
