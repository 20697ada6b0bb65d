"""What a hotel's earlier runs tell tonight's: their dates, the files that they read, and its old ids."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

import polars as pl

from warehouse.connection import Connection
from warehouse.rosters.own_rows import DAYS_WATCHED, SAVES

_OF_HOTEL = "list_contains(?, hotel_id) AND scenario IS NULL"


@dataclass(frozen=True)
class EarlierRuns:
    last_started_at: datetime | None  # of the good ones
    last_as_of: date | None  # the same run's
    first_seen: dict[str, date]
    saves: pl.DataFrame  # recent and coming rows of `recorded_saves`


def read_earlier_runs(connection: Connection, ids: Collection[str], as_of: date) -> EarlierRuns:
    """`ids` are the hotel's own and its former ones."""
    known = [list(ids)]
    query = (
        f"SELECT started_at, as_of FROM store.runs WHERE {_OF_HOTEL} AND status = 'ok' ORDER BY run_id DESC"
    )
    started_at, last_as_of = next(
        connection.sql(f"{query} LIMIT 1", params=known).pl().iter_rows(), (None, None)
    )
    query = "SELECT * FROM store.recorded_saves WHERE list_contains(?, hotel_id) AND date >= ?"
    saves = SAVES.shaped(connection.sql(query, params=[*known, as_of - DAYS_WATCHED]).pl())
    saves = saves.sort("saved_at").unique(SAVES.replaced_by, keep="last")
    return EarlierRuns(started_at, last_as_of, read_first_seen(connection, ids), saves)


def read_first_seen(connection: Connection, ids: Collection[str]) -> dict[str, date]:
    """By the hash of a file's contents, the as-of date of the hotel's first run that read it."""
    query = f"""
        SELECT content, arg_min(as_of, run_id)
        FROM store.runs JOIN store.documents ON digest = input_hashes_digest
        WHERE {_OF_HOTEL} GROUP BY content ORDER BY min(run_id) DESC
    """
    first_seen: dict[str, date] = {}
    for hashes, first in connection.execute(query, [list(ids)]).fetchall():
        first_seen |= dict.fromkeys(json.loads(hashes).values(), first)
    return first_seen


def read_hotels_gone(connection: Connection, listed: Collection[str], hotel_id: str) -> dict[str, set[str]]:
    """The hotels no longer `listed` that were last run before this one first was, with their people."""
    query = """
        SELECT hotel_id, list(DISTINCT employee_id) FROM store.team JOIN (
            SELECT hotel_id, max(result_id) FILTER (status = 'ok') AS result_id FROM store.runs
            WHERE scenario IS NULL AND NOT list_contains($listed, hotel_id) GROUP BY hotel_id
            HAVING max(run_id) < coalesce(
                (SELECT min(run_id) FROM store.runs WHERE hotel_id = $hotel_id AND scenario IS NULL), 1e9
            )
        ) USING (result_id)
        WHERE plan = 'current' GROUP BY hotel_id
    """
    rows = connection.execute(query, {"listed": list(listed), "hotel_id": hotel_id}).fetchall()
    return {gone: set(people) for gone, people in rows}
