"""Lets a hotel's input into the night: read whole, free of errors, and past the gate."""

import time
from dataclasses import replace

from flows.nightly.request import HotelJob
from flows.printing.console import count
from flows.workers import report
from schemas.errors import DataError, DataIssue
from schemas.inputs import HotelInputs
from warehouse.connection import Connection
from warehouse.gate import FileWatch, Verdict, judge
from warehouse.store.inputs import read_accepted

PATIENCE_SECONDS = 20.0  # for a file that is being written
_QUIET_SECONDS = 2.0


class RefusedInputError(DataError):
    """Errors found on reading. Keeps what was read, for the record of the failed run."""

    def __init__(self, inputs: HotelInputs, *further: DataIssue) -> None:
        super().__init__((*inputs.issues, *further))
        self.inputs = HotelInputs(files=inputs.files, issues=self.issues)


def admit(
    job: HotelJob, warehouse: Connection, accept_changes: bool
) -> tuple[HotelInputs, Verdict, FileWatch]:
    """The watch shows later whether a file was only pausing."""
    report("reading the files")
    inputs, watch = _read_when_whole(job)
    if inputs.errors:
        raise RefusedInputError(inputs)
    last = read_accepted(warehouse, job.hotel_id, job.horizon.as_of, inputs)
    verdict = judge(inputs, last, job.horizon, accept_changes=accept_changes)
    if verdict.errors:
        raise RefusedInputError(inputs, *verdict.issues)
    rows = sum(file.rows for file in inputs.files)
    report(f"read {count(rows, 'row')} in {count(len(inputs.files), 'file')}")
    return inputs, verdict, watch


def _read_when_whole(job: HotelJob) -> tuple[HotelInputs, FileWatch]:
    from warehouse.readers import read_hotel

    give_up, watch = time.monotonic() + PATIENCE_SECONDS, FileWatch(job.folder, job.hotel_id)
    inputs = read_hotel(job.folder, job.hotel_id, job.hotel)
    while unfinished := watch.unfinished(inputs):
        if time.monotonic() > give_up:
            raise RefusedInputError(replace(inputs, issues=()), *unfinished)
        report(f"waiting for {unfinished[0].file}, which is being written")
        watch = FileWatch(job.folder, job.hotel_id)
        time.sleep(_QUIET_SECONDS)
        if watch.unfinished(inputs):
            continue
        inputs = read_hotel(job.folder, job.hotel_id, job.hotel)
    return inputs, watch
