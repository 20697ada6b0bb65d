"""Runs a user's own SQL on what is published."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
from duckdb import StatementType

from schemas.errors import InnshiftError
from warehouse.connection import Connection
from warehouse.reading import open_published

_BATCH_ROWS = 10_000
# The file is attached read-only, but ATTACH could open it again and COPY could write over it.
# MULTI is what DuckDB makes of a PIVOT.
_READING = (
    StatementType.SELECT,
    StatementType.MULTI,
    StatementType.PRAGMA,
    StatementType.CALL,
    StatementType.SET,
)
_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)


@contextlib.contextmanager
def answer(folder: Path, query: str) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """The column names and the rows, fetched as they are needed. Of several statements, the last answers."""
    with open_published(folder) as connection:
        try:
            _refuse_writes(connection, query)
            connection.execute(query)
            yield [column[0] for column in connection.description or ()], _rows(connection)
        except duckdb.InterruptException:
            raise KeyboardInterrupt from None
        except duckdb.Error as error:
            raise InnshiftError(str(error)) from error


def _refuse_writes(connection: Connection, query: str) -> None:
    statements = connection.extract_statements(query)
    if not statements:
        raise InnshiftError('The query is empty. Try "SHOW TABLES", or "FROM kpi_hotel".')
    for statement in statements:
        if statement.type == StatementType.EXPLAIN and (prefix := _EXPLAIN.match(statement.query)):
            _refuse_writes(connection, statement.query[prefix.end() :])
        elif statement.type not in _READING:
            raise InnshiftError(
                f"`innshift sql` is read-only, and does not run {statement.type.name} statements. "
                "To save a result, send the output to a file."
            )


def _rows(connection: Connection) -> Iterator[tuple[Any, ...]]:
    while batch := connection.fetchmany(_BATCH_ROWS):
        yield from batch
