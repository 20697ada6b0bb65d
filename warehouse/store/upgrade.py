"""Gives a copy of the warehouse today's format, tables and views."""

import contextlib
import hashlib
from functools import cache
from pathlib import Path

from warehouse.connection import CATALOG, Connection, attach
from warehouse.errors import WarehouseError
from warehouse.migrations import migrate, newest_format, stored_format
from warehouse.models import create_views, published_views
from warehouse.store.local_times import add_local_times
from warehouse.store.swap import plain_disk_faults, private_copy, swap_in
from warehouse.tables import add_missing_columns, stored_columns, stored_tables
from warehouse.write_ahead_log import away_from_log

WRITER_LIMITS = {"memory_limit": "256MB", "threads": 2}


def open_copy(path: Path, published: Path) -> Connection:
    """A connection that writes to the copy at `path`. Its errors name the published file."""
    spill = str(path.with_name("spill"))
    connection = attach(path, read_only=False, shown_as=published, temp_directory=spill, **WRITER_LIMITS)
    connection.execute("PRAGMA disable_checkpoint_on_shutdown")  # a discarded draft is not worth one
    connection.execute("SET allocator_bulk_deallocation_flush_threshold = '1MB'")  # or 512 MB stay taken
    return connection


def upgrade(connection: Connection, published: Path) -> None:
    """Runs the migration steps that the copy lacks, adds new tables and columns, and remakes the views."""
    migrate(connection, published)
    if not has_todays_definitions(connection):
        add_local_times(connection, stored_columns(connection))
        connection.begin()
        add_missing_columns(connection)
        create_views(connection, published_views())
        connection.execute("UPDATE store.format SET definitions = ?", [_definitions()])
        connection.commit()


def upgrade_file(path: Path, published: Path) -> None:
    """Upgrades the copy at `path`, and leaves it closed and whole on the disk."""
    with open_copy(path, published) as connection:
        upgrade(connection, published)
        connection.execute(f"CHECKPOINT {CATALOG}")


def migrate_published(published: Path) -> None:
    """Replaces the warehouse with an upgraded copy, and records no run. It does not wait for the lock."""
    with plain_disk_faults(published), private_copy(published, wait_seconds=0) as copy:
        upgrade_file(copy.path, published)
        with attach(copy.path, read_only=True) as connection:
            run_id = next_run_id(connection)
        # If an analyst wrote meanwhile, their file is set aside, and the next run says so.
        swap_in(copy, run_id)


def next_run_id(connection: Connection) -> int:
    return int(
        connection.execute("SELECT coalesce(max(run_id), 0) + 1 FROM store.publications").fetchall()[0][0]
    )


def has_older_format(published: Path) -> bool:
    """False too for a file that is missing, empty or unreadable."""
    with (
        contextlib.suppress(OSError, WarehouseError),
        away_from_log(published) as file,
        attach(file, read_only=True) as connection,
    ):
        return 0 < stored_format(connection, published) < newest_format()
    return False


def has_todays_definitions(connection: Connection) -> bool:
    return connection.execute("SELECT definitions FROM store.format").fetchall() == [(_definitions(),)]


@cache
def _definitions() -> str:
    return hashlib.sha256(repr((stored_tables(), published_views())).encode()).hexdigest()
