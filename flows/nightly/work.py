"""What a worker process does for a hotel. Each imports what it needs, so the coordinator stays light."""

import pickle
import time
from typing import TYPE_CHECKING

from flows.nightly.request import HotelJob
from flows.workers import report
from schemas.inputs import HotelInputs
from schemas.results import HotelResult

if TYPE_CHECKING:
    import polars as pl


def read(job: HotelJob) -> HotelInputs:
    from warehouse.readers import read_hotel

    return read_hotel(job.folder, job.hotel_id, job.hotel)


def derive_demand(job: HotelJob, inputs: HotelInputs) -> bytes:
    """Pickled, so that the coordinator can pass it on without importing the forecaster."""
    from solvers.departments import hotel_demand

    return pickle.dumps(hotel_demand(inputs, job.hotel, job.horizon))


def plan(
    job: HotelJob,
    inputs: HotelInputs,
    demand: bytes,
    posted: "pl.DataFrame | None",
    seconds: float,
    threads: int,
) -> HotelResult:
    # Seconds rather than an instant: the clock of a cluster's machine may differ from the coordinator's.
    deadline = time.time() + seconds
    from solvers.departments import plan_departments

    return plan_departments(
        inputs,
        job.hotel,
        job.horizon,
        pickle.loads(demand),
        posted=posted,
        time_limit=job.time_limit,
        deadline=deadline,
        threads=threads,
        progress=report,
    )
