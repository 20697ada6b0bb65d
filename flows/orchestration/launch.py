"""`innshift run` without `--direct`: finds a server, and runs the night as a flow on it."""

from contextlib import ExitStack

from flows import console
from flows.interrupts import stop_if_pressed
from flows.nightly.night import Night
from flows.nightly.outcome import Outcome
from flows.nightly.steps import DirectRunner
from flows.orchestration.head_start import HeadStart
from flows.orchestration.server import ServerError, prefect_api


def run_as_flow(night: Night) -> Outcome:
    night.keeps_workers = False  # beside a server, storing the last hotels needs their memory
    with ExitStack() as stack:
        try:
            own_server = stack.enter_context(prefect_api())
        except ServerError as error:
            if night.request.cluster:
                raise
            night.begin(DirectRunner())
            return _finish_without_prefect(night, error)
        head_start = None
        if own_server and not night.request.cluster:
            head_start = HeadStart()
            night.begin(head_start)
        from flows.orchestration import flow

        try:
            if own_server:
                night.status("starting Prefect's temporary server")
                own_server.wait_until_ready()
            return flow.run_flow(night, head_start, is_server_temporary=own_server is not None)
        except ServerError as error:
            if head_start is None:
                raise
            return _finish_without_prefect(night, error)


def _finish_without_prefect(night: Night, error: ServerError) -> Outcome:
    stop_if_pressed()
    # A temporary server only keeps a record. The rosters matter more.
    console.warn(f"{error} Going on without Prefect.")
    return night.finish()
