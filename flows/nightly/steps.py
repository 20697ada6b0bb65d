"""A hotel's steps, each of which has a worker process do the work."""

from collections.abc import Mapping

import polars as pl

from flows.nightly import worker_calls
from flows.nightly.request import HotelJob, Unit
from flows.workers import call_in_worker
from flows.workers.steps import Say
from schemas.errors import InnshiftError
from schemas.inputs import HotelInputs
from schemas.results.night import HotelResult

# On top of any time limit: room for imports, for a large file, and for compiling on a new machine.
GRACE_SECONDS = 300.0
_OVERRUN = 1.25
_SOLVES_A_DEPARTMENT = 6  # two plans: alone, with its hotel and with its pool
_BUILT_IN_DEPARTMENTS = 3


def read(job: HotelJob) -> HotelInputs:
    return call_in_worker(worker_calls.read, job, seconds=GRACE_SECONDS)


def derive_demand(job: HotelJob, inputs: HotelInputs, say: Say) -> bytes:
    say(f"deriving demand for {job.horizon.first} to {job.horizon.last}")
    return call_in_worker(worker_calls.derive_demand, job, inputs, seconds=GRACE_SECONDS)


def solve_and_check(
    unit: Unit,
    inputs: Mapping[str, HotelInputs],
    demands: Mapping[str, bytes],
    posted: Mapping[str, pl.DataFrame],
    seconds: float,
    threads: int,
    say: Say,
) -> Mapping[str, HotelResult | InnshiftError]:
    """Each mapping is by hotel."""
    departments = sum(_BUILT_IN_DEPARTMENTS + len(job.hotel.departments) for job in unit.jobs)
    job = unit.jobs[0]
    hard_limit = _OVERRUN * min(seconds, _SOLVES_A_DEPARTMENT * departments * job.time_limit) + GRACE_SECONDS
    if unit.pool:
        pooled = (unit, inputs, demands, posted, seconds, threads)
        return call_in_worker(worker_calls.plan_pool, *pooled, seconds=hard_limit, on_progress=say)
    own = (job, inputs[job.hotel_id], demands[job.hotel_id], posted.get(job.hotel_id), seconds, threads)
    return {job.hotel_id: call_in_worker(worker_calls.plan, *own, seconds=hard_limit, on_progress=say)}
