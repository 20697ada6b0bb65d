"""`innshift serve`: starts what a schedule needs, says where it is, and leaves nothing behind."""

import asyncio
import os
import signal
import socket
from contextlib import suppress
from pathlib import Path

import psutil
from pydantic import ValidationError

from flows.orchestration.server import prefect_api
from flows.printing import console
from flows.process.interrupts import interruptible, stop_if_pressed, stop_listening
from schemas.errors import InnshiftError, SettingsError
from schemas.settings.operations import OperationsSettings
from schemas.settings.portfolio import Settings
from warehouse.portfolio import load_settings

_USUAL_PORT = 4200


def chosen_schedule(settings: Settings, cron: str | None, timezone: str | None) -> tuple[str, str]:
    """The cron expression and its time zone: the flags, else the settings, else the first hotel's zone."""
    cron = settings.operations.cron if cron is None else cron
    timezone = timezone or settings.operations.timezone or next(iter(settings.hotels.values())).timezone
    try:
        OperationsSettings(cron=cron, timezone=timezone)
    except ValidationError as error:
        fault = error.errors()[0]
        advice = fault["msg"].removeprefix("Value error, ")
        raise SettingsError(f"--{fault['loc'][0]} {fault['input']!r}: {advice}") from None
    return cron, timezone


def _usual_port_if_free() -> int:
    with suppress(OSError), socket.create_server(("127.0.0.1", _USUAL_PORT)):
        return _USUAL_PORT
    return 0


def serve_portfolio(folder: Path, cron: str | None, timezone: str | None, port: int | None) -> None:
    cron, timezone = chosen_schedule(load_settings(folder), cron, timezone)
    folder = folder.resolve()
    # Prefect starts each run with `python -c`, which would put the working directory on the path.
    os.environ["PYTHONSAFEPATH"] = "1"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with prefect_api(port=_usual_port_if_free() if port is None else port, is_temporary=False) as server:
            with interruptible(), console.progress("Starting Prefect"):
                from flows.orchestration import flow, scheduled_runs

                if server:
                    server.wait_until_ready()
                flow.check_server()
                stop_if_pressed()
            stop_listening()  # asyncio ends its tasks in good order only if it finds Python's own handler
            try:
                asyncio.run(scheduled_runs.serve(folder, cron, timezone, server))
            except Exception as error:
                if not isinstance(error, InnshiftError):
                    flow.check_server()  # says so plainly if the server is the cause
                raise
    except KeyboardInterrupt:
        pass  # how a service is meant to end
    finally:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    console.note("Stopped.")
