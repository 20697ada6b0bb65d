"""`innshift run` without `--direct`: finds a server, and runs the night as a flow on it."""

from flows import console
from flows.nightly.night import Night
from flows.nightly.outcome import Outcome
from flows.orchestration.head_start import HeadStart
from flows.orchestration.server import ServerError, prefect_api


def run_as_flow(night: Night) -> Outcome:
    night.keeps_workers = False  # beside a server, storing the last hotels needs their memory
    with prefect_api() as own_server:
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
            # A temporary server only keeps a record. The rosters matter more.
            console.warn(f"{error} Going on without Prefect.")
            return night.finish()
