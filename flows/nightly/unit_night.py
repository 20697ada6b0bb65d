"""The whole night of a hotel or a pool, in a worker: from its files to rows that are ready to store.

The solvers and readers are imported where they are used, so that the coordinator stays light.
"""

import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

import polars as pl

from flows.nightly.admission import RefusedInputError, admit
from flows.nightly.earlier_days import EarlierDays, earlier_days
from flows.nightly.fingerprint import fingerprint, pool_fingerprint, was_starved
from flows.nightly.request import HotelJob, RunFacts, Unit
from flows.printing import console
from flows.workers import WorkerBugError, report
from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.inputs import HotelInputs
from schemas.results.night import HotelResult
from warehouse.connection import Connection
from warehouse.gate import FileWatch
from warehouse.rosters.postings import open_postings
from warehouse.store import Entry, HotelRun, WarehouseError, open_snapshot
from warehouse.store.runs import HotelState, entry_of, read_hotel_state

_DEBUG_VARIABLE = "INNSHIFT_DEBUG"


@dataclass(frozen=True)
class Planned:
    """All that the coordinator learns of one hotel."""

    entry: Entry
    overruled: pl.DataFrame | None = None  # see `overruled_days`
    was_cut_short: bool = False  # by the deadline


def plan_unit(
    unit: Unit, facts: RunFacts, source_faults: Mapping[str, tuple[DataIssue, ...]], seconds: float
) -> list[Planned]:
    """Each hotel's night, whether it was planned, is unchanged or has failed.

    The solves are to end in `seconds`, which come in place of an instant as a cluster's clocks may differ.
    """
    night = _UnitNight(unit, facts, time.time() + seconds)
    with open_snapshot(facts.snapshot) as warehouse:
        for job in unit.jobs:
            night.read(warehouse, job, source_faults[job.hotel_id])
        earlier = night.look_back(warehouse)
    if earlier:
        night.solve(earlier)  # with the warehouse closed, for its memory
    return [night.planned(job, earlier, source_faults[job.hotel_id]) for job in unit.jobs]


class _UnitNight:
    """Each step takes the hotels that no earlier step has failed."""

    def __init__(self, unit: Unit, facts: RunFacts, deadline: float) -> None:
        self._unit, self._facts, self._deadline = unit, facts, deadline
        self._runs = {job.hotel_id: new_run(job) for job in unit.jobs}
        self._inputs: dict[str, HotelInputs] = {}
        self._states = dict.fromkeys(self._runs, HotelState())
        self._watches: dict[str, FileWatch] = {}
        self._cut_short: set[str] = set()

    def read(self, warehouse: Connection, job: HotelJob, down: tuple[DataIssue, ...]) -> None:
        with self._failing([job.hotel_id]):
            if any(fault.severity == "error" for fault in down):
                raise DataError(down)
            inputs, verdict, self._watches[job.hotel_id] = admit(job, warehouse, self._facts.accept_changes)
            with open_postings(job.folder) as postings:  # a plan depends on what is posted too
                digest = fingerprint(job, inputs, down) + str(postings.last([job.hotel_id]) or "")
            self._runs[job.hotel_id] = replace(
                self._runs[job.hotel_id],
                inputs=inputs,
                fingerprint=digest,
                issues=verdict.issues,
                verdict=verdict,
            )
            self._states[job.hotel_id] = read_hotel_state(
                warehouse, job.hotel_id, job.horizon.as_of, self._facts.scenario
            )
            self._inputs[job.hotel_id] = inputs

    def look_back(self, warehouse: Connection) -> EarlierDays | None:
        """What tonight's plans start from. None if there is nothing to solve."""
        unit, runs = self._unit, self._runs
        if unit.pool:
            shared = pool_fingerprint(
                unit.name, unit.pool, {each: runs[each].fingerprint for each in self._inputs}
            )
            runs |= {each: replace(runs[each], fingerprint=shared) for each in self._inputs}
        with self._failing(self._inputs):
            if any(runs[each].fingerprint != self._states[each].fingerprint for each in self._inputs):
                return earlier_days(warehouse, self._facts, unit, self._inputs)
        return None

    def solve(self, earlier: EarlierDays) -> None:
        from solvers.engine.kernels import load_kernels
        from solvers.hotel import hotel_facts, plan_hotels
        from solvers.pools.gathering import HotelFacts
        from solvers.rostering.plan import Solver

        unit, runs, hotels = self._unit, self._runs, dict[str, HotelFacts]()
        horizon, time_limit = unit.jobs[0].horizon, unit.jobs[0].time_limit
        report(f"deriving demand for {horizon.first} to {horizon.last}")
        jobs = (job for job in unit.jobs if job.hotel_id in self._inputs)
        pool = {job.hotel_id: (earlier.inputs[job.hotel_id], job.hotel) for job in jobs}
        for hotel_id in pool:
            with self._failing([hotel_id]):
                hotels[hotel_id] = hotel_facts(hotel_id, pool, horizon)
        if hotels:
            with self._failing(hotels):
                load_kernels()
                solver = Solver(time_limit, self._deadline, self._facts.threads)
                outcomes = plan_hotels(hotels, horizon, unit.pool, earlier.posted, solver, report)
                results = {name: each for name, each in outcomes.items() if isinstance(each, HotelResult)}
                left = self._deadline - time.time()
                starved = {name for name, each in results.items() if was_starved(each, time_limit, left)}
                self._cut_short = {name for name in starved if _met_a_limit(results[name])}
                for name, each in outcomes.items():
                    # Makeshift plans must not stand for a later run.
                    is_makeshift = starved or len(results) < len(self._inputs)
                    run = replace(runs[name], fingerprint=None) if is_makeshift else runs[name]
                    runs[name] = (
                        earlier.with_result(run, each) if isinstance(each, HotelResult) else failed(run, each)
                    )
        # A writer that only paused has gone on by now. A pool's plans rest on all its hotels' files.
        read = self._inputs.items()
        if unfinished := [issue for name, inputs in read for issue in self._watches[name].unfinished(inputs)]:
            runs |= {
                name: failed(runs[name], RefusedInputError(inputs, *unfinished)) for name, inputs in read
            }

    def planned(self, job: HotelJob, earlier: EarlierDays | None, down: tuple[DataIssue, ...]) -> Planned:
        def entry() -> Entry:
            run = replace(self._runs[job.hotel_id], issues=(*down, *self._runs[job.hotel_id].issues))
            return entry_of(
                run, self._states[job.hotel_id], job.hotel, self._unit.pool_name, self._facts.scenario
            )

        with self._failing([job.hotel_id]):
            overruled = earlier.overruled.get(job.hotel_id) if earlier else None
            return Planned(entry(), overruled, job.hotel_id in self._cut_short)
        return Planned(entry())

    @contextmanager
    def _failing(self, hotels: Iterable[str]) -> Iterator[None]:
        """A fault in the block fails these hotels, and no others. One of the machine ends the call."""
        try:
            yield
        except (WarehouseError, OSError, MemoryError):
            raise
        except (Exception, pl.exceptions.PanicException) as error:
            self._runs |= {hotel_id: failed(self._runs[hotel_id], error) for hotel_id in hotels}


def _met_a_limit(result: HotelResult) -> bool:
    return "solves" in result.tables and "time limit" in result.tables["solves"]["status"]


def new_run(job: HotelJob) -> HotelRun:
    return HotelRun(job.hotel_id, job.horizon.as_of, job.horizon.days, time_limit_seconds=job.time_limit)


def failed(run: HotelRun, error: BaseException) -> HotelRun:
    run = replace(run, result=None, error=str(error) if isinstance(error, InnshiftError) else _bug(error))
    if isinstance(error, RefusedInputError):
        return replace(run, inputs=error.inputs)
    return replace(run, issues=error.issues) if isinstance(error, DataError) else run


def _bug(error: BaseException) -> str:
    bug = error if isinstance(error, WorkerBugError) else WorkerBugError.of(error)
    if os.environ.get(_DEBUG_VARIABLE):
        console.note(bug.args[1])
    return f"{bug}\nThis is a fault in innshift. Run with {_DEBUG_VARIABLE}=1 to see where."
