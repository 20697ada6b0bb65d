"""`innshift serve`."""

from typing import Annotated

import typer

from flows.options import Folder


def command(
    folder: Folder,
    cron: Annotated[
        str | None, typer.Option(metavar="EXPRESSION", help='When to run. Default: "0 3 * * *".')
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="The schedule's time zone. Default: the first hotel's.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help="The port of Prefect's server. Default: 4200, if free."
        ),
    ] = None,
) -> None:
    """Run the nightly flow on a schedule, until stopped.

    Starts a Prefect server on localhost, or uses the one at PREFECT_API_URL.
    """
    from flows.orchestration.service import serve_portfolio

    serve_portfolio(folder, cron, timezone, port)
