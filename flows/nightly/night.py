"""The coordinator: hands hotels to workers until time is up, stores what comes back, and publishes."""

import threading
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Protocol, TypeVar

from flows.nightly.deadline import Deadline
from flows.nightly.ending import end_night, seconds_to_end
from flows.nightly.order import small_ones_last, turns
from flows.nightly.outcome import HotelOutcome, Outcome
from flows.nightly.request import HotelJob, RunFacts, RunRequest, Unit, hotel_jobs, units_of, with_whole_pools
from flows.nightly.storing import Batches
from flows.nightly.unit_night import Planned, failed, new_run, plan_unit
from flows.printing import console
from flows.process.interrupts import last_chance_to_stop
from flows.workers import PassingFaultError, abandon, call_in_worker, cores, stop_idle_workers
from flows.workers.steps import Say, Step, current_runner
from schemas.errors import DataIssue, InnshiftError
from schemas.settings.portfolio import Settings
from warehouse.store import Draft, Entry, WarehouseError, open_draft
from warehouse.store.earlier_runs import NOT_REACHED, read_unlisted, read_waiting
from warehouse.store.last_plan import read_plan_dates
from warehouse.store.timeline import read_hosts_and_homes

if TYPE_CHECKING:
    from flows.nightly.pulls import Pulls

T = TypeVar("T")

_LOCK_WAIT_SECONDS = 5.0  # enough for `size` or `backtest` to store their results
_PULLING_SHARE = 1 / 3  # of the deadline
_TICK_SECONDS = 0.1
_FEW_HOTELS = 5
_TURN_SECONDS = 100.0  # for a hotel not to be hurried. It takes about a tenth of that.
_UNITS_AHEAD = 3  # a lane, so that none is idle while a batch is stored, and few results wait in memory
# On top of any time limit: room for imports, for a large file, and for compiling on a new machine.
_GRACE_SECONDS = 300.0
_OVERRUN = 1.25
_SOLVES_A_DEPARTMENT = 6  # two plans: alone, with its hotel and with its pool
_BUILT_IN_DEPARTMENTS = 3
_TOO_LONG = "It went first, and was still not planned by the deadline. It needs a longer one."


class Cluster(Protocol):
    """Other machines, which see the portfolio's folder."""

    lanes: int

    def run(self, step: Step[T]) -> T: ...


class Night:
    def __init__(
        self, request: RunRequest, settings: Settings, jobs: list[HotelJob], draft: Draft, deadline: Deadline
    ) -> None:
        self.request, self.settings, self.deadline = request, settings, deadline
        self.stopping = threading.Event()
        # Warm, for whatever this process does next. After many hotels, publishing needs their memory.
        self.keeps_workers = len(jobs) <= _FEW_HOTELS
        self._jobs, self._draft = jobs, draft
        self._overdue = read_waiting(draft.connection, settings.scenario)
        self._units = units_of(jobs, settings)
        self._turns = turns(self._units, read_plan_dates(draft.connection))
        former_ids = {old: new for new, hotel in settings.hotels.items() for old in hotel.former_ids or ()}
        unlisted = read_unlisted(draft.connection, settings.hotels)
        self.facts = RunFacts(
            draft.snapshot(), settings.scenario, request.accept_changes, former_ids, unlisted
        )
        self._pulls: Pulls | None = None

    def plan_and_publish(
        self, cluster: Cluster | None = None, on_stored: Callable[[HotelOutcome], None] | None = None
    ) -> Outcome:
        self._runner, self._cluster = current_runner.get(), cluster
        self._lanes = min(
            cluster.lanes if cluster else self.settings.operations.workers or cores(), len(self._units)
        )
        self._units = sorted(
            small_ones_last(self._units, self._lanes),
            key=lambda unit: (self._last_reached(unit), unit.name not in self._turns),
        )
        self.facts = replace(self.facts, threads=1 if cluster else max(cores() // self._lanes, 1))
        with console.progress(f"Planning {console.count(len(self._jobs), 'hotel')}", len(self._jobs)) as bar:
            self._status = bar.status
            batches = Batches(self._draft, bar, on_stored)
            with closing(self._each_planned()) as hotels:
                for planned in hotels:
                    batches.add(planned)
            if not self.keeps_workers:
                stop_idle_workers()
            return self.finish(batches)

    def finish(self, batches: Batches) -> Outcome:
        batches.store()
        last_chance_to_stop()
        self._runner(Step("publish", "warehouse", self._publish), self._status)
        self._draft.unlock()
        hotels = tuple(batches.outcomes[job.hotel_id] for job in self._jobs)
        outcome = Outcome(self._draft.run_id, hotels, self.settings.scenario)
        end_night(self.request.folder, self.settings, outcome, batches.overruled, self.deadline, self._status)
        return outcome

    def _publish(self, say: Say) -> None:
        say(f"publishing run {self._draft.run_id}")
        for warning in self._draft.publish():
            say(warning)
            console.warn(warning)

    def _last_reached(self, unit: Unit) -> int:
        """Hotels that their last run did not reach go first, and of those the longest waiting."""
        return min(self._overdue.get(job.hotel_id, self._draft.run_id) for job in unit.jobs)

    def _each_planned(self) -> Generator[Planned, None, None]:
        """Every hotel once: as a worker gives it back, or as not reached when planning must stop."""
        waiting, running = list(self._units), dict[Future[list[Planned]], Unit]()
        lanes = ThreadPoolExecutor(self._lanes, "hotel")
        self.deadline.expect(unit.name for unit in waiting)
        with ExitStack() as stack:
            stack.callback(self._stop, lanes, running)
            self._begin_pulls(stack)
            while (waiting or running) and self.deadline.left_to_plan():
                while len(running) < _UNITS_AHEAD * self._lanes and (
                    unit := next(filter(self._has_data, waiting), None)
                ):
                    running[lanes.submit(self._plan, unit)] = unit
                    waiting.remove(unit)
                if not running:
                    time.sleep(_TICK_SECONDS)
                for done in wait(running, _TICK_SECONDS, FIRST_COMPLETED).done:
                    del running[done]
                    yield from done.result()
        for call, unit in running.items():
            is_done = not (call.cancelled() or isinstance(call.exception(), InterruptedError))
            # One that can never be finished must not go first for ever.
            is_too_long = unit in self._units[: self._lanes] and self._last_reached(unit) < self._draft.run_id
            yield from (
                call.result()
                if is_done
                else self._failed(unit, InnshiftError(_TOO_LONG if is_too_long else NOT_REACHED))
            )
        for unit in waiting:
            yield from self._failed(unit, InnshiftError(NOT_REACHED))

    def _stop(self, lanes: ThreadPoolExecutor, running: Mapping[Future[T], Unit]) -> None:
        self.stopping.set()
        if running:
            abandon(lanes, running)
        lanes.shutdown()

    def _begin_pulls(self, stack: ExitStack) -> None:
        """A scenario and a past date take the files as they are."""
        due = [job.hotel_id for job in self._jobs if not job.is_past]
        if not self.settings.scenario and self.settings.has_sources(due):
            from flows.nightly.pulls import Pulls

            self._status("pulling the sources")
            seconds = self.deadline.seconds * _PULLING_SHARE
            self._pulls = Pulls(self.request.folder, self.settings, due, self._runner, most_seconds=seconds)
            stack.callback(self._pulls.stop)

    def _has_data(self, unit: Unit) -> bool:
        return not self._pulls or all(self._pulls.have_ended(job.hotel_id) for job in unit.jobs)

    def _source_faults(self, unit: Unit) -> dict[str, tuple[DataIssue, ...]]:
        return {job.hotel_id: self._pulls.faults(job.hotel_id) if self._pulls else () for job in unit.jobs}

    def _failed(self, unit: Unit, error: Exception) -> list[Planned]:
        down = self._source_faults(unit)
        return [
            Planned(Entry(failed(replace(new_run(job), issues=down[job.hotel_id]), error)))
            for job in unit.jobs
        ]

    def _plan(self, unit: Unit) -> list[Planned]:
        """The unit's step. The runner tries it again for as long as it raises PassingFaultError."""
        retries, faults, planned = self.settings.operations.retries, list[str](), list[Planned]()

        def attempt(say: Say) -> None:
            if faults:
                console.warn(f"{unit.name}: {faults[-1]} Trying again.")
            try:
                planned.extend(self._call(unit, say))
            except PassingFaultError as fault:
                faults.append(str(fault))
                if self.stopping.is_set():
                    raise InterruptedError from None
                if len(faults) > retries:
                    raise InnshiftError(
                        f"{fault} It was tried {console.count(len(faults), 'time')}."
                    ) from None
                raise
            if errors := [each.entry.run.error for each in planned if each.entry.run.error]:
                raise InnshiftError(errors[0])  # so that Prefect shows the task as failed

        try:
            self._runner(
                Step("plan", unit.name, attempt, retries), lambda text: self._status(f"{unit.name}: {text}")
            )
        except (WarehouseError, InterruptedError):
            raise
        except Exception as error:
            planned = planned or self._failed(unit, error)
        given, planned = planned, []  # Prefect keeps `attempt` all night
        return given

    def _call(self, unit: Unit, say: Say) -> Sequence[Planned]:
        if self.stopping.is_set():
            raise InterruptedError
        wanted = _TURN_SECONDS * len(unit.jobs) * (unit.name in self._turns)
        seconds, began = self.deadline.allowance(unit.name, self._lanes, wanted), time.monotonic()
        departments = sum(_BUILT_IN_DEPARTMENTS + len(job.hotel.departments) for job in unit.jobs)
        solving = min(seconds, _SOLVES_A_DEPARTMENT * departments * unit.jobs[0].time_limit)
        # Only its own limit stops a cluster's worker, just after the night has given it up.
        limit = min(_OVERRUN * solving + _GRACE_SECONDS, self.deadline.left() + 1)
        call = partial(_in_worker, (unit, self.facts, self._source_faults(unit), seconds), limit)
        planned = self._cluster.run(Step("plan-on-cluster", unit.name, call)) if self._cluster else call(say)
        if any(each.entry.run.error is None and not each.entry.is_unchanged for each in planned):
            self.deadline.record(time.monotonic() - began)
        return planned


def _in_worker(arguments: Sequence[object], seconds: float, say: Say) -> list[Planned]:
    return call_in_worker(plan_unit, *arguments, seconds=seconds, on_progress=say)


@contextmanager
def open_night(request: RunRequest, settings: Settings, deadline: Deadline) -> Iterator[Night]:
    """Hold the warehouse's lock. Leaving before the night is published changes nothing."""
    jobs = hotel_jobs(with_whole_pools(request, settings), settings)
    with open_draft(request.folder, settings, wait_seconds=_LOCK_WAIT_SECONDS) as draft:
        if request.hotels:
            visits = read_hosts_and_homes(draft.connection, after=min(job.horizon.as_of for job in jobs))
            jobs = hotel_jobs(with_whole_pools(request, settings, visits), settings)
        deadline.reserve(seconds_to_end(request.folder, settings, jobs, deadline.seconds))
        yield Night(request, settings, jobs, draft, deadline)
