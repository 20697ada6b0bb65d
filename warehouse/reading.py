"""Opens what is published, read-only and always with today's views."""

import contextlib
import os
import shutil
import tempfile
import threading
import weakref
from functools import lru_cache
from pathlib import Path
from uuid import uuid4

import duckdb

from warehouse.connection import Connection, attach
from warehouse.errors import NoWarehouseError, WarehouseBusyError, WarehouseError
from warehouse.migrations import newest_format, stored_format
from warehouse.portfolio.paths import WAREHOUSE_FILE
from warehouse.store.analyst_changes import files_set_aside
from warehouse.store.upgrade import has_older_format, has_todays_definitions, migrate_published, upgrade_file
from warehouse.write_ahead_log import away_from_log, log_of

__all__ = ["NoWarehouseError", "check_warehouse", "open_published"]

_UPGRADING = threading.Lock()  # the dashboard reads from a thread for each visitor


def open_published(folder: Path, *, may_migrate: bool = True) -> Connection:
    """A read-only connection to the warehouse as it is now. It never sees a later run.

    A file of an older format is migrated first. Where this reader cannot replace it, or only its views
    differ from today's, the connection is to a private, upgraded copy.
    """
    path = folder / WAREHOUSE_FILE
    connection, version = _open_as_stored(path)
    if version == newest_format() and has_todays_definitions(connection):
        return connection
    connection.close()
    with _UPGRADING:
        # Views alone are left to a run, or two releases that share a file would take turns to remake them.
        if may_migrate and _may_replace(path.resolve()) and has_older_format(path):
            with contextlib.suppress(WarehouseError):  # a run holds the lock, or the disk is full
                migrate_published(path.resolve())
        connection, version = _open_as_stored(path)
        if version == newest_format() and has_todays_definitions(connection):
            return connection
        connection.close()
        status = path.stat()
        return _attach(_upgraded_copy(path, (status.st_ino, status.st_mtime_ns)).path, path)


def check_warehouse(folder: Path) -> None:
    """Raises now, rather than after long work, if the file is damaged or of a newer format."""
    with contextlib.suppress(NoWarehouseError, WarehouseBusyError):
        _open_as_stored(folder / WAREHOUSE_FILE)[0].close()


def _open_as_stored(path: Path) -> tuple[Connection, int]:
    """The connection, and the file's format."""
    if path.exists() and path.stat().st_size:
        with away_from_log(path) as file:
            connection = _attach(file, path)
        try:
            if version := stored_format(connection, path):
                return connection, version
        except BaseException:
            connection.close()
            raise
        connection.close()
    raise NoWarehouseError(f"Nothing is published in {path.parent} yet. `innshift run` makes the first plan.")


def _attach(file: Path, published: Path) -> Connection:
    # DuckDB would otherwise spill a large query into the working directory.
    spill = Path(tempfile.gettempdir()) / f"innshift-{uuid4().hex}"
    return attach(file, read_only=True, shown_as=published, temp_directory=str(spill))


def _may_replace(path: Path) -> bool:
    """Whether this user can replace the file with nothing to warn of: no new owner, no analyst's changes."""
    status = path.stat()
    if not (status.st_mode & 0o200 and os.access(path.parent, os.R_OK | os.W_OK)):
        return False
    keeps_owner = (
        not hasattr(os, "geteuid")
        or os.geteuid() == 0
        or (os.geteuid() == status.st_uid and status.st_gid in (os.getegid(), *os.getgroups()))
    )
    return keeps_owner and not log_of(path).exists() and not files_set_aside(path)


class _UpgradedCopy:
    """A temporary file that only this user can read. It is deleted with this object, or at exit."""

    def __init__(self, published: Path) -> None:
        try:
            folder = tempfile.mkdtemp(prefix="innshift-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            self.path = shutil.copyfile(published, Path(folder, "copy"))
            upgrade_file(self.path, published)
        except (OSError, duckdb.Error) as error:
            raise WarehouseError(
                f"{published} is from another release, and no temporary copy could be made to read it: "
                f"{error}. `innshift run` upgrades the file itself."
            ) from error


@lru_cache(maxsize=1)
def _upgraded_copy(published: Path, _stamp: tuple[int, int]) -> _UpgradedCopy:
    """One copy serves every page of the dashboard, until the published file changes."""
    return _UpgradedCopy(published)
