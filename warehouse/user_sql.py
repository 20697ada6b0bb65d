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
_READING = (StatementType.SELECT, StatementType.PRAGMA, StatementType.CALL, StatementType.SET)
# DuckDB calls any statement with a PIVOT in it MULTI, a COPY too, so there the first word decides.
_QUERY = re.compile(r"(\s|\(|--.*\n)*(select|from|with|pivot)\b", re.IGNORECASE)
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
        elif not (statement.type in _READING or _QUERY.match(statement.query)):
            raise InnshiftError("`innshift sql` is read-only. To save a result, send the output to a file.")


def _rows(connection: Connection) -> Iterator[tuple[Any, ...]]:
    while batch := connection.fetchmany(_BATCH_ROWS):
        yield from batch
