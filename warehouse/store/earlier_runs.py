"""What a hotel's earlier runs tell tonight's: their dates, the files that they read, and its old ids."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

import polars as pl

from warehouse.connection import Connection, among
from warehouse.rosters.own_rows import DAYS_WATCHED, SAVES

# The error of a hotel that a run had no time for. Later runs know it by these words.
NOT_REACHED = "The deadline came before it was planned."


@dataclass(frozen=True)
class EarlierRuns:
    last_started_at: datetime | None  # of the good ones
    last_as_of: date | None  # the same run's
    first_seen: dict[str, date]
    saves: pl.DataFrame  # recent and coming rows of `recorded_saves`


def read_earlier_runs(connection: Connection, ids: Collection[str], as_of: date) -> EarlierRuns:
    """`ids` are the hotel's own and its former ones."""
    query = f"""
        SELECT started_at, as_of FROM store.runs
        WHERE hotel_id {among(ids)} AND scenario IS NULL AND status = 'ok' ORDER BY run_id DESC LIMIT 1
    """
    started_at, last_as_of = next(connection.sql(query).pl().iter_rows(), (None, None))
    query = f"SELECT * FROM store.recorded_saves WHERE hotel_id {among(ids)} AND date >= ?"
    saves = SAVES.shaped(connection.sql(query, params=[as_of - DAYS_WATCHED]).pl())
    saves = saves.sort("saved_at").unique(SAVES.replaced_by, keep="last")
    return EarlierRuns(started_at, last_as_of, read_first_seen(connection, ids), saves)


def read_first_seen(connection: Connection, ids: Collection[str]) -> dict[str, date]:
    """By the hash of a file's contents, the as-of date of the hotel's first run that read it."""
    query = f"""
        SELECT content, arg_min(as_of, run_id)
        FROM store.runs JOIN store.documents ON digest = input_hashes_digest
        WHERE hotel_id {among(ids)} AND scenario IS NULL GROUP BY content ORDER BY min(run_id) DESC
    """
    first_seen: dict[str, date] = {}
    for hashes, first in connection.execute(query).fetchall():
        first_seen |= dict.fromkeys(json.loads(hashes).values(), first)
    return first_seen


def read_unlisted(connection: Connection, listed: Collection[str]) -> list[str]:
    """The hotels that have had a run, and are not among these."""
    known = connection.execute("SELECT DISTINCT hotel_id FROM store.runs").fetchall()
    return [hotel_id for (hotel_id,) in known if hotel_id not in listed]


def read_hotels_gone(connection: Connection, unlisted: Collection[str], hotel_id: str) -> dict[str, set[str]]:
    """Those of the `unlisted` hotels that were last run before this one first was, with their people."""
    if not unlisted:
        return {}
    query = f"""
        SELECT hotel_id, list(DISTINCT employee_id) FROM store.team JOIN (
            SELECT hotel_id, max(result_id) FILTER (status = 'ok') AS result_id FROM store.runs
            WHERE scenario IS NULL AND hotel_id {among(unlisted)} GROUP BY hotel_id
            HAVING max(run_id) < coalesce(
                (SELECT min(run_id) FROM store.runs WHERE hotel_id = ? AND scenario IS NULL), 1e9
            )
        ) USING (result_id)
        WHERE plan = 'current' GROUP BY hotel_id
    """
    rows = connection.execute(query, [hotel_id]).fetchall()
    return {gone: set(people) for gone, people in rows}


def read_waiting(connection: Connection, scenario: str | None) -> dict[str, int]:
    """The hotels that their last run did not reach, each with the last run that did, or 0."""
    query = """
        SELECT hotel_id, coalesce(max(run_id) FILTER (error IS DISTINCT FROM ?), 0) AS reached FROM store.runs
        WHERE scenario IS NOT DISTINCT FROM ? GROUP BY hotel_id HAVING reached < max(run_id)
    """
    return dict(connection.execute(query, [NOT_REACHED, scenario]).fetchall())
