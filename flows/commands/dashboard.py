"""`innshift dashboard`."""

from typing import Annotated

import typer

from flows.options import Folder
from flows.printing import console


def command(
    folder: Folder,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8501,
    host: Annotated[str, typer.Option(help="The address to listen on. There is no login.")] = "127.0.0.1",
) -> None:
    """Review savings, cover and rosters in a browser."""
    from dashboards.web.server import serve
    from schemas.errors import InnshiftError
    from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE

    if not any((folder / name).is_file() for name in (SETTINGS_FILE, WAREHOUSE_FILE)):
        raise InnshiftError(
            f"{folder} is not a portfolio: it has no {SETTINGS_FILE}. `innshift init` writes one."
        )

    def announce(address: str, is_local: bool) -> None:
        if not is_local:
            console.warn(
                "There is no login. Anyone who can reach this address can see names, rosters and costs."
            )
        console.say(f"The dashboard is at {address} (Ctrl-C stops it).")

    serve(folder, host, port, announce)
