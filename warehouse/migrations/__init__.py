"""The stored format's version, and the steps from each version to the next.

`NNN_name.sql` takes a warehouse from format NNN − 1 to NNN; a new warehouse is format 0. A released
step is never edited. A new column or table in `schemas/` needs no step, since the writer adds it.
Renaming, retyping or removing one does.
"""

from importlib.resources import files
from pathlib import Path

import duckdb

from warehouse.connection import CATALOG, Connection
from warehouse.errors import WarehouseError


def steps() -> list[str]:
    scripts = [script for script in files(__name__).iterdir() if script.name.endswith(".sql")]
    return [script.read_text("utf-8") for script in sorted(scripts, key=lambda script: script.name)]


def newest_format() -> int:
    return len(steps())


def stored_format(connection: Connection, path: Path) -> int:
    """The file's format, or 0 if it is empty. Refuses a newer one, and a database that is no warehouse."""
    query = "SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = ?"
    views = "SELECT 1 FROM duckdb_views() WHERE database_name = ? AND NOT internal"
    tables = connection.execute(query, [CATALOG]).fetchall()
    if not tables and not connection.execute(views, [CATALOG]).fetchall():
        return 0
    if ("store", "format") not in tables:
        raise WarehouseError(f"{path} is not an innshift warehouse, and is left as it is. Move it away.")
    ((version,),) = connection.execute("SELECT coalesce(max(version), 0) FROM store.format").fetchall()
    if version > (newest := newest_format()):
        raise WarehouseError(
            f"{path} has format {version}, from a newer innshift; this one knows formats up to {newest}. "
            "The file is left as it is. Upgrade innshift."
        )
    return int(version)


def migrate(connection: Connection, path: Path) -> None:
    """Brings a draft of the warehouse at `path` to the newest format."""
    stored = stored_format(connection, path)
    for version, step in enumerate(steps()[stored:], start=stored + 1):
        try:
            connection.execute(step)
        except duckdb.Error as error:
            raise WarehouseError(
                f"{path} could not be brought to format {version}, and is left as it is: {error}"
            ) from error
        connection.execute("UPDATE store.format SET version = ?, definitions = NULL", [version])
