"""`innshift serve`: a Prefect deployment of the night, and the runner that starts it when it is due."""

import asyncio
import hashlib
import io
import os
import re
import socket
from contextlib import redirect_stdout
from pathlib import Path
from uuid import UUID
from zoneinfo import ZoneInfo

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import get_current_settings

from flows.deployment import nightly
from flows.orchestration.server import OwnServer, ServerError, without_password
from flows.printing import console
from schemas.errors import SettingsError

_POLL_SECONDS = 2
_SCHEDULER_SECONDS = 70  # a server schedules a new deployment within seconds, and all of them each minute


def deployment_name(folder: Path) -> str:
    """The folder's name, with a digest of its machine and path.

    Two portfolios on one server must not share a deployment, even if their folders share a name.
    """
    place = hashlib.sha256(os.fsencode(f"{socket.gethostname()}:{folder}")).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '-', folder.name)}-{place}"


async def _next_run(deployment: UUID, timezone: str) -> str:
    """When the next run is due, as text.

    The server is asked, because libraries read some cron expressions differently.
    """
    due = {"deployment_id": {"any_": [deployment]}, "state": {"name": {"any_": ["Scheduled"]}}}
    wanted, order = FlowRunFilter.model_validate(due), FlowRunSort.EXPECTED_START_TIME_ASC
    async with get_client() as client:
        for _ in range(_SCHEDULER_SECONDS):
            runs = await client.read_flow_runs(flow_run_filter=wanted, sort=order, limit=1)
            if runs and (start := runs[0].expected_start_time):
                return f"{start.astimezone(ZoneInfo(timezone)):%Y-%m-%d %H:%M}"
            await asyncio.sleep(1)
    return "the server has scheduled none yet"


async def serve(folder: Path, cron: str, timezone: str, own_server: OwnServer | None) -> None:
    """Deploys the night, and starts each run that is due.

    Until Ctrl-C or SIGTERM, or until the server has gone.
    """
    name = deployment_name(folder)
    # A run that is due while another goes on waits its turn. None starts before its time.
    runner = Runner(name, query_seconds=_POLL_SECONDS, prefetch_seconds=0, limit=1)
    try:
        schedule = Cron(cron, timezone=timezone)
    except ValueError as error:
        raise SettingsError(f"Prefect cannot keep this schedule: {error}") from None
    deployment = await runner.aadd_flow(nightly, name, schedule=schedule, parameters={"folder": str(folder)})
    console.say(f'Serving {folder} on the schedule "{cron}" in {timezone}.')
    console.say(f"Next run: {await _next_run(deployment, timezone)}")
    console.say(f"Prefect UI: {without_password(get_current_settings().ui_url or '')}")
    if own_server and own_server.password_file:
        console.say(f"Its user:password is in {own_server.password_file}")
    console.say("Press Ctrl-C to stop.")
    with redirect_stdout(io.StringIO()):  # where the runner prints tracebacks on losing its server
        running = asyncio.create_task(runner.start())
        while not (await asyncio.wait([running], timeout=1))[0]:
            if own_server and not own_server.is_running:
                runner.pause_on_shutdown = False
                raise ServerError("Prefect's server has stopped.")
        running.result()
