"""Days that managers have edited and not yet posted. They go by person and date, so they outlast runs."""

import contextlib
import json
import sqlite3
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from warehouse.rosters.file import transaction


class PersonDate(NamedTuple):
    hotel_id: str  # the person's own
    employee_id: str
    date: date


@dataclass(frozen=True)
class StoredEdit:
    edit_id: int  # shared by the days of one act, such as a swap
    edited_by: str
    content: str | None  # None once it is undone or posted
    posted_then: str | None  # the posted day that it was written over, if there was one


class Edits:
    """The edits as they stand within one transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def latest(self, hotels: Collection[str], since: date) -> dict[PersonDate, StoredEdit]:
        rows = self._connection.execute(
            "SELECT hotel_id, employee_id, date, edit_id, edited_by, content, posted_then FROM edited_days "
            "WHERE hotel_id IN (SELECT value FROM json_each(?)) AND date >= ? ORDER BY edit_id",
            (json.dumps(list(hotels)), since.isoformat()),
        )
        return {
            PersonDate(at, who, date.fromisoformat(day)): StoredEdit(*edit) for at, who, day, *edit in rows
        }

    def add(self, by: str, days: Mapping[PersonDate, tuple[str | None, str | None]]) -> None:
        """One act of editing. Each day has its `content` and its `posted_then`."""
        [(edit_id,)] = self._connection.execute("SELECT coalesce(max(edit_id), 0) + 1 FROM edited_days")
        signed = edit_id, datetime.now(UTC).isoformat(), by
        self._connection.executemany(
            "INSERT INTO edited_days VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            ((*signed, at, who, day.isoformat(), *texts) for (at, who, day), texts in days.items()),
        )


@contextlib.contextmanager
def open_edits(folder: Path, *, writes: bool = False) -> Iterator[Edits]:
    with transaction(folder, writes=writes) as connection:
        yield Edits(connection)
