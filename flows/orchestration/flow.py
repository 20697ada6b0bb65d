"""What Prefect records of a command: a flow run, and for a night its problems and savings."""

import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from httpx import HTTPStatusError
from prefect import Flow, State, get_client, get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogHandler
from prefect.settings import get_current_settings
from prefect.states import Completed, Failed

from flows.nightly.night import Night
from flows.nightly.outcome import HotelOutcome, Outcome
from flows.orchestration.server import API_VARIABLE, ServerError, without_password
from flows.orchestration.tasks import steps_as_tasks
from flows.printing import console
from flows.printing.summary import savings_records

T = TypeVar("T", Outcome, int)

_DELIVERY_SECONDS = 10.0
_RECORDING_SECONDS = 3.0  # what Prefect adds to the end of a run
_MOST_WARNINGS = 20

# Neither a parameter nor a closure: Prefect stores the one, and sends the other to a cluster's workers.
_body: ContextVar[Callable[[], State[Any]]] = ContextVar("body")


def _call_body(folder: str, scenario: str | None, hotels: list[str]) -> State[Any]:
    return _body.get()()


def final_state(result: Outcome | int) -> State[Any]:
    """Of a night, or of a study's exit code."""
    if isinstance(result, int):
        return Failed(message=f"Exit code {result}.") if result else Completed()
    message = f"Run {result.run_id}: {len(result.planned)} of {len(result.hotels)} hotels planned."
    return Failed(message=message) if result.failed else Completed(message=message)


def run_flow(
    name: str,
    work: Callable[[], T],
    *,
    is_server_temporary: bool,
    spare: Callable[[], float],
    **parameters: Any,
) -> T:
    """Does `work` as a flow run that shows `parameters`. Raises ServerError only if it was not begun.

    `spare` gives the seconds for which the record may still be waited for.
    """
    has_begun, state, results = False, None, list[T]()

    def body() -> State[Any]:
        nonlocal has_begun
        has_begun = True
        with steps_as_tasks():
            results.append(work())
        return final_state(results[0])

    _body.set(body)
    check_server()
    try:
        flow = Flow(_call_body, name=f"innshift-{name}", retries=0, persist_result=False)
        state = flow(**parameters, return_state=True)
        if not results:
            state.result()
    except Exception as error:
        if not has_begun:
            raise ServerError(f"Prefect did not start the flow: {error}") from None
        if not results:
            raise
        console.warn(f"The work is done, but Prefect's record of it is incomplete: {error}")
    finally:
        # Logs and task states travel in the background. At exit, the server would have stopped.
        APILogHandler().flush()
        EventsWorker.drain_all(min(_DELIVERY_SECONDS, spare()))  # Prefect has no public call for this
    if state and is_server_temporary:
        _wait_until_stored(state, min(_DELIVERY_SECONDS, spare()))
    return results[0]


def _wait_until_stored(state: State[Any], seconds: float) -> None:
    """Waits until the server has the run's tasks.

    A server stores task states in batches, and this one is about to stop.
    """
    this_run = FlowRunFilter.model_validate({"id": {"any_": [state.state_details.flow_run_id]}})
    last_task = TaskRunFilter.model_validate({"name": {"like_": "publish warehouse"}})
    give_up = time.monotonic() + seconds
    with suppress(Exception), get_client(sync_client=True) as client:
        while time.monotonic() < give_up:
            tasks = client.read_task_runs(flow_run_filter=this_run, task_run_filter=last_task)
            if any(task.state and task.state.is_final() for task in tasks):
                return
            time.sleep(0.2)


def check_server() -> None:
    """Raises unless the server answers this client.

    Asks for something that needs the password, which Prefect's health check does not.
    """
    try:
        with get_client(sync_client=True) as client:
            client.read_flows(limit=1)
    except Exception as fault:
        server = f"Prefect's server at {without_password(str(get_current_settings().api.url)).rstrip('/')}/"
        if isinstance(fault, HTTPStatusError) and fault.response.status_code in (401, 403):
            advice = "Set PREFECT_API_AUTH_STRING to its user:password, or PREFECT_API_KEY to its key."
            raise ServerError(f"{server} refuses this client. {advice}") from None
        cause = without_password(str(fault).partition("\n")[0]) or type(fault).__name__
        raise ServerError(f"{server} does not answer ({cause}). Start it, or unset {API_VARIABLE}.") from None


def plan_and_record(night: Night) -> Outcome:
    """A night inside a flow."""
    logger = get_run_logger()

    def log(hotel: HotelOutcome) -> None:
        warnings = [issue for issue in hotel.issues if issue.severity == "warning"]
        for issue in warnings[:_MOST_WARNINGS]:
            logger.warning("%s: %s", hotel.hotel_id, issue)
        if not hotel.error:
            logger.info("%s: %s", hotel.hotel_id, "unchanged" if hotel.is_unchanged else "planned")
        elif not hotel.is_unreached:
            logger.error("%s failed: %s", hotel.hotel_id, hotel.error)

    night.deadline.reserve(_RECORDING_SECONDS)
    if address := night.request.cluster:
        from flows.orchestration.cluster import DaskCluster, task_runner

        with task_runner(address) as runner:
            outcome = night.plan_and_publish(DaskCluster(runner, night), log)
    else:
        outcome = night.plan_and_publish(None, log)
    if outcome.unreached:
        logger.error(
            "Not reached by the deadline: %s", ", ".join(each.hotel_id for each in outcome.unreached)
        )
    try:
        create_table_artifact(
            savings_records(night.request.folder, outcome),
            key="innshift-scenario-savings" if outcome.scenario else "innshift-savings",
            description=f"Old against new headcount, cost and shortage hours in run {outcome.run_id}.",
        )
    except Exception as error:
        console.warn(f"The run is published, but Prefect has no savings artifact for it: {error}")
    return outcome
