"""The next version of the warehouse, which nobody sees until it is published."""

import contextlib
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from uuid import uuid4

import duckdb
import polars as pl

from schemas.settings.portfolio import Settings
from warehouse.connection import CATALOG, Connection, attach, identifier
from warehouse.errors import WarehouseBusyError
from warehouse.migrations import stored_format
from warehouse.portfolio.paths import WAREHOUSE_FILE
from warehouse.store.analyst_changes import review_files_set_aside
from warehouse.store.changes import Changes, write_changes
from warehouse.store.retention import drop_old_detail
from warehouse.store.runs import Entry, HotelRun, add_studies, entry_of, read_hotel_state, store_entries
from warehouse.store.swap import Copy, plain_disk_faults, private_copy, swap_in
from warehouse.store.timeline import copy_postings
from warehouse.store.upgrade import WRITER_LIMITS, has_older_format, next_run_id, open_copy, upgrade
from warehouse.tables import append, append_row, stored_columns

_MIGRATION_WAIT_SECONDS = 300
_MEMORY_BETWEEN_BATCHES = "16MB"
_ORDINARY_BATCH_BYTES, _BESIDE_WORKERS = 48_000_000, {"memory_limit": "128MB", "threads": 1}
# A checkpoint compresses the end of every table anew, for a second or more. DuckDB would make one a batch.
HOTELS_A_CHECKPOINT = 100
_VIEWS = "SELECT schema_name, view_name FROM duckdb_views() WHERE database_name = ? AND NOT internal"
_STANDING_RUNS = """
    UPDATE store.members SET last_run_id = standing.last_run_id, good_run_id = standing.good_run_id
    FROM (
        SELECT hotel_id, max(run_id) AS last_run_id, max(run_id) FILTER (status = 'ok') AS good_run_id
        FROM store.runs WHERE scenario IS NOT DISTINCT FROM $scenario GROUP BY hotel_id
    ) AS standing
    WHERE members.run_id = $run_id AND members.hotel_id = standing.hotel_id
"""


class Draft:
    """Takes hotels in batches, from one thread at a time. A batch that cannot be added leaves no trace."""

    def __init__(
        self, connection: Connection, copy: Copy, settings: Settings, folder: Path, unlock: Callable[[], None]
    ) -> None:
        self._folder, self.unlock = folder, unlock  # lets other writers in, once the draft is published
        self.connection, self._copy, self._published = connection, copy, copy.published
        self._settings = settings
        self._added: set[str] = set()
        self._unwritten = 0
        self._snapshot = copy.path.with_name("snapshot")
        self.run_id = next_run_id(connection)

    def snapshot(self) -> Path:
        """A file with the draft as it is now, for other processes to read with `open_snapshot`.

        The published file will not do: it may have an older format, and an analyst may lock it.
        """
        with plain_disk_faults(self._published):
            self.connection.execute(f"CHECKPOINT {CATALOG}")
            self.connection.close()  # Windows cannot copy an open one
            shutil.copyfile(self._copy.path, self._snapshot)
            with open_copy(self._snapshot, self._published) as snapshot:
                # Workers read only the store, and the views would double each hotel's time to open it.
                for schema, view in snapshot.execute(_VIEWS, [CATALOG]).fetchall():
                    snapshot.execute(f"DROP VIEW {identifier(schema)}.{identifier(view)}")
            self.connection = open_copy(self._copy.path, self._published)
        return self._snapshot

    def add(self, *runs: HotelRun) -> None:
        """Makes the runs ready in this process, and stores them."""
        settings, entries = self._settings, []
        for run in runs:
            hotel, pool = settings.hotels[run.hotel_id], settings.pool_of(run.hotel_id)
            state = read_hotel_state(self.connection, run.hotel_id, run.as_of, settings.scenario)
            entries.append(entry_of(run, state, hotel, pool, settings.scenario))
        self.store(entries)

    def store(self, entries: Sequence[Entry]) -> None:
        hotels = {entry.run.hotel_id for entry in entries}
        if twice := hotels & self._added:
            raise ValueError(f"{min(twice)} is already in this run.")
        is_ordinary = sum(entry.changes.size_bytes for entry in entries) <= _ORDINARY_BATCH_BYTES
        limits = _BESIDE_WORKERS if is_ordinary else WRITER_LIMITS
        with plain_disk_faults(self._published):
            _start_afresh(self.connection, limits)
        with self._transaction() as connection:
            connection.execute("SET checkpoint_threshold = '1TB'")
            store_entries(connection, self.run_id, entries, self._settings)
        self._added |= hotels
        self._unwritten += sum(bool(entry.changes.added) for entry in entries)
        with plain_disk_faults(self._published):
            if self._unwritten >= HOTELS_A_CHECKPOINT:
                _start_afresh(self.connection, limits)
                self.connection.execute(f"CHECKPOINT {CATALOG}")
                self._unwritten = 0
            _start_afresh(self.connection, WRITER_LIMITS)

    def add_studies(self, hotel_id: str, tables: Mapping[str, pl.DataFrame]) -> None:
        """Each of these `STUDY_TABLES` takes the place of the hotel's last."""
        hotel, changes = self._settings.hotels[hotel_id], Changes()
        add_studies(changes, hotel_id, hotel, self._settings.scenario, tables)
        with self._transaction() as connection:
            write_changes(connection, [changes], [{"run_id": self.run_id}], stored_columns(connection))

    def publish(self) -> list[str]:
        """Puts the draft in the warehouse's place, all at once. The draft cannot be used afterwards.

        Gives what the user must be told about the file, such as an analyst's tables that it lacks.
        """
        with contextlib.suppress(OSError):
            self._snapshot.unlink()
        with self._transaction() as connection:
            _record_publication(connection, self.run_id, self._settings)
            copy_postings(connection, self._folder)
            if self._added:
                drop_old_detail(connection, self._settings)
        with plain_disk_faults(self._published):
            warnings = review_files_set_aside(self._published, self.connection)
            # Closing would checkpoint too, but would say nothing if the disk were full.
            self.connection.execute(f"CHECKPOINT {CATALOG}")
            self.connection.close()
            return warnings + swap_in(self._copy, self.run_id)

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with plain_disk_faults(self._published):
            self.connection.begin()
            try:
                yield self.connection
            except BaseException:
                with contextlib.suppress(duckdb.Error):
                    self.connection.rollback()
                raise
            self.connection.commit()


@contextlib.contextmanager
def open_draft(folder: Path, settings: Settings, wait_seconds: float = 0) -> Iterator[Draft]:
    """A draft, under the writer's lock. Leaving the block without `publish` discards it."""
    published = (folder / WAREHOUSE_FILE).resolve()
    with contextlib.ExitStack() as cleanup:
        with plain_disk_faults(published):
            try:
                copy = cleanup.enter_context(private_copy(published, wait_seconds))
            except WarehouseBusyError:
                # A reader may hold the lock to migrate the file, which must not cost a night.
                longer = _MIGRATION_WAIT_SECONDS if has_older_format(published) else 0
                copy = cleanup.enter_context(private_copy(published, longer))
            connection = cleanup.enter_context(open_copy(copy.path, published))
            if not stored_format(connection, published):
                # An analyst who connects before the first run leaves an empty file that 1.x cannot read.
                connection.close()
                copy = replace(copy, path=copy.path.with_name("fresh"))
                connection = cleanup.enter_context(open_copy(copy.path, published))
            upgrade(connection, published)
            draft = Draft(connection, copy, settings, folder, cleanup.close)
            cleanup.callback(lambda: draft.connection.close())
        yield draft


def open_snapshot(path: Path) -> Connection:
    """Reads what `Draft.snapshot` gave, on one core."""
    spill = str(path.with_name(f"spill-{uuid4().hex}"))
    return attach(
        path, read_only=True, temp_directory=spill, memory_limit=WRITER_LIMITS["memory_limit"], threads=1
    )


def _start_afresh(connection: Connection, limits: Mapping[str, object]) -> None:
    """Frees DuckDB's cache, which would keep all that it has met, and sets these limits."""
    with contextlib.suppress(duckdb.OutOfMemoryException):
        connection.execute("SET memory_limit = ?", [_MEMORY_BETWEEN_BATCHES])
    for name, value in limits.items():
        connection.execute(f"SET {name} = ?", [value])


def _record_publication(connection: Connection, run_id: int, settings: Settings) -> None:
    keys = {"run_id": run_id, "scenario": settings.scenario}
    append_row(connection, "publications", published_at=datetime.now(UTC), currency=settings.currency, **keys)
    for currency in {settings.currency, *settings.exchange_rates}:
        rate = f"{settings.exchange_rate(currency):.12f}"
        append_row(connection, "exchange_rates", run_id=run_id, currency=currency, rate=rate)
    members = [
        (hotel_id, hotel.name, hotel.rooms, hotel.timezone, hotel.currency, hotel.synthetic)
        for hotel_id, hotel in settings.hotels.items()
    ]
    columns = ["hotel_id", "name", "rooms", "timezone", "currency", "is_synthetic"]
    frame = pl.DataFrame(members, columns, schema_overrides={"name": pl.String}, orient="row")
    append(connection, "members", frame, run_id=run_id)
    connection.execute(_STANDING_RUNS, keys)
