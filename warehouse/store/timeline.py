"""Keeps each hotel's roster in force and its boards, which a posting changes between two runs."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import polars as pl
from polars import col

from schemas.results.night import RESULT_TABLES, HotelTimeline
from schemas.results.timeline import ASSUMED, DRAFT, POSTED, TIMELINE, WITHDRAWN, WORKED
from schemas.zones import wall_clock
from warehouse.connection import CATALOG, Connection
from warehouse.portfolio.paths import WAREHOUSE_FILE
from warehouse.rosters.postings import open_postings
from warehouse.store.changes import Changes, write_changes
from warehouse.store.local_times import with_local_times
from warehouse.store.swap import plain_disk_faults, private_copy, swap_in
from warehouse.store.upgrade import next_run_id, open_copy, upgrade
from warehouse.tables import LOCAL_TIME, append

_PERSON_DAY = ["employee_id", "date"]
_PART = pl.int_range(pl.len(), dtype=pl.Int32).over(*_PERSON_DAY, col("source") == ASSUMED).alias("part")
_DAYS_KNOWN = timedelta(days=28)  # by a night, before its planned days and after them


@dataclass(frozen=True)
class StoredBoards:
    """What is stored beside one hotel's boards."""

    hotel_id: str
    pool: str | None
    timezone: str
    run_id: int
    result_id: int
    as_of: date
    days: int
    last_posting: int  # the boards hold every posting up to this one


def list_boards(connection: Connection) -> list[StoredBoards]:
    """Those of the hotels that the latest run had in its settings."""
    query = """
        SELECT hotel_id, pool, timezone, run_id, result_id, as_of, days, last_posting FROM store.boards
        WHERE hotel_id IN (SELECT hotel_id FROM main.hotels) ORDER BY hotel_id
    """
    return [StoredBoards(*row) for row in connection.execute(query).fetchall()]


def read_hosts_and_homes(connection: Connection, after: date) -> list[tuple[str, str]]:
    """The pairs of hotels between which a visit is posted or drafted for a later day."""
    query = f"""
        SELECT DISTINCT hotel_id, home_hotel_id FROM store.timeline
        WHERE date > ? AND home_hotel_id <> hotel_id AND source IN ('{POSTED}', '{DRAFT}')
    """
    return connection.execute(query, [after]).fetchall()


def hotels_behind(connection: Connection, folder: Path) -> list[str]:
    """The hotels for which something has been posted that the warehouse does not show."""
    with open_postings(folder) as postings:
        last = postings.last_by_hotel()
    return [
        each.hotel_id for each in list_boards(connection) if last.get(each.hotel_id, 0) > each.last_posting
    ]


def read_boards(connection: Connection, hotel_id: str) -> bytes:
    [(content,)] = connection.execute(
        "SELECT content FROM store.boards WHERE hotel_id = ?", [hotel_id]
    ).fetchall()
    return bytes(content)


def write_timeline(connection: Connection, stored: StoredBoards, timeline: HotelTimeline) -> None:
    old = read_stored_days(connection, stored.hotel_id, stored.as_of)
    replace_timeline(changes := Changes(), old, stored, timeline)
    write_changes(connection, [changes])


def replace_timeline(
    changes: Changes, old: pl.DataFrame, stored: StoredBoards, timeline: HotelTimeline
) -> None:
    """Replaces the hotel's boards, and the `old` days of its people that they speak for."""
    hotel, since = stored.hotel_id, stored.as_of - _DAYS_KNOWN
    rows = _merged(old, timeline.days.sort("starts_at", maintain_order=True).with_columns(_PART), stored)
    clocks = {f"{edge}_local": wall_clock(rows[f"{edge}_at"], stored.timezone) for edge in ("starts", "ends")}
    changes.delete("timeline", {"home_hotel_id": hotel, "date": since}, date=">")
    changes.add("timeline", rows.with_columns(**clocks).cast(dict.fromkeys(clocks, LOCAL_TIME)))
    changes.delete("boards", {"hotel_id": hotel})
    boards = {**vars(stored), "content": timeline.boards, "updated_at": datetime.now(UTC)}
    changes.add("boards", pl.DataFrame([boards]))


def read_stored_days(connection: Connection, hotel_id: str, as_of: date) -> pl.DataFrame:
    """Its people's days. With none yet, the proposals that an earlier release's calendars may be showing."""
    known, schema = [hotel_id, as_of - _DAYS_KNOWN], TIMELINE.schema
    if connection.execute("SELECT 1 FROM store.boards WHERE hotel_id = ?", known[:1]).fetchall():
        query = f"SELECT {', '.join(schema)}, part FROM store.timeline WHERE home_hotel_id = ? AND date > ?"
        days: pl.DataFrame = connection.sql(query, params=known).pl()
        return days.cast(schema)
    query = f"""
        SELECT * EXCLUDE (as_of, result_id, plan, home_hotel_id), $1 AS home_hotel_id, '{DRAFT}' AS source
        FROM store.proposals
        WHERE coalesce(home_hotel_id, hotel_id) = $1 AND date > $2 AND shift IS NOT NULL
        QUALIFY rank() OVER (PARTITION BY employee_id, date ORDER BY result_id DESC) = 1
        ORDER BY starts_at
    """
    rows = connection.sql(query, params=[hotel_id, as_of]).pl()
    return TIMELINE.shaped(pl.concat([TIMELINE.frame(), rows], how="diagonal_relaxed")).with_columns(_PART)


def _merged(old: pl.DataFrame, new: pl.DataFrame, stored: StoredBoards) -> pl.DataFrame:
    """The new rows, with those of the old that the boards know nothing of, and the shifts withdrawn."""
    source, day, last = col("source"), col("date"), stored.as_of + timedelta(days=stored.days)
    # A run for an earlier date unmakes no fact, and a leaver keeps their past.
    facts = old.filter(source == WORKED, day > stored.as_of + timedelta(days=1))
    new = new.join(facts, on=_PERSON_DAY, how="anti")
    unspoken = old.join(pl.concat([new, facts]), on=_PERSON_DAY, how="anti")
    has_left = ~col("employee_id").is_in(new["employee_id"].implode())
    is_kept = (day <= stored.as_of) & has_left & source.is_in([WORKED, POSTED])
    is_kept |= ((day > last) & (source != POSTED)) | (day > last + _DAYS_KNOWN)
    rows = pl.concat([new, facts, unspoken.filter(is_kept, source != ASSUMED)])
    is_shown = col("shift").is_not_null() & (source != ASSUMED)
    gone = old.filter(is_shown, day > stored.as_of).join(
        rows.filter(is_shown), on=[*_PERSON_DAY, "part"], how="anti"
    )
    return pl.concat([rows, gone.with_columns(source=pl.lit(WITHDRAWN))])


def write_standby(connection: Connection, stored: StoredBoards, rows: pl.DataFrame) -> None:
    connection.execute("DELETE FROM store.standby WHERE result_id = ?", [stored.result_id])
    rows = with_local_times("standby", RESULT_TABLES["standby"].shaped(rows), stored.timezone)
    append(connection, "standby", rows, result_id=stored.result_id)


def copy_postings(connection: Connection, folder: Path) -> None:
    """Brings the list of who posted what, and when, into the warehouse."""
    with open_postings(folder) as postings:
        log = postings.log()
    connection.execute("DELETE FROM store.postings")
    append(connection, "postings", log)


@contextlib.contextmanager
def amending(folder: Path, wait_seconds: float, warnings: list[str]) -> Iterator[Connection]:
    """A copy of the warehouse, which takes its place when the block ends. It records no run."""
    published = (folder / WAREHOUSE_FILE).resolve()
    with plain_disk_faults(published), private_copy(published, wait_seconds) as copy:
        with open_copy(copy.path, published) as connection:
            upgrade(connection, published)
            yield connection
            copy_postings(connection, folder)
            run_id = next_run_id(connection)
            connection.execute(f"CHECKPOINT {CATALOG}")
        warnings += swap_in(copy, run_id)
