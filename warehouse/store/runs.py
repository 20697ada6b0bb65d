"""Records one hotel's night."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import cache
from importlib.metadata import version
from typing import Any

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES, TEXT, WHOLE, HotelResult
from schemas.settings.portfolio import Settings
from warehouse.connection import Connection
from warehouse.gate import Verdict
from warehouse.store.inputs import load_inputs, record_losses
from warehouse.store.local_times import with_local_times
from warehouse.store.proposals import proposal_rows
from warehouse.store.records import update_record
from warehouse.store.timeline import StoredBoards, write_timeline
from warehouse.tables import append, append_row, conformed

_ISSUE_COLUMNS = {
    **dict.fromkeys(("severity", "file", "column", "value", "problem", "advice"), TEXT),
    "row": WHOLE,
}
_CARRIED_OVER = ("result_id", "occupied_rooms", "fingerprint", "input_hashes_digest")


@dataclass(frozen=True)
class HotelRun:
    """With an `error` it failed, and with a `result` it was planned. With neither, nothing has changed
    since the hotel's latest good run, whose results stand for this one too."""

    hotel_id: str
    as_of: date
    days: int
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    fingerprint: str | None = None
    time_limit_seconds: float | None = None
    inputs: HotelInputs | None = None
    result: HotelResult | None = None
    error: str | None = None
    issues: tuple[DataIssue, ...] = ()  # beyond those of `inputs` and `result`
    verdict: Verdict = field(default_factory=Verdict)  # the gate's, on `inputs`
    last_posting: int = 0  # the latest that the plans knew of

    @property
    def first_date(self) -> date:
        return self.as_of + timedelta(days=1)

    @property
    def last_date(self) -> date:
        return self.as_of + timedelta(days=self.days)


def latest_good_run(connection: Connection, hotel_id: str, scenario: str | None) -> dict[str, Any] | None:
    query = f"""
        SELECT {", ".join(_CARRIED_OVER)} FROM store.runs
        WHERE hotel_id = ? AND scenario IS NOT DISTINCT FROM ? AND status = 'ok'
        ORDER BY run_id DESC LIMIT 1
    """
    row = connection.execute(query, [hotel_id, scenario]).fetchone()
    return None if row is None else dict(zip(_CARRIED_OVER, row, strict=True))


def record_run(connection: Connection, run_id: int, run: HotelRun, settings: Settings) -> None:
    hotel = settings.hotels[run.hotel_id]
    is_unchanged = run.error is None and run.result is None
    if not is_unchanged:
        outcome = _store_outcome(
            connection, run, settings.scenario, hotel.timezone, settings.pool_of(run.hotel_id)
        )
        if run.error is None and run.result and run.result.timeline and settings.scenario is None:
            place = run.hotel_id, settings.pool_of(run.hotel_id), hotel.timezone
            boards = StoredBoards(*place, run_id, outcome["result_id"], run.as_of, run.days, run.last_posting)
            write_timeline(connection, boards, run.result.timeline)
    elif not (outcome := latest_good_run(connection, run.hotel_id, settings.scenario) or {}):
        raise ValueError(f"{run.hotel_id} has no earlier good run to stand for this one.")
    if run.error is None and run.inputs is not None and settings.scenario is None and run.verdict.is_baseline:
        load_inputs(connection, run.hotel_id, run.as_of, run.inputs)
        record_losses(connection, run.hotel_id, run.as_of, run.verdict.losses)
    append_row(
        connection,
        "runs",
        run_id=run_id,
        hotel_id=run.hotel_id,
        scenario=settings.scenario,
        status="ok" if run.error is None else "failed",
        error=_encodable(run.error),
        is_unchanged=is_unchanged,
        has_detail=True,
        as_of=run.as_of,
        first_date=run.first_date,
        last_date=run.last_date,
        started_at=run.started_at,
        finished_at=datetime.now(UTC),
        currency=hotel.currency,
        is_synthetic=hotel.synthetic,
        product_version=_product_version(),
        time_limit_seconds=run.time_limit_seconds,
        # The dates have columns of their own. Without them, one text serves night after night.
        settings_digest=_document(
            connection, hotel.model_dump_json(exclude={"as_of", "days"}, by_alias=True)
        ),
        **outcome,
    )


def _store_outcome(
    connection: Connection, run: HotelRun, scenario: str | None, timezone: str, pool: str | None
) -> dict[str, Any]:
    ((result_id,),) = connection.execute("SELECT coalesce(max(result_id), 0) + 1 FROM store.runs").fetchall()
    given = run.result.tables if run.result and run.error is None else {}
    tables = {name: conformed(frame, RESULT_TABLES[name].schema) for name, frame in given.items()}
    if pool is not None and "plan_totals" in tables:
        tables["plan_totals"] = tables["plan_totals"].with_columns(pool=pl.lit(pool))
    for name, frame in tables.items():
        append(connection, name, with_local_times(name, frame, timezone), result_id=result_id)
    if scenario is None:
        proposed = proposal_rows(tables, run.first_date, run.last_date)
        append(connection, "proposals", proposed, result_id=result_id, hotel_id=run.hotel_id, as_of=run.as_of)
        if run.result and run.error is None:
            update_record(connection, run.hotel_id, run.as_of, run.result.records)
    issues = [issue for source in (run.inputs, run.result, run) if source for issue in source.issues]
    append(connection, "data_issues", _issue_frame(issues), result_id=result_id)
    hashes = run.inputs and json.dumps({file.name: file.sha256 for file in run.inputs.files}, sort_keys=True)
    return {
        "result_id": result_id,
        "occupied_rooms": _occupied_rooms(tables, run),
        "fingerprint": run.fingerprint,
        "input_hashes_digest": _document(connection, hashes) if hashes else None,
    }


def _occupied_rooms(tables: Mapping[str, pl.DataFrame], run: HotelRun) -> float | None:
    if "occupancy" not in tables:
        return None
    planned = tables["occupancy"].filter(pl.col("date").is_between(run.first_date, run.last_date))
    rooms = planned["rooms_occupied"]
    return float(rooms.sum()) if rooms.count() == run.days else None


def _issue_frame(issues: Iterable[DataIssue]) -> pl.DataFrame:
    rows = [[_encodable(getattr(issue, name)) for name in _ISSUE_COLUMNS] for issue in dict.fromkeys(issues)]
    return pl.DataFrame(rows, schema=_ISSUE_COLUMNS, orient="row")


def _encodable(value: object) -> object:
    """A file's name need not be valid UTF-8, but what DuckDB stores must be."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _document(connection: Connection, content: str) -> str:
    digest = hashlib.sha256(content.encode()).hexdigest()
    if not connection.execute("SELECT 1 FROM store.documents WHERE digest = ?", [digest]).fetchall():
        append_row(connection, "documents", digest=digest, content=content)
    return digest


@cache
def _product_version() -> str:
    return version("innshift")
