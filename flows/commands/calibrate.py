"""`innshift calibrate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flows.options import AsOf, Folder, Hotels
from schemas.errors import InnshiftError

if TYPE_CHECKING:
    import polars as pl

    from flows.nightly.request import HotelJob
    from solvers.studies.calibration.hotel import Calibration


def command(
    folder: Folder,
    as_of: AsOf = None,
    hotel: Hotels = None,
    weeks: Annotated[
        int, typer.Option(metavar="N", min=1, max=52, help="Use the last N weeks that have worked hours.")
    ] = 52,
) -> None:
    """Fit the standards to each hotel's worked hours, and print settings to paste.

    It changes no setting and no result. Exit code 0: every hotel was read, whether or not its hours could
    tell. 1: some hotel failed. 2: all did.
    """
    from flows.nightly.request import RunRequest, hotel_jobs
    from flows.printing import console
    from flows.printing.calibration import print_calibrations
    from flows.studies.running import exit_code, run_with_progress
    from warehouse.portfolio import load_settings
    from warehouse.published_hours import published_hours

    jobs = hotel_jobs(RunRequest(folder, as_of and as_of.date(), None, hotel or ()), load_settings(folder))
    tasks = [(job, published_hours(folder, job.hotel_id, job.horizon.as_of), weeks) for job in jobs]
    outcomes = run_with_progress("Fitting the standards", _calibrate, tasks)
    done = []
    for job, outcome in zip(jobs, outcomes, strict=True):
        if isinstance(outcome, str):
            console.error(f"{job.hotel_id} was not calibrated. {outcome}")
        else:
            done.append((job, outcome))
    if done:
        print_calibrations(done)
    raise typer.Exit(exit_code(len(done), len(jobs)))


def _calibrate(job: "HotelJob", recorded: "pl.DataFrame | None", weeks: int) -> "Calibration | str":
    from dataclasses import replace

    from flows.studies.inputs import read_believed
    from solvers.studies.calibration import calibrate

    try:
        inputs = replace(read_believed(job), recorded_hours=recorded)
        return calibrate(inputs, job.hotel, job.horizon, weeks)
    except InnshiftError as fault:
        return str(fault)
