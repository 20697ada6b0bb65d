"""Runs a command as a flow, and decides what to do when there is no server for it."""

import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from flows.nightly.ending import summary_seconds
from flows.nightly.night import Night
from flows.nightly.outcome import Outcome
from flows.orchestration.server import API_VARIABLE, ServerError, prefect_api
from flows.printing import console
from flows.process.interrupts import stop_if_pressed

_LEAST_SECONDS = 20.0  # to plan in, for a temporary server to be worth its start
_STARTING_SHARE = 0.5  # of the time to plan, after which the run goes on without its own server


def run_as_flow(night: Night) -> Outcome:
    """Runs the night as a Prefect flow. On the server at PREFECT_API_URL, or else on a temporary one."""
    night.keeps_workers = False  # beside a server, storing the last hotels needs their memory
    request, is_named = night.request, bool(os.environ.get(API_VARIABLE))
    try:
        if not (is_named or request.cluster) and night.deadline.left_to_plan() < _LEAST_SECONDS:
            raise ServerError("The deadline leaves no time to start Prefect's server.")
        with prefect_api() as own_server:
            with console.progress("Starting Prefect"):
                from flows.orchestration import flow

                if own_server:
                    own_server.wait_until_ready(max(night.deadline.left_to_plan() * _STARTING_SHARE, 0.1))
            return flow.run_flow(
                "nightly",
                lambda: flow.plan_and_record(night),
                is_server_temporary=not is_named,
                spare=lambda: max(night.deadline.left() - summary_seconds(night.settings), 0.5),
                folder=str(request.folder.resolve()),
                scenario=night.settings.scenario,
                hotels=list(request.hotels),
            )
    except ServerError as error:
        if is_named or request.cluster:
            raise
        _go_on_without(error)  # a temporary server only keeps a record, and the rosters matter more
    return night.plan_and_publish()


def run_study_as_flow(name: str, study: Callable[[], int], folder: Path, hotels: Sequence[str]) -> int:
    """Runs a study as a Prefect flow. On the server at PREFECT_API_URL. `study` gives its exit code."""
    try:
        with prefect_api():
            from flows.orchestration.flow import run_flow

            shown = {"folder": str(folder.resolve()), "scenario": None, "hotels": list(hotels)}
            return run_flow(name, study, is_server_temporary=False, spare=lambda: math.inf, **shown)
    except ServerError as error:
        _go_on_without(error)
    return study()


def _go_on_without(error: ServerError) -> None:
    stop_if_pressed()
    console.warn(f"{str(error).rstrip('.')}. Going on without Prefect.")
