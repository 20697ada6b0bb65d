"""`innshift serve`: a Prefect deployment of the night, and the runner that starts it when it is due."""

import asyncio
import hashlib
import multiprocessing
import os
import re
import socket
import threading
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from prefect import State, flow
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Failed

from flows import console
from flows.nightly.request import Request
from flows.nightly.run import run_night
from flows.orchestration.flow import FLOW_NAME, final_state, plan_and_publish
from flows.orchestration.server import ServerError
from schemas.errors import InnshiftError, SettingsError

_POLL_SECONDS = 2


def _exit_with_parent() -> None:
    """The runner gives each run a process, which must not plan on after `serve` has been killed."""
    if parent := multiprocessing.parent_process():

        def watch() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


@flow(name=FLOW_NAME, retries=0, persist_result=False)
def nightly(
    folder: str, as_of: date | None = None, days: int | None = None, hotels: list[str] | None = None
) -> State[Any]:
    """Plan every hotel and publish the warehouse. The settings are read afresh for each run."""
    _exit_with_parent()
    try:
        return final_state(run_night(Request(Path(folder), as_of, days, hotels or ()), plan_and_publish))
    except (InnshiftError, OSError) as error:
        console.error(str(error))
        return Failed(message=str(error))


def deployment_name(folder: Path) -> str:
    """Two portfolios on one server must not share a deployment, even if their folders share a name."""
    place = hashlib.sha256(os.fsencode(f"{socket.gethostname()}:{folder}")).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '-', folder.name)}-{place}"


async def serve(
    folder: Path, cron: str, timezone: str, on_ready: Callable[[], None], is_server_up: Callable[[], bool]
) -> None:
    """Until Ctrl-C or SIGTERM, or until the server has gone."""
    name = deployment_name(folder)
    # A run that is due while another goes on waits its turn. None starts before its time.
    runner = Runner(name, query_seconds=_POLL_SECONDS, prefetch_seconds=0, limit=1)
    try:
        schedule = Cron(cron, timezone=timezone)
    except ValueError as error:
        raise SettingsError(f"Prefect cannot keep this schedule: {error}") from None
    await runner.aadd_flow(nightly, name, schedule=schedule, parameters={"folder": str(folder)})
    on_ready()
    running = asyncio.create_task(runner.start())
    while not (await asyncio.wait([running], timeout=1))[0]:
        if not is_server_up():
            runner.pause_on_shutdown = False
            raise ServerError("Prefect's server has stopped.")
    running.result()
