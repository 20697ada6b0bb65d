"""The next version of the warehouse, which nobody sees until it is published."""

import contextlib
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import duckdb
import polars as pl

from schemas.inputs import HotelInputs
from schemas.results.studies import STUDY_TABLES
from schemas.settings.portfolio import Settings
from warehouse.connection import CATALOG, Connection
from warehouse.errors import WarehouseBusyError
from warehouse.gate import Accepted
from warehouse.migrations import stored_format
from warehouse.portfolio.paths import WAREHOUSE_FILE
from warehouse.store.analyst_changes import review_files_set_aside
from warehouse.store.earlier_runs import EarlierRuns, read_earlier_runs, read_hotels_gone
from warehouse.store.inputs import read_accepted
from warehouse.store.last_plan import is_plan_newer_than_run, read_last_plan
from warehouse.store.last_posts import read_last_posts
from warehouse.store.proposals import read_proposals
from warehouse.store.records import read_recorded_hours
from warehouse.store.retention import drop_old_detail
from warehouse.store.runs import HotelRun, latest_good_run, record_run
from warehouse.store.swap import Copy, plain_disk_faults, private_copy, swap_in
from warehouse.store.timeline import copy_postings, read_hosts_and_homes
from warehouse.store.upgrade import WRITER_LIMITS, has_older_format, next_run_id, open_copy, upgrade
from warehouse.tables import append, append_row, conformed

_MIGRATION_WAIT_SECONDS = 300
_HOTELS_CACHED, _MEMORY_BETWEEN_HOTELS = 10, "48MB"
_STANDING_RUNS = """
    UPDATE store.members SET last_run_id = standing.last_run_id, good_run_id = standing.good_run_id
    FROM (
        SELECT hotel_id, max(run_id) AS last_run_id, max(run_id) FILTER (status = 'ok') AS good_run_id
        FROM store.runs WHERE scenario IS NOT DISTINCT FROM $scenario GROUP BY hotel_id
    ) AS standing
    WHERE members.run_id = $run_id AND members.hotel_id = standing.hotel_id
"""


class Draft:
    """Takes hotels one at a time, from any thread. A hotel that cannot be added leaves no trace."""

    def __init__(
        self, connection: Connection, copy: Copy, settings: Settings, folder: Path, unlock: Callable[[], None]
    ) -> None:
        self._folder, self.unlock = folder, unlock  # lets other writers in, once the draft is published
        self._connection, self._copy, self._published = connection, copy, copy.published
        self._settings = settings
        self._turn = threading.Lock()
        self._added: set[str] = set()
        self.run_id = next_run_id(connection)

    def fingerprint(self, hotel_id: str) -> str | None:
        """The fingerprint of the hotel's latest good run, under the same scenario if there is one.

        None if `innshift size` has made a plan since, whose team that run has not rostered.
        """
        with self._transaction() as connection:
            run = latest_good_run(connection, hotel_id, self._settings.scenario)
            is_stale = is_plan_newer_than_run(connection, hotel_id, self._settings.scenario)
        return run["fingerprint"] if run and not is_stale else None

    def proposals(self, ids: Collection[str], as_of: date) -> pl.DataFrame:
        """What earlier runs proposed for the hotel with these ids. A day off is a row with no shift."""
        with self._transaction() as connection:
            return read_proposals(connection, ids, as_of)

    def earlier_runs(self, ids: Collection[str], as_of: date) -> EarlierRuns:
        with self._transaction() as connection:
            return read_earlier_runs(connection, ids, as_of)

    def hotels_gone(self, hotel_id: str) -> dict[str, set[str]]:
        """The hotels that left the settings before this one came, with their people."""
        with self._transaction() as connection:
            return read_hotels_gone(connection, self._settings.hotels, hotel_id)

    def hosts_and_homes(self, after: date) -> list[tuple[str, str]]:
        """The pairs of hotels between which a visit is posted or drafted for a later day."""
        with self._transaction() as connection:
            return read_hosts_and_homes(connection, after)

    def last_posts(self, hotel_id: str, as_of: date) -> pl.DataFrame | None:
        """The shifts of the posts that an earlier night sized."""
        with self._transaction() as connection:
            return read_last_posts(connection, hotel_id, as_of)

    def accepted(self, hotel_id: str, as_of: date, inputs: HotelInputs) -> Accepted | None:
        """What the gate holds `inputs` against."""
        with self._transaction() as connection:
            return read_accepted(connection, hotel_id, as_of, inputs)

    def last_plan(self, hotel_id: str) -> dict[str, pl.DataFrame] | None:
        """The standing workforce plan, and its team."""
        with self._transaction() as connection:
            return read_last_plan(connection, hotel_id, self._settings.scenario)

    def recorded_hours(self, hotel_id: str, as_of: date) -> pl.DataFrame:
        """The hours that earlier runs stored, up to this as-of date."""
        with self._transaction() as connection:
            return read_recorded_hours(connection, hotel_id, as_of)

    def add(self, run: HotelRun) -> None:
        with self._transaction() as connection:
            if run.hotel_id in self._added:
                raise ValueError(f"{run.hotel_id} is already in this run.")
            record_run(connection, self.run_id, run, self._settings)
            if run.result and run.error is None:
                self._store_studies(connection, run.hotel_id, run.result.year_plan)
            self._added.add(run.hotel_id)
            is_due = len(self._added) % _HOTELS_CACHED == 0
        if is_due:
            with self._turn, plain_disk_faults(self._published):
                _drop_cached_blocks(self._connection)

    def add_studies(self, hotel_id: str, tables: Mapping[str, pl.DataFrame]) -> None:
        """Each of these `STUDY_TABLES` takes the place of the hotel's last."""
        with self._transaction() as connection:
            self._store_studies(connection, hotel_id, tables)

    def _store_studies(
        self, connection: Connection, hotel_id: str, tables: Mapping[str, pl.DataFrame]
    ) -> None:
        hotel = self._settings.hotels[hotel_id]
        keys = {"run_id": self.run_id, "hotel_id": hotel_id}
        labels = {"scenario": self._settings.scenario, "currency": hotel.currency}
        for name, frame in tables.items():
            append(connection, name, conformed(frame, STUDY_TABLES[name].schema), **keys)
            append_row(connection, "studies", table_name=name, is_synthetic=hotel.synthetic, **keys, **labels)

    def publish(self) -> list[str]:
        """Puts the draft in the warehouse's place, all at once. The draft cannot be used afterwards.

        Gives what the user must be told about the file, such as an analyst's tables that it lacks.
        """
        with self._transaction() as connection:
            _record_publication(connection, self.run_id, self._settings)
            copy_postings(connection, self._folder)
            if self._added:
                drop_old_detail(connection, self._settings)
        with self._turn, plain_disk_faults(self._published):
            warnings = review_files_set_aside(self._published, self._connection)
            # Closing would checkpoint too, but would say nothing if the disk were full.
            self._connection.execute(f"CHECKPOINT {CATALOG}")
            self._connection.close()
            return warnings + swap_in(self._copy, self.run_id)

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with self._turn, plain_disk_faults(self._published):
            self._connection.begin()
            try:
                yield self._connection
            except BaseException:
                with contextlib.suppress(duckdb.Error):
                    self._connection.rollback()
                raise
            self._connection.commit()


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
        yield draft


def _drop_cached_blocks(connection: Connection) -> None:
    """Frees DuckDB's cache. It would keep all that it has written, up to a limit meant for a huge hotel."""
    with contextlib.suppress(duckdb.OutOfMemoryException):
        connection.execute("SET memory_limit = ?", [_MEMORY_BETWEEN_HOTELS])
    connection.execute("SET memory_limit = ?", [WRITER_LIMITS["memory_limit"]])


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
