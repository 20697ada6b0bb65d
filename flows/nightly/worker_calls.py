"""What a worker process does for a hotel. Each imports what it needs, so the coordinator stays light."""

import pickle
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING

from flows.nightly.request import HotelJob, Unit
from flows.workers import report
from schemas.errors import InnshiftError
from schemas.inputs import HotelInputs
from schemas.results.night import HotelResult

if TYPE_CHECKING:
    import polars as pl


def read(job: HotelJob) -> HotelInputs:
    from warehouse.readers import read_hotel

    return read_hotel(job.folder, job.hotel_id, job.hotel)


def derive_demand(job: HotelJob, inputs: HotelInputs) -> bytes:
    """The hotel's forecast and demand.

    Pickled, so that the coordinator can pass it on without importing the forecaster.
    """
    from solvers.hotel import hotel_demand

    return pickle.dumps(hotel_demand(inputs, job.hotel, job.horizon))


def _deadline(seconds: float) -> float:
    """The instant by which the solves must end.

    Seconds come in place of an instant, as a cluster's clocks may differ. Compiling takes none of them.
    """
    from solvers.engine.kernels import load_kernels

    load_kernels()
    return time.time() + seconds


def plan(
    job: HotelJob,
    inputs: HotelInputs,
    demand: bytes,
    posted: "pl.DataFrame | None",
    seconds: float,
    threads: int,
) -> HotelResult:
    deadline = _deadline(seconds)
    from solvers.hotel import plan_departments

    return plan_departments(
        inputs,
        job.hotel,
        job.horizon,
        pickle.loads(demand),
        hotel_id=job.hotel_id,
        posted=posted,
        time_limit=job.time_limit,
        deadline=deadline,
        threads=threads,
        progress=report,
    )


def plan_pool(
    unit: Unit,
    inputs: Mapping[str, HotelInputs],
    demands: Mapping[str, bytes],
    posted: "Mapping[str, pl.DataFrame]",
    seconds: float,
    threads: int,
) -> dict[str, HotelResult | InnshiftError]:
    """Plans a pool's hotels together.

    For the hotels that have their `demands`. One that cannot be planned gets its fault.
    """
    deadline = _deadline(seconds)
    from solvers.hotel import plan_hotels
    from solvers.pools.gathering import HotelFacts
    from solvers.rostering.plan import Solver

    hotels = {
        job.hotel_id: HotelFacts(job.hotel, inputs[job.hotel_id], pickle.loads(demands[job.hotel_id]))
        for job in unit.jobs
        if job.hotel_id in demands
    }
    first = unit.jobs[0]
    return plan_hotels(
        hotels, first.horizon, unit.pool, posted, Solver(first.time_limit, deadline, threads), report
    )
