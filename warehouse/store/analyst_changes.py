"""Keeps what an analyst wrote to a warehouse that a run then replaced, and says where it is.

The replaced file stays as `warehouse.duckdb.before-run-N` for as long as it holds, or may come to hold,
anything that the warehouse lacks. A log that was not replayed stays beside it, under a name that DuckDB
does not look for.
"""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

import duckdb

from warehouse.connection import CATALOG, Connection, attach, identifier
from warehouse.errors import WarehouseError
from warehouse.models import published_views
from warehouse.write_ahead_log import has_writer, log_of

_INFIX = ".before-run-"
_OWN_OBJECTS = f"""
    SELECT schema_name, name, string_agg(definition, ';' ORDER BY definition), bool_or(is_table) FROM (
        SELECT database_name, schema_name, table_name AS name, sql AS definition, true AS is_table
        FROM duckdb_tables()
        UNION ALL SELECT database_name, schema_name, view_name, sql, false
        FROM duckdb_views() WHERE NOT internal
        UNION ALL SELECT database_name, schema_name, function_name, macro_definition, false
        FROM duckdb_functions() WHERE NOT internal
    )
    WHERE database_name = '{CATALOG}' AND schema_name <> 'store' GROUP BY ALL
"""


def files_set_aside(published: Path) -> list[Path]:
    """The replaced warehouses that are still kept. The oldest first."""
    pattern = re.compile(re.escape(published.name + _INFIX) + r"(\d+)")
    found = ((pattern.fullmatch(path.name), path) for path in published.parent.iterdir())
    return [path for _, path in sorted((int(match[1]), path) for match, path in found if match)]


@contextlib.contextmanager
def set_aside(published: Path, run_id: int, is_all_copied: bool, warnings: list[str]) -> Iterator[None]:
    """Keeps the file that is being replaced.

    Around the rename. The old file gets its second name first, so no moment's crash can lose it.
    """
    log, earlier = log_of(published), files_set_aside(published)
    old = published.with_name(f"{published.name}{_INFIX}{run_id}")
    while old.exists():  # a restored backup counts its runs again
        old = old.with_name(f"{old.name}0")
    had_writer = published.exists() and has_writer(published)
    with contextlib.suppress(OSError):  # there is no file yet, or the disk has no hard links
        old.hardlink_to(published)
    is_earlier_log = bool(earlier) and not had_writer
    kept_log = Path(f"{earlier[-1] if is_earlier_log else old}.log-{run_id}")
    if has_log := log.exists():
        log.replace(kept_log)  # left here, any client would replay it onto the new file
    try:
        yield
    except OSError:
        if has_log:
            kept_log.replace(log)
        old.unlink(missing_ok=True)
        raise
    with contextlib.suppress(OSError):  # the run is published, and the next one looks again
        if had_writer or (old.exists() and has_writer(old)):
            fate = f"goes to {old.name}" if old.exists() else "is lost"
            warnings.append(
                f"A program had {published} open for writing. Close it: what it writes from now on {fate}."
            )
        elif is_all_copied:
            old.unlink(missing_ok=True)
        if not is_all_copied:
            places = " and ".join(path.name for path in (old, kept_log) if path.exists())
            fate = f"They are kept in {places}" if places else "They could not be kept"
            warnings.append(f"Another program's changes to {published} are not in this run's file. {fate}.")


def review_files_set_aside(published: Path, draft: Connection) -> list[str]:
    """Deletes those that hold nothing that the draft lacks. Gives a warning for each of the others."""
    warnings = []
    for old in files_set_aside(published):
        try:
            if warning := _review(old, published, draft):
                warnings.append(warning)
        except (OSError, WarehouseError, duckdb.Error) as error:
            warnings.append(f"{old} may hold an analyst's tables, and cannot be checked: {error}")
    return warnings


def _review(old: Path, published: Path, draft: Connection) -> str | None:
    logs = [path for path in old.parent.iterdir() if path.name.startswith(f"{old.name}.log-")]
    if published.exists() and old.samefile(published):  # its run was killed before the rename
        if logs and not log_of(published).exists():
            return f"{logs[0]} holds another program's changes, which are not in the warehouse."
        old.unlink()
        return None
    if has_writer(old):
        return f"A program still has {old} open for writing. What it writes is not in the warehouse."
    with attach(old, read_only=True) as connection:
        theirs = _own_objects(connection)
    if missing := sorted(name for name, _ in theirs.items() - _own_objects(draft).items()):
        return (
            f"{old} holds {', '.join(missing)}, which the warehouse lacks or has otherwise. "
            "Copy what you need, then delete that file."
        )
    # A client that closes in good order writes its log into the file, which is then the newer.
    if unwritten := [log for log in logs if log.stat().st_mtime_ns >= old.stat().st_mtime_ns]:
        return (
            f"{unwritten[-1]} may hold the last changes of a program that did not close the warehouse. "
            f"To see them, rename it to {log_of(old).name} and open {old.name}. Or delete both."
        )
    if log_of(published).exists() and not has_writer(published):
        return None  # the log is likely to be this file's, and is about to be set aside with it
    for path in (*logs, log_of(old), old):
        path.unlink(missing_ok=True)
    return None


def _own_objects(connection: Connection) -> dict[str, object]:
    """The tables, views and macros that users have added, each with what tells one version from another."""
    ours = {(view.schema, view.name) for view in published_views()}
    found: dict[str, object] = {}
    for schema, name, definition, is_table in connection.execute(_OWN_OBJECTS).fetchall():
        if is_table:
            rows = f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {identifier(schema)}.{identifier(name)}"
            found[f"{schema}.{name}"] = (definition, *connection.execute(rows).fetchall())
        elif (schema, name) not in ours:
            found[f"{schema}.{name}"] = definition
    return found
