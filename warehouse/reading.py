"""Reads what is published."""

import tempfile
from pathlib import Path
from uuid import uuid4

from warehouse.connection import Connection, attach
from warehouse.errors import NoWarehouseError
from warehouse.migrations import steps, stored_format
from warehouse.older_format import overlay_views
from warehouse.portfolio.paths import WAREHOUSE_FILE
from warehouse.write_ahead_log import away_from_log

__all__ = ["NoWarehouseError", "open_published"]


def open_published(folder: Path) -> Connection:
    """A read-only connection to the warehouse as it is now. It never holds up a run, nor sees a later one."""
    path = folder / WAREHOUSE_FILE
    if path.exists() and path.stat().st_size:
        # DuckDB would otherwise spill a large query into the working directory.
        spill = Path(tempfile.gettempdir()) / f"innshift-{uuid4().hex}"
        with away_from_log(path) as file:
            connection = attach(file, read_only=True, shown_as=path, temp_directory=str(spill))
        try:
            if version := stored_format(connection, path):
                if version < len(steps()):
                    overlay_views(connection)
                return connection
        except BaseException:
            connection.close()
            raise
        connection.close()
    raise NoWarehouseError(f"Nothing is published in {folder} yet. `innshift run` makes the first plan.")
