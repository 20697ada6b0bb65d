"""One hotel's night: made ready to store wherever it was planned, and stored with others."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from functools import cache
from importlib.metadata import version
from typing import Any

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES, TEXT, WHOLE, HotelResult
from schemas.results.studies import STUDY_TABLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import Settings
from warehouse.connection import Connection, among
from warehouse.gate import Verdict
from warehouse.store.changes import Changes, write_changes
from warehouse.store.inputs import Load, load_inputs, read_loads, record_losses
from warehouse.store.last_plan import is_plan_newer_than_run
from warehouse.store.local_times import with_local_times
from warehouse.store.proposals import proposal_rows
from warehouse.store.records import update_record
from warehouse.store.timeline import StoredBoards, read_stored_days, replace_timeline
from warehouse.tables import append, conformed, stored_columns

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

    @property
    def all_issues(self) -> tuple[DataIssue, ...]:
        parts = (part for part in (self.inputs, self.result, self) if part)
        return tuple(dict.fromkeys(issue for part in parts for issue in part.issues))


@dataclass(frozen=True)
class Entry:
    """A `HotelRun` that is ready to store."""

    run: HotelRun  # without its inputs and its result, and with all its issues
    outcome: Mapping[str, Any] = field(default_factory=dict)  # further columns of its row in `runs`
    input_hashes: str | None = None
    changes: Changes = field(default_factory=Changes)

    @property
    def is_unchanged(self) -> bool:
        return "result_id" in self.outcome


@dataclass(frozen=True)
class HotelState:
    """What the warehouse holds of a hotel that its next entry carries over or replaces."""

    good_run: Mapping[str, Any] = field(default_factory=dict)  # the latest, under the same scenario
    # That run's. None if `innshift size` has made a plan since, whose team it has not rostered.
    fingerprint: str | None = None
    loads: Mapping[str, Load] = field(default_factory=dict)
    days: pl.DataFrame = field(default_factory=pl.DataFrame)


def read_hotel_state(connection: Connection, hotel_id: str, as_of: date, scenario: str | None) -> HotelState:
    query = f"""
        SELECT {", ".join(_CARRIED_OVER)} FROM store.runs
        WHERE hotel_id = ? AND scenario IS NOT DISTINCT FROM ? AND status = 'ok'
        ORDER BY run_id DESC LIMIT 1
    """
    row = connection.execute(query, [hotel_id, scenario]).fetchone()
    run = dict(zip(_CARRIED_OVER, row, strict=True)) if row else {}
    fingerprint = None if is_plan_newer_than_run(connection, hotel_id, scenario) else run.get("fingerprint")
    days = read_stored_days(connection, hotel_id, as_of)
    return HotelState(run, fingerprint, read_loads(connection, hotel_id), days)


def entry_of(
    run: HotelRun, state: HotelState, hotel: HotelSettings, pool: str | None, scenario: str | None
) -> Entry:
    """Nothing of the hotel may change in the warehouse from the reading of `state` until this is stored."""
    changes, hashes, is_good = Changes(), None, run.error is None
    if is_good and run.inputs is not None and scenario is None and run.verdict.is_baseline:
        load_inputs(changes, state.loads, run.hotel_id, run.as_of, run.inputs)
        record_losses(changes, run.hotel_id, run.as_of, run.verdict.losses)
    if is_good and run.result is None:
        if not (outcome := dict(state.good_run)):
            raise ValueError(f"{run.hotel_id} has no earlier good run to stand for this one.")
    else:
        outcome = {"fingerprint": run.fingerprint}
        if run.inputs:
            hashes = json.dumps({file.name: file.sha256 for file in run.inputs.files}, sort_keys=True)
    if is_good and run.result:
        tables = {
            name: conformed(rows, RESULT_TABLES[name].schema) for name, rows in run.result.tables.items()
        }
        if pool is not None and "plan_totals" in tables:
            tables["plan_totals"] = tables["plan_totals"].with_columns(pool=pl.lit(pool))
        for name, rows in tables.items():
            changes.add(name, with_local_times(name, rows, hotel.timezone))
        outcome["occupied_rooms"] = _occupied_rooms(tables, run)
        add_studies(changes, run.hotel_id, hotel, scenario, run.result.year_plan)
        if scenario is None:
            proposed = proposal_rows(tables, run.first_date, run.last_date)
            changes.add("proposals", proposed, hotel_id=run.hotel_id, as_of=run.as_of)
            update_record(changes, run.hotel_id, run.as_of, run.result.records)
        if scenario is None and run.result.timeline:
            # Its ids are given when it is stored.
            boards = StoredBoards(
                run.hotel_id, pool, hotel.timezone, 0, 0, run.as_of, run.days, run.last_posting
            )
            replace_timeline(changes, state.days, boards, run.result.timeline)
    return Entry(replace(run, inputs=None, result=None, issues=run.all_issues), outcome, hashes, changes)


def add_studies(
    changes: Changes,
    hotel_id: str,
    hotel: HotelSettings,
    scenario: str | None,
    tables: Mapping[str, pl.DataFrame],
) -> None:
    """Each of these `STUDY_TABLES` takes the place of the hotel's last."""
    for name, frame in tables.items():
        changes.add(name, conformed(frame, STUDY_TABLES[name].schema), hotel_id=hotel_id)
    labels = {"scenario": scenario, "currency": hotel.currency, "is_synthetic": hotel.synthetic}
    changes.add("studies", pl.DataFrame({"table_name": list(tables)}), hotel_id=hotel_id, **labels)


def store_entries(connection: Connection, run_id: int, entries: Sequence[Entry], settings: Settings) -> None:
    [(last_result,)] = connection.execute("SELECT coalesce(max(result_id), 0) FROM store.runs").fetchall()
    documents: dict[str, str] = {}
    runs, issues = [], list[tuple[int, DataIssue]]()

    def document(content: str) -> str:
        documents[digest := hashlib.sha256(content.encode()).hexdigest()] = content
        return digest

    for result_id, entry in enumerate(entries, last_result + 1):
        run, hotel = entry.run, settings.hotels[entry.run.hotel_id]
        issues += () if entry.is_unchanged else ((result_id, issue) for issue in run.issues)
        runs.append(
            {
                "run_id": run_id,
                "result_id": result_id,
                "hotel_id": run.hotel_id,
                "scenario": settings.scenario,
                "status": "ok" if run.error is None else "failed",
                "error": _encodable(run.error),
                "is_unchanged": entry.is_unchanged,
                "has_detail": True,
                "as_of": run.as_of,
                "first_date": run.first_date,
                "last_date": run.last_date,
                "started_at": run.started_at,
                "finished_at": datetime.now(UTC),
                "currency": hotel.currency,
                "is_synthetic": hotel.synthetic,
                "product_version": _product_version(),
                "time_limit_seconds": run.time_limit_seconds,
                "settings_digest": document(hotel.as_stored()),
                "input_hashes_digest": entry.input_hashes and document(entry.input_hashes),
                **entry.outcome,
            }
        )
    ids = [{"run_id": run_id, "result_id": row["result_id"]} for row in runs]
    write_changes(connection, [entry.changes for entry in entries], ids, stored_columns(connection))
    append(connection, "runs", pl.DataFrame(runs, infer_schema_length=None))
    append(connection, "data_issues", _issue_frame(issues))
    known = connection.execute(
        f"SELECT digest FROM store.documents WHERE digest {among(documents)}"
    ).fetchall()
    new = [(digest, content) for digest, content in documents.items() if (digest,) not in known]
    append(connection, "documents", pl.DataFrame(new, ["digest", "content"], orient="row"))


def _occupied_rooms(tables: Mapping[str, pl.DataFrame], run: HotelRun) -> float | None:
    if "occupancy" not in tables:
        return None
    planned = tables["occupancy"].filter(pl.col("date").is_between(run.first_date, run.last_date))
    rooms = planned["rooms_occupied"]
    return float(rooms.sum()) if rooms.count() == run.days else None


def _issue_frame(issues: Iterable[tuple[int, DataIssue]]) -> pl.DataFrame:
    rows = [
        [result, *(_encodable(getattr(issue, name)) for name in _ISSUE_COLUMNS)] for result, issue in issues
    ]
    return pl.DataFrame(rows, schema={"result_id": WHOLE, **_ISSUE_COLUMNS}, orient="row")


def _encodable(value: object) -> object:
    """A file's name need not be valid UTF-8, but what DuckDB stores must be."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


@cache
def _product_version() -> str:
    return version("innshift")
