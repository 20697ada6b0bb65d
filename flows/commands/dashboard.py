"""`innshift dashboard`."""

from typing import Annotated

import typer

from flows.options import Folder
from flows.printing import console


def command(
    folder: Folder,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8501,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Review savings, cover and rosters in a browser."""
    from contextlib import suppress

    from dashboards.access.grants import unknown_places
    from dashboards.web.server import serve
    from dashboards.web.services import provide
    from flows.dashboard_services import SERVICES
    from schemas.errors import InnshiftError
    from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE, load_settings

    if not any((folder / name).is_file() for name in (SETTINGS_FILE, WAREHOUSE_FILE)):
        raise InnshiftError(
            f"{folder} is not a portfolio: it has no {SETTINGS_FILE}. `innshift init` writes one."
        )

    with suppress(InnshiftError):  # a fault in a hotel's settings is for a run to report
        settings = load_settings(folder)
        for rule in settings.access:
            for fault in unknown_places(folder, rule, settings):
                console.warn(f"[[access]] of {rule.who or rule.group}: {fault}")

    def announce(link: str, is_in_the_clear: bool) -> None:
        if is_in_the_clear:
            console.warn("Links and pages cross the network unencrypted. Put an HTTPS proxy in front.")
        console.say(f"The dashboard is at {link} (Ctrl-C stops it).")
        console.say("That link gives every right until then. `innshift invite` makes links for others.")

    provide(SERVICES)
    with suppress(KeyboardInterrupt):  # how it is meant to end
        serve(folder, host, port, announce)
