"""Keeps each hotel's input as it was last accepted: for analysts, and for the gate to compare with.

Rows carry the `result_id` of the run that stored them, unless they are older than that column. By it DuckDB
goes straight to them, where by `hotel_id` it would read the bookings of every hotel.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from schemas.inputs import INPUT_COLUMNS, NEVER_STORED, HotelInputs
from warehouse.connection import Connection
from warehouse.gate.loss import REMEMBERED_DAYS, Accepted
from warehouse.store.changes import Changes
from warehouse.tables import FURTHER_COLUMNS

_LAST_GOOD_NIGHT = """
    SELECT as_of FROM store.runs WHERE hotel_id = ? AND scenario IS NULL AND status = 'ok'
    ORDER BY run_id DESC LIMIT 1
"""


@dataclass(frozen=True)
class Load:
    """One kind of a hotel's input, as it is stored."""

    digest: str
    as_of: date | None
    keys: dict[str, object]  # of its rows


def read_loads(connection: Connection, hotel_id: str) -> dict[str, Load]:
    query = "SELECT kind, digest, as_of, result_id FROM store.loads WHERE hotel_id = ? ORDER BY kind"
    return {
        kind: Load(digest, as_of, {"hotel_id": hotel_id} | ({"result_id": result} if result else {}))
        for kind, digest, as_of, result in connection.execute(query, [hotel_id]).fetchall()
    }


def load_inputs(
    changes: Changes, stored: Mapping[str, Load], hotel_id: str, as_of: date, inputs: HotelInputs
) -> None:
    """Replaces the tables whose rows differ from those stored, and leaves the others alone."""
    for kind in INPUT_COLUMNS:
        frame = _storable(kind, getattr(inputs, kind))
        if (digest := _digest(frame)) == (stored[kind].digest if kind in stored else None):
            continue
        if kind in stored:
            changes.delete(f"input_{kind}", stored[kind].keys)
            changes.delete("loads", {"hotel_id": hotel_id, "kind": kind})
        if frame is not None:
            changes.add(f"input_{kind}", frame, hotel_id=hotel_id)
            changes.add(
                "loads", pl.DataFrame({"kind": kind, "digest": digest}), hotel_id=hotel_id, as_of=as_of
            )


def record_losses(changes: Changes, hotel_id: str, as_of: date, losses: Mapping[str, float]) -> None:
    """Adds what the gate let through tonight, and forgets what is too old to count."""
    if losses:
        forgotten = as_of - timedelta(days=REMEMBERED_DAYS)
        changes.delete("losses", {"hotel_id": hotel_id, "as_of": forgotten}, as_of="<=")
        rows = pl.DataFrame({"what": list(losses), "lost": list(map(float, losses.values()))})
        changes.add("losses", rows, hotel_id=hotel_id, as_of=as_of)


def read_accepted(connection: Connection, hotel_id: str, as_of: date, inputs: HotelInputs) -> Accepted | None:
    """What `inputs` are to be held against; None before the hotel's first good night."""
    if not (night := connection.execute(_LAST_GOOD_NIGHT, [hotel_id]).fetchone()):
        return None
    loads, tables = read_loads(connection, hotel_id), {}
    for kind, load in loads.items():
        if load.digest != _digest(_storable(kind, getattr(inputs, kind))):
            own = " AND ".join(f"{name} = ${name}" for name in load.keys)
            tables[kind] = connection.sql(f"FROM store.input_{kind} WHERE {own}", params=load.keys).pl()
    query = "SELECT what, sum(lost) FROM store.losses WHERE hotel_id = ? AND as_of > ? GROUP BY what"
    losses = connection.execute(query, [hotel_id, as_of - timedelta(days=REMEMBERED_DAYS)]).fetchall()
    return Accepted(
        night[0], {kind: load.as_of or night[0] for kind, load in loads.items()}, tables, dict(losses)
    )


def _digest(frame: pl.DataFrame | None) -> str | None:
    # A Polars release may hash differently, which only costs one needless reload.
    return None if frame is None else f"{frame.height}:{frame.hash_rows().sum():x}"


def _storable(kind: str, frame: pl.DataFrame | None) -> pl.DataFrame | None:
    if frame is None or frame.is_empty():
        return None
    frame = frame.drop(NEVER_STORED, strict=False)
    known = [name for name in frame.columns if name in INPUT_COLUMNS[kind]]
    if kind in FURTHER_COLUMNS and len(known) < frame.width:
        further = pl.struct(pl.exclude(known)).struct.json_encode()
        return frame.select(*known, further.alias(FURTHER_COLUMNS[kind][0]))
    return frame.select(known)
