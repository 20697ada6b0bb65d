"""The coordinator: takes hotels and pools through their steps, a few at a time, and alone writes."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Protocol, TypeVar

import polars as pl

from flows.nightly import steps
from flows.nightly.admission import RefusedInputError, admit
from flows.nightly.deadline import Deadline
from flows.nightly.earlier_days import EarlierDays, earlier_days
from flows.nightly.exports import refresh_exports
from flows.nightly.fingerprint import fingerprint, pool_fingerprint, was_starved
from flows.nightly.outcome import HotelOutcome, Outcome
from flows.nightly.posting import post_and_catch_up
from flows.nightly.request import HotelJob, RunRequest, Unit, hotel_jobs, units_of, with_whole_pools
from flows.printing import console
from flows.process.interrupts import last_chance_to_stop
from flows.process.memory import return_freed_memory
from flows.workers import PassingFaultError, WorkerBugError, abandon, cores, stop_idle_workers
from flows.workers.steps import Say, Step, current_runner
from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.inputs import HotelInputs
from schemas.results.night import HotelResult
from schemas.settings.portfolio import Settings
from warehouse.gate import FileWatch
from warehouse.rosters.postings import open_postings
from warehouse.store import Draft, HotelRun, WarehouseError, open_draft

if TYPE_CHECKING:
    from flows.nightly.pulls import Pulls

T = TypeVar("T")

_LOCK_WAIT_SECONDS = 5.0  # enough for `size` or `backtest` to store their results
_PULLING_SHARE = 1 / 3  # of the deadline
_DEBUG_VARIABLE = "INNSHIFT_DEBUG"


class Cluster(Protocol):
    """Other machines, which take the steps that need no file."""

    lanes: int

    def run(self, step: Step[T]) -> T: ...


class Night:
    def __init__(self, request: RunRequest, settings: Settings, jobs: list[HotelJob], draft: Draft) -> None:
        self.request, self.settings = request, settings
        self.stopping = threading.Event()
        self.keeps_workers = True  # for whatever this process does next
        self._jobs, self._units, self._draft = jobs, units_of(jobs, settings), draft
        self._needing_workers = {unit.name for unit in self._units}
        minutes = request.deadline_minutes or settings.operations.deadline_minutes
        self._seconds = 60 * minutes
        self._deadline = Deadline(self._seconds, self._needing_workers)
        self._pulls: Pulls | None = None
        self._local_lanes = min(settings.operations.workers or cores(), len(self._units))
        self._readers = threading.Semaphore(self._local_lanes)
        self._hotels: list[Future[list[HotelOutcome]]] = []
        self._overruled: dict[str, pl.DataFrame] = {}
        self._bar: console.Progress | None = None
        self._open = ExitStack()

    def plan_and_publish(self, cluster: Cluster | None = None) -> Outcome:
        try:
            self._begin(cluster)
            return self.finish()
        finally:
            self._open.close()

    def _begin(self, cluster: Cluster | None) -> None:
        self._runner, self._cluster = current_runner.get(), cluster
        self._lanes = min(cluster.lanes if cluster else self._local_lanes, len(self._units))
        self._threads = 1 if cluster else max(cores() // self._lanes, 1)
        title = f"Planning {console.count(len(self._jobs), 'hotel')}"
        self._bar = self._open.enter_context(console.progress(title, len(self._jobs)))
        lanes = ThreadPoolExecutor(self._lanes, "hotel")
        self._open.callback(self._stop, lanes)
        self._hotels.extend(lanes.submit(self._plan_and_store, unit) for unit in self._once_pulled())

    def _once_pulled(self) -> Iterable[Unit]:
        """The units, each as its data arrives. A scenario and a past date take the files as they are."""
        due = [job.hotel_id for job in self._jobs if not job.is_past]
        if self.settings.scenario or not self.settings.has_sources(due):
            return self._units
        from flows.nightly.pulls import Pulls

        self.status("pulling the sources")
        seconds = self._seconds * _PULLING_SHARE
        self._pulls = Pulls(self.request.folder, self.settings, due, self._runner, most_seconds=seconds)
        self._open.callback(self._pulls.stop)
        return self._pulls.as_ready(self._units)

    def _source_faults(self, hotel_id: str) -> tuple[DataIssue, ...]:
        return self._pulls.faults(hotel_id) if self._pulls else ()

    def status(self, text: str) -> None:
        if self._bar:
            self._bar.status(text)

    def finish(self) -> Outcome:
        """Wait for every hotel, then publish."""
        for hotel in as_completed(self._hotels):
            hotel.result()
            return_freed_memory()
        was_cut_short = self._deadline.has_passed
        last_chance_to_stop()
        self._runner(Step("publish", "warehouse", self._publish), self.status)
        outcomes = {hotel.hotel_id: hotel for unit in self._hotels for hotel in unit.result()}
        self._draft.unlock()
        planned = [job for job in self._jobs if not (outcomes[job.hotel_id].error or self.settings.scenario)]
        post_and_catch_up(
            self.request.folder,
            [job.hotel_id for job in planned if job.hotel.replanning.post_automatically],
            {
                job.hotel_id: self._overruled[job.hotel_id]
                for job in planned
                if job.hotel_id in self._overruled
            },
        )
        if self.settings.operations.refresh_exports and not self.settings.scenario:
            refresh_exports(self.request.folder, self.status)
        hotels = tuple(outcomes[job.hotel_id] for job in self._jobs)
        return Outcome(self._draft.run_id, hotels, self.settings.scenario, was_cut_short)

    def _stop(self, lanes: ThreadPoolExecutor) -> None:
        self.stopping.set()
        if not all(hotel.done() for hotel in self._hotels):
            abandon(lanes, self._hotels)
        lanes.shutdown()

    def _publish(self, say: Say) -> None:
        say(f"publishing run {self._draft.run_id}")
        for warning in self._draft.publish():
            say(warning)
            console.warn(warning)

    def _plan_and_store(self, unit: Unit) -> list[HotelOutcome]:
        began = time.monotonic()
        runs = self._plan(unit)
        self._needing_workers.discard(unit.name)
        if not self.keeps_workers and len(self._needing_workers) < self._lanes:
            stop_idle_workers()
        outcomes = [self._keep(run) for run in runs]
        self._deadline.finish(
            unit.name, time.monotonic() - began if any(run.result for run in runs) else None
        )
        return outcomes

    def _keep(self, run: HotelRun) -> HotelOutcome:
        run = replace(run, issues=(*self._source_faults(run.hotel_id), *run.issues))
        try:
            self._store(run)
        except (WarehouseError, InterruptedError):
            raise
        except Exception as error:
            run = replace(run, inputs=None, result=None, error=_describe_bug(error))
            self._store(run)
        is_unchanged = run.result is None and run.error is None
        if self._bar:
            self._bar.advance(f"{run.hotel_id}: {'failed' if run.error else 'planned'}")
        issues = [issue for part in (run.inputs, run.result, run) if part for issue in part.issues]
        return HotelOutcome(run.hotel_id, run.as_of, run.error, tuple(dict.fromkeys(issues)), is_unchanged)

    def _store(self, run: HotelRun) -> None:
        self._run("store", run.hotel_id, lambda say: self._draft.add(run))

    def _plan(self, unit: Unit) -> list[HotelRun]:
        """Each hotel's record for the warehouse, whether it was planned, is unchanged or has failed."""
        runs = {job.hotel_id: _new_run(job) for job in unit.jobs}
        inputs: dict[str, HotelInputs] = {}
        demands: dict[str, bytes] = {}
        watches: dict[str, FileWatch] = {}
        for job in unit.jobs:
            with _recording_faults(runs, [job.hotel_id]), self._readers:
                down = self._source_faults(job.hotel_id)
                if any(fault.severity == "error" for fault in down):
                    raise DataError(down)
                last = partial(self._draft.accepted, job.hotel_id, job.horizon.as_of)
                read, verdict, watches[job.hotel_id] = self._run(
                    "read-and-validate", job.hotel_id, partial(admit, job, last, self.request.accept_changes)
                )
                runs[job.hotel_id] = replace(
                    runs[job.hotel_id],
                    inputs=read,
                    fingerprint=fingerprint(job, read, down) + self._last_posting(job),
                    issues=verdict.issues,
                    verdict=verdict,
                )
                inputs[job.hotel_id] = read
        if unit.pool:
            shared = pool_fingerprint(unit.name, unit.pool, {each: runs[each].fingerprint for each in inputs})
            runs |= {each: replace(runs[each], fingerprint=shared) for each in inputs}
        if all(runs[each].fingerprint == self._draft.fingerprint(each) for each in inputs):
            return list(runs.values())
        with _recording_faults(runs, inputs):
            # Demand goes by the hotel's pace, which the hours of earlier nights show too.
            earlier = earlier_days(self._draft, self.settings, unit, inputs)
            self._overruled |= {each: days for each, days in earlier.overruled.items() if days.height}
            for job in (job for job in unit.jobs if job.hotel_id in inputs):
                with _recording_faults(runs, [job.hotel_id]):
                    call = partial(steps.derive_demand, job, earlier.inputs[job.hotel_id])
                    derive = self._portable("derive-demand", job.hotel_id, call)
                    demands[job.hotel_id] = self._run("derive-demand", job.hotel_id, derive)
        if demands:
            with _recording_faults(runs, demands):
                runs |= self._solve(unit, runs, earlier, demands)
        # A writer that only paused has gone on by now. A pool's plans rest on all its hotels' files.
        if unfinished := [issue for each in inputs for issue in watches[each].unfinished(inputs[each])]:
            runs |= {
                each: _failed(replace(runs[each], result=None), RefusedInputError(inputs[each], *unfinished))
                for each in inputs
            }
        return list(runs.values())

    def _last_posting(self, job: HotelJob) -> str:
        """A plan depends on what is posted too."""
        with open_postings(job.folder) as postings:
            return str(postings.last([job.hotel_id]) or "")

    def _solve(
        self,
        unit: Unit,
        runs: Mapping[str, HotelRun],
        earlier: EarlierDays,
        demands: Mapping[str, bytes],
    ) -> dict[str, HotelRun]:
        time_limit, inputs, posted = unit.jobs[0].time_limit, earlier.inputs, earlier.posted

        def solve(say: Say) -> dict[str, HotelRun]:
            seconds, began = self._deadline.allowance(unit.name, self._lanes), time.monotonic()
            call = partial(steps.solve_and_check, unit, inputs, demands, posted, seconds, self._threads)
            outcomes = self._portable("solve-and-check", unit.name, call)(say)
            left, solved = seconds - (time.monotonic() - began), {}
            results = [each for each in outcomes.values() if isinstance(each, HotelResult)]
            # Such plans must not stand for a later run.
            is_makeshift = len(results) < len(inputs) or any(
                was_starved(each, time_limit, left) for each in results
            )
            for hotel_id, outcome in outcomes.items():
                run = replace(runs[hotel_id], fingerprint=None) if is_makeshift else runs[hotel_id]
                solved[hotel_id] = (
                    earlier.with_result(run, outcome)
                    if isinstance(outcome, HotelResult)
                    else _failed(run, outcome)
                )
            return solved

        return self._run("solve-and-check", unit.name, solve)

    def _portable(self, name: str, subject: str, call: Callable[[Say], T]) -> Callable[[Say], T]:
        """`call`, made on the cluster if there is one."""
        cluster = self._cluster
        return (lambda say: cluster.run(Step(f"{name}-on-cluster", subject, call))) if cluster else call

    def _run(self, name: str, subject: str, call: Callable[[Say], T]) -> T:
        """Run a step. The runner tries it again for as long as it raises PassingFaultError."""
        retries, faults = self.settings.operations.retries, list[str]()

        def attempt(say: Say) -> T:
            if self.stopping.is_set():
                raise InterruptedError
            if faults:
                console.warn(f"{subject}: {faults[-1]} Trying again.")
            began = time.monotonic()
            try:
                return call(say)
            except PassingFaultError as fault:
                faults.append(str(fault))
                is_too_late = self._deadline.has_passed and time.monotonic() - began > steps.GRACE_SECONDS
                if len(faults) > retries or is_too_late or self.stopping.is_set():
                    tries = console.count(len(faults), "time")
                    raise InnshiftError(f"{fault} It was tried {tries}.") from None
                raise

        step = Step(name, subject, attempt, retries)
        return self._runner(step, lambda text: self.status(f"{subject}: {text}"))


def _new_run(job: HotelJob) -> HotelRun:
    return HotelRun(job.hotel_id, job.horizon.as_of, job.horizon.days, time_limit_seconds=job.time_limit)


@contextmanager
def _recording_faults(runs: dict[str, HotelRun], hotels: Iterable[str]) -> Iterator[None]:
    """A fault in the block fails these hotels, and no others."""
    try:
        yield
    except (WarehouseError, InterruptedError):
        raise
    except Exception as error:
        runs |= {hotel_id: _failed(runs[hotel_id], error) for hotel_id in hotels}


def _failed(run: HotelRun, error: Exception) -> HotelRun:
    if isinstance(error, RefusedInputError):
        return replace(run, inputs=error.inputs, error=str(error))
    if isinstance(error, DataError):
        return replace(run, issues=error.issues, error=str(error))
    is_foreseen = isinstance(error, InnshiftError | PassingFaultError)
    return replace(run, error=str(error) if is_foreseen else _describe_bug(error))


def _describe_bug(error: Exception) -> str:
    bug = error if isinstance(error, WorkerBugError) else WorkerBugError.of(error)
    if os.environ.get(_DEBUG_VARIABLE):
        console.note(bug.args[1])
    return f"{bug}\nThis is a fault in innshift. Run with {_DEBUG_VARIABLE}=1 to see where."


@contextmanager
def open_night(request: RunRequest, settings: Settings) -> Iterator[Night]:
    """Hold the warehouse's lock. Leaving before the night is published changes nothing."""
    jobs = hotel_jobs(with_whole_pools(request, settings), settings)
    with open_draft(request.folder, settings, wait_seconds=_LOCK_WAIT_SECONDS) as draft:
        if request.hotels:
            visits = draft.hosts_and_homes(after=min(job.horizon.as_of for job in jobs))
            jobs = hotel_jobs(with_whole_pools(request, settings, visits), settings)
        return_freed_memory()
        yield Night(request, settings, jobs, draft)
