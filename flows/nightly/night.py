"""The coordinator: takes each hotel through its steps, a few at a time, and alone writes the warehouse."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import TypeVar

from flows import console
from flows.interrupts import last_chance_to_stop
from flows.memory import return_freed_memory
from flows.nightly import steps
from flows.nightly.deadline import Deadline
from flows.nightly.fingerprint import fingerprint
from flows.nightly.outcome import HotelOutcome, Outcome
from flows.nightly.request import HotelJob, Request, hotel_jobs
from flows.nightly.steps import RefusedInputError, Runner, Say, Step
from flows.workers import PassingFaultError, WorkerBugError, abandon, cores, stop_idle_workers
from schemas.errors import DataError, InnshiftError
from schemas.results import HotelResult
from schemas.settings.portfolio import Settings
from warehouse.store import Draft, HotelRun, WarehouseError, open_draft

T = TypeVar("T")

_LOCK_WAIT_SECONDS = 5.0  # enough for `size` or `backtest` to store their results
_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 10.0
_DEBUG_VARIABLE = "INNSHIFT_DEBUG"


class Night:
    def __init__(self, request: Request, settings: Settings, jobs: list[HotelJob], draft: Draft) -> None:
        self.request, self.settings = request, settings
        self.stopping = threading.Event()
        self.keeps_workers = True  # for whatever this process does next
        self._needing_workers = {job.hotel_id for job in jobs}
        self._jobs, self._draft = jobs, draft
        minutes = request.deadline_minutes or settings.operations.deadline_minutes
        self._deadline = Deadline(60 * minutes, (job.hotel_id for job in jobs))
        self._local_lanes = min(settings.operations.workers or cores(), len(jobs))
        self._readers = threading.Semaphore(self._local_lanes)
        self._hotels: list[Future[HotelOutcome]] = []
        self._bar: console.Progress | None = None
        self._open = ExitStack()

    def begin(self, runner: Runner, cluster_lanes: int | None = None) -> None:
        """Start planning, in the background."""
        self._runner = runner
        self._lanes = min(cluster_lanes or self._local_lanes, len(self._jobs))
        self._threads = 1 if cluster_lanes else max(cores() // self._lanes, 1)
        title = f"Planning {console.count(len(self._jobs), 'hotel')}"
        self._bar = self._open.enter_context(console.progress(title, len(self._jobs)))
        lanes = ThreadPoolExecutor(self._lanes, "hotel")
        self._open.callback(self._stop, lanes)
        self._hotels.extend(lanes.submit(self._plan_and_store, job) for job in self._jobs)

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
        self._runner.run(Step("publish", "warehouse", self._publish), self.status)
        self.close()
        hotels = tuple(hotel.result() for hotel in self._hotels)
        return Outcome(self._draft.run_id, hotels, self.settings.scenario, was_cut_short)

    def close(self) -> None:
        self._open.close()

    def _stop(self, lanes: ThreadPoolExecutor) -> None:
        self.stopping.set()
        if not all(hotel.done() for hotel in self._hotels):
            abandon(lanes, self._hotels)
        lanes.shutdown()

    def _publish(self, say: Say) -> None:
        say(f"publishing run {self._draft.run_id}")
        self._draft.publish()

    def _plan_and_store(self, job: HotelJob) -> HotelOutcome:
        began = time.monotonic()
        run = self._plan(job)
        self._needing_workers.discard(job.hotel_id)
        if not self.keeps_workers and len(self._needing_workers) < self._lanes:
            stop_idle_workers()
        try:
            self._store(job, run)
        except (WarehouseError, InterruptedError):
            raise
        except Exception as error:
            run = replace(run, inputs=None, result=None, error=_describe_bug(error))
            self._store(job, run)
        self._deadline.finish(job.hotel_id, time.monotonic() - began if run.result else None)
        is_unchanged = run.result is None and run.error is None
        if self._bar:
            self._bar.advance(f"{job.hotel_id}: {'failed' if run.error else 'planned'}")
        issues = [issue for part in (run.inputs, run.result, run) if part for issue in part.issues]
        return HotelOutcome(job.hotel_id, run.as_of, run.error, tuple(dict.fromkeys(issues)), is_unchanged)

    def _store(self, job: HotelJob, run: HotelRun) -> None:
        self._run(job, Step("store", job.hotel_id, lambda say: self._draft.add(run)))

    def _plan(self, job: HotelJob) -> HotelRun:
        """The hotel's record for the warehouse, whether it was planned, is unchanged or has failed."""
        hotel_id, horizon = job.hotel_id, job.horizon
        run = HotelRun(
            hotel_id,
            horizon.as_of,
            horizon.days,
            started_at=datetime.now(UTC),
            time_limit_seconds=job.time_limit,
        )
        try:
            with self._readers:
                inputs = self._run(
                    job, Step("read-and-validate", hotel_id, partial(steps.read_and_validate, job))
                )
            run = replace(run, inputs=inputs, fingerprint=fingerprint(job, inputs))
            if run.fingerprint == self._draft.fingerprint(hotel_id):
                return run
            derive = partial(steps.derive_demand, job, inputs)
            demand = self._run(job, Step("derive-demand", hotel_id, derive, is_portable=True))
            posted = self._draft.posted_roster(hotel_id, horizon.as_of)

            def solving() -> Step[HotelResult]:
                seconds = self._deadline.allowance(hotel_id, self._lanes)
                solve = partial(steps.solve_and_check, job, inputs, demand, posted, seconds, self._threads)
                return Step("solve-and-check", hotel_id, solve, is_portable=True)

            return replace(run, result=self._run(job, solving))
        except RefusedInputError as error:
            return replace(run, inputs=error.inputs, error=str(error))
        except DataError as error:
            return replace(run, issues=error.issues, error=str(error))
        except (WarehouseError, InterruptedError):
            raise
        except (InnshiftError, PassingFaultError) as error:
            return replace(run, error=str(error))
        except Exception as error:
            return replace(run, error=_describe_bug(error))

    def _run(self, job: HotelJob, step: Step[T] | Callable[[], Step[T]]) -> T:
        """Run a step, again after a passing fault. A step that depends on the time left is made afresh."""
        tries = 0
        while not self.stopping.is_set():
            tries += 1
            began = time.monotonic()
            try:
                attempt = step if isinstance(step, Step) else step()
                return self._runner.run(attempt, lambda text: self.status(f"{job.hotel_id}: {text}"))
            except PassingFaultError as fault:
                is_too_late = self._deadline.has_passed and time.monotonic() - began > steps.GRACE_SECONDS
                if tries > self.settings.operations.retries or is_too_late:
                    raise PassingFaultError(f"{fault} It was tried {console.count(tries, 'time')}.") from None
                if not self.stopping.wait(
                    min(_FIRST_PAUSE_SECONDS * 2 ** (tries - 1), _LONGEST_PAUSE_SECONDS)
                ):
                    console.warn(f"{job.hotel_id}: {fault} Trying again.")
        raise InterruptedError


def _describe_bug(error: Exception) -> str:
    bug = error if isinstance(error, WorkerBugError) else WorkerBugError.of(error)
    if os.environ.get(_DEBUG_VARIABLE):
        console.note(bug.args[1])
    return f"{bug}\nThis is a fault in innshift. Run with {_DEBUG_VARIABLE}=1 to see where."


@contextmanager
def open_night(request: Request, settings: Settings) -> Iterator[Night]:
    """Hold the warehouse's lock. Leaving without `finish` stops the workers and changes nothing."""
    jobs = hotel_jobs(request, settings)
    with open_draft(request.folder, settings, wait_seconds=_LOCK_WAIT_SECONDS) as draft:
        return_freed_memory()
        night = Night(request, settings, jobs, draft)
        try:
            yield night
        finally:
            night.close()
