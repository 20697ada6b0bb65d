"""Opens a warehouse file, the same way for readers and the writer."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb

from warehouse.errors import WarehouseBusyError, WarehouseError

Connection = duckdb.DuckDBPyConnection
CATALOG = "warehouse"

# DuckDB's own default is a file that its 1.x clients refuse.
_OLDEST_STORAGE = "STORAGE_VERSION 'v1.0.0'"
# Only a draft is ever written, and a crash discards it, so a log would be written for nothing.
_NO_LOG = "RECOVERY_MODE no_wal_writes"


def text_literal(text: str) -> str:
    """The text as an SQL literal. For the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def among(texts: Iterable[str]) -> str:
    """`IN` with these texts. DuckDB skips rows by it, as it does not by a list that is a parameter."""
    return f"IN ({', '.join(map(text_literal, texts))})"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def attach(path: Path, *, read_only: bool, shown_as: Path | None = None, **config: Any) -> Connection:
    """A new in-memory connection, with the file attached.

    `connect(path)` would give a process the file that it opened first, even after a run replaced it.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, **config})
    try:
        connection.execute("SET GLOBAL TimeZone = 'UTC'; SET enable_progress_bar = false")
        _attach(connection, path, "READ_ONLY" if read_only else f"{_OLDEST_STORAGE}, {_NO_LOG}")
        connection.execute(f"USE {CATALOG}")
    except duckdb.Error as error:
        connection.close()
        raise _open_error(shown_as or path, str(error).replace(str(path), str(shown_as or path))) from error
    return connection


def _attach(connection: Connection, path: Path, option: str) -> None:
    statement = f"ATTACH {text_literal(str(path.absolute()))} AS {CATALOG}"
    try:
        connection.execute(f"{statement} (TYPE duckdb, {option})")
    except duckdb.InvalidInputException as error:
        if "cannot be lowered" not in str(error):
            raise
        # Another program made or rewrote the file in a later storage version, which it then keeps.
        connection.execute(f"{statement} (TYPE duckdb, {_NO_LOG})")


def _open_error(path: Path, fault: str) -> WarehouseError:
    if "lock" in fault.lower().split() or "another process" in fault or "already attached" in fault:
        return WarehouseBusyError(
            f"Another program has {path} open for writing, which shuts readers out. "
            "Close it, or open the file there read-only (`duckdb -readonly`)."
        )
    if "version number" in fault or "newer version" in fault:
        return WarehouseError(
            f"{path} was written by a newer DuckDB, and is left as it is. Upgrade innshift."
        )
    return WarehouseError(
        f"{path} cannot be opened, and is left as it is. If it is damaged, restore a backup or move it "
        f"away to start afresh. DuckDB says: {fault.splitlines()[0]}"
    )
