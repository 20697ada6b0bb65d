"""A hotel's steps. `--direct` calls these functions; the flow wraps each call in a Prefect task."""

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

import polars as pl

from flows.console import count
from flows.nightly import work
from flows.nightly.request import HotelJob
from flows.workers import call_in_worker
from schemas.errors import DataError
from schemas.inputs import HotelInputs
from schemas.results import HotelResult

T = TypeVar("T")
Say = Callable[[str], None]

# On top of any time limit: room for imports, for a large file, and for compiling on a new machine.
GRACE_SECONDS = 300.0
_OVERRUN = 1.25
_SOLVED_PLANS = 2
_BUILT_IN_DEPARTMENTS = 3


class Step(Generic[T]):
    """A named call. Not a dataclass, so that Prefect does not walk through the tables that it holds."""

    def __init__(
        self, name: str, subject: str, call: Callable[[Say], T], *, is_portable: bool = False
    ) -> None:
        self.name = name
        self.subject = subject
        self.call = call
        self.is_portable = is_portable  # it needs no file, so it may run on another machine


class Runner(Protocol):
    def run(self, step: Step[T], say: Say) -> T: ...


class DirectRunner:
    def run(self, step: Step[T], say: Say) -> T:
        return step.call(say)


class RefusedInputError(DataError):
    """Errors found on reading. Keeps what was read, for the record of the failed run."""

    def __init__(self, inputs: HotelInputs) -> None:
        super().__init__(inputs.issues)
        self.inputs = HotelInputs(files=inputs.files, issues=inputs.issues)


def read_and_validate(job: HotelJob, say: Say) -> HotelInputs:
    say("reading the files")
    inputs = call_in_worker(work.read, job, seconds=GRACE_SECONDS)
    if inputs.errors:
        raise RefusedInputError(inputs)
    rows = sum(file.rows for file in inputs.files)
    say(f"read {count(rows, 'row')} in {count(len(inputs.files), 'file')}")
    return inputs


def derive_demand(job: HotelJob, inputs: HotelInputs, say: Say) -> bytes:
    say(f"deriving demand for {job.horizon.first} to {job.horizon.last}")
    return call_in_worker(work.derive_demand, job, inputs, seconds=GRACE_SECONDS)


def solve_and_check(
    job: HotelJob,
    inputs: HotelInputs,
    demand: bytes,
    posted: pl.DataFrame | None,
    seconds: float,
    threads: int,
    say: Say,
) -> HotelResult:
    solves = _SOLVED_PLANS * (_BUILT_IN_DEPARTMENTS + len(job.hotel.departments))
    hard_limit = _OVERRUN * min(seconds, solves * job.time_limit) + GRACE_SECONDS
    arguments = (job, inputs, demand, posted, seconds, threads)
    return call_in_worker(work.plan, *arguments, seconds=hard_limit, on_progress=say)
