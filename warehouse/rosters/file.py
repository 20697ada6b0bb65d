"""The SQLite file that holds the postings: its format, and one transaction on it."""

import contextlib
import sqlite3
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from warehouse.errors import WarehouseBusyError, WarehouseError
from warehouse.ownership import copy_access, give_to_folder_owner
from warehouse.portfolio.paths import POSTINGS_FILE, WAREHOUSE_FILE

_APPLICATION_ID = int.from_bytes(b"inns")
_WAIT_SECONDS = 60


def _steps() -> list[str]:
    """`NNN_name.sql` takes the file from format NNN − 1 to NNN. A released step is never edited."""
    scripts = sorted((each for each in files(__package__).iterdir() if each.name.endswith(".sql")), key=str)
    return [script.read_text("utf-8") for script in scripts]


@contextlib.contextmanager
def transaction(folder: Path, *, writes: bool) -> Iterator[sqlite3.Connection]:
    """All of what the block writes is kept, or none. Writers take turns, and each sees the one before.

    Where nothing was ever posted, a reader gets an empty store and no file is made.
    """
    path = folder / POSTINGS_FILE
    try:
        if writes and not path.exists():
            path.touch()
            give_to_folder_owner(path)
            if (folder / WAREHOUSE_FILE).exists():
                copy_access(folder / WAREHOUSE_FILE, path)
        with contextlib.ExitStack() as stack:
            connection = stack.enter_context(_begun(path if path.exists() else ":memory:", writes))
            version = _stored_format(connection, path)
            if version < len(_steps()) and not writes:  # a reader changes only a copy in memory
                stored, connection = connection, stack.enter_context(_begun(":memory:", None))
                stored.backup(connection)
            _migrate(connection, version)
            yield connection
            connection.commit()
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise WarehouseBusyError(f"Another program keeps {path} locked. Nothing was changed.") from None
        raise WarehouseError(
            f"{path} cannot be used, and is left as it is: {error}. It holds what was posted, so if it is "
            "damaged, restore a backup."
        ) from None


@contextlib.contextmanager
def _begun(path: Path | str, writes: bool | None) -> Iterator[sqlite3.Connection]:
    with contextlib.closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as connection:
        if writes is not None:
            connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
        yield connection


def _stored_format(connection: sqlite3.Connection, path: Path) -> int:
    [(owner, version, tables)] = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    )
    if tables and owner != _APPLICATION_ID:
        raise WarehouseError(
            f"{path} is not innshift's store of postings, and is left as it is. Move it away."
        )
    if version > len(_steps()):
        raise WarehouseError(
            f"{path} has format {version}, from a newer innshift; this one knows formats up to "
            f"{len(_steps())}. The file is left as it is. Upgrade innshift."
        )
    return int(version)


def _migrate(connection: sqlite3.Connection, stored: int) -> None:
    for version, step in enumerate(_steps()[stored:], stored + 1):
        for statement in step.split(";\n"):  # `executescript` would end the transaction
            connection.execute(statement)
        for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            for act in ("UPDATE", "DELETE"):
                connection.execute(
                    f"CREATE TRIGGER IF NOT EXISTS no_{act.lower()}_of_{table} BEFORE {act} ON {table} "
                    "BEGIN SELECT RAISE(ABORT, 'Postings are only ever added.'); END"
                )
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {version}")
