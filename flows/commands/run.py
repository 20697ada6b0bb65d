"""`innshift run`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from flows.options import AsOf, Direct, Folder, Hotels, TimeLimit, positive


def command(
    folder: Folder,
    as_of: AsOf = None,
    days: Annotated[
        int | None, typer.Option(min=1, max=366, metavar="N", help="Days to plan. Default: 14.")
    ] = None,
    hotel: Hotels = None,
    time_limit: TimeLimit = None,
    deadline: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", callback=positive, help="The time for the whole run. Default: 180."),
    ] = None,
    scenario: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Overlay these settings, and store the result beside the real plan."
        ),
    ] = None,
    accept_changes: Annotated[
        bool, typer.Option("--accept-changes", help="Take input that fell far below the last good night's.")
    ] = False,
    direct: Direct = False,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")
    ] = None,
) -> None:
    """Plan every hotel, publish the warehouse and print the savings.

    Exit code 0: every hotel was planned. 1: some hotel failed or was not reached in time, and any others
    were published. 2: nothing was done.
    """
    began = time.monotonic()
    from flows import nightly

    if not cluster:
        nightly.warm_a_worker()
    outcome = nightly.run_portfolio(
        folder,
        as_of=as_of.date() if as_of else None,
        days=days,
        hotels=hotel or (),
        time_limit=time_limit,
        deadline_minutes=deadline,
        direct=direct,
        scenario=scenario,
        cluster=cluster,
        accept_changes=accept_changes,
        began=began,
    )
    raise typer.Exit(outcome.exit_code)
