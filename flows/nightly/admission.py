"""Lets a hotel's input into the night: read whole, free of errors, and past the gate."""

import time
from collections.abc import Callable
from dataclasses import replace

from flows.nightly import steps
from flows.nightly.request import HotelJob
from flows.printing.console import count
from flows.workers.steps import Say
from schemas.errors import DataError, DataIssue
from schemas.inputs import HotelInputs
from warehouse.gate import Accepted, FileWatch, Verdict, judge

PATIENCE_SECONDS = 20.0  # for a file that is being written
_QUIET_SECONDS = 2.0


class RefusedInputError(DataError):
    """Errors found on reading. Keeps what was read, for the record of the failed run."""

    def __init__(self, inputs: HotelInputs, *further: DataIssue) -> None:
        super().__init__((*inputs.issues, *further))
        self.inputs = HotelInputs(files=inputs.files, issues=self.issues)


def admit(
    job: HotelJob, last_accepted: Callable[[HotelInputs], Accepted | None], accept_changes: bool, say: Say
) -> tuple[HotelInputs, Verdict, FileWatch]:
    """The watch shows later whether a file was only pausing."""
    say("reading the files")
    inputs, watch = _read_when_whole(job, say)
    if inputs.errors:
        raise RefusedInputError(inputs)
    verdict = judge(inputs, last_accepted(inputs), job.horizon, accept_changes=accept_changes)
    if verdict.errors:
        raise RefusedInputError(inputs, *verdict.issues)
    rows = sum(file.rows for file in inputs.files)
    say(f"read {count(rows, 'row')} in {count(len(inputs.files), 'file')}")
    return inputs, verdict, watch


def _read_when_whole(job: HotelJob, say: Say) -> tuple[HotelInputs, FileWatch]:
    give_up, watch = time.monotonic() + PATIENCE_SECONDS, FileWatch(job.folder, job.hotel_id)
    inputs = steps.read(job)
    while unfinished := watch.unfinished(inputs):
        if time.monotonic() > give_up:
            raise RefusedInputError(replace(inputs, issues=()), *unfinished)
        say(f"waiting for {unfinished[0].file}, which is being written")
        watch = FileWatch(job.folder, job.hotel_id)
        time.sleep(_QUIET_SECONDS)
        if watch.unfinished(inputs):
            continue
        inputs = steps.read(job)
    return inputs, watch
