"""`innshift pull`."""

import typer

from flows.options import Folder, Hotels
from flows.printing import console

_LOCK_WAIT_SECONDS = 5.0


def command(folder: Folder, hotel: Hotels = None) -> None:
    """Fetch every source's new data into DIR/data. `run` does this first.

    Exit code 0: every source was pulled. 1: some source was not, and its last files stay. 2: nothing was
    done.
    """
    from flows.nightly.pulls import Pulls
    from flows.nightly.request import chosen_hotels
    from flows.workers.steps import current_runner
    from warehouse.portfolio import SETTINGS_FILE, WAREHOUSE_FILE, load_settings
    from warehouse.privacy import as_private_as_inputs
    from warehouse.store.lock import writers_lock

    settings = load_settings(folder)
    hotel_ids = chosen_hotels(settings, hotel or ())
    if not settings.has_sources(hotel_ids):
        console.say(
            f"{SETTINGS_FILE} names no source for these hotels. docs/sources.md shows how to add one."
        )
        return
    # The lock keeps files from changing under a run.
    with (
        as_private_as_inputs(folder, pulls=True),
        writers_lock(folder / WAREHOUSE_FILE, _LOCK_WAIT_SECONDS),
        console.progress("Pulling"),
    ):
        pulls = Pulls(folder, settings, hotel_ids, current_runner.get())
        try:
            results = list(pulls.results())
        finally:
            pulls.stop()
    for pulled in results:
        if pulled.fault:
            console.error(f"{pulled.source.hotel_id or 'group'}: {pulled.fault}")
        else:
            console.say(f"{pulled.subject}: {pulled.news}")
    raise typer.Exit(1 if any(pulled.fault for pulled in results) else 0)
