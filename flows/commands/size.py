"""`innshift size`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.options import AsOf, Folder, Hotels, TimeLimit


def command(
    folder: Folder,
    as_of: AsOf = None,
    hotel: Hotels = None,
    time_limit: TimeLimit = None,
    scenario: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Overlay these settings, and store the plan beside the real one."),
    ] = None,
    approve: Annotated[
        bool, typer.Option("--approve", help="Fix the plan, and track later nights against it.")
    ] = False,
) -> None:
    """Make the workforce plan anew: the team for the next twelve months, its saving, and the steps to it.

    Exit code 0: every hotel was sized. 1: some hotel failed, and the others were published. 2: nothing was
    done.
    """
    from flows.nightly.request import RunRequest
    from flows.studies.year_plan import size_portfolio

    if scenario and approve:
        raise typer.BadParameter("a scenario cannot be approved. Put its settings into innshift.toml first.")
    request = RunRequest(folder, as_of and as_of.date(), None, hotel or (), time_limit, scenario=scenario)
    raise typer.Exit(size_portfolio(request, approve=approve))
