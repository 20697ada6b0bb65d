"""The Prefect flow: the night's steps as tasks, its problems as logs, and its savings as an artifact."""

import time
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from prefect import Flow, State, get_client, get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.states import Completed, Failed

from flows import console
from flows.nightly.night import Night
from flows.nightly.outcome import Outcome
from flows.nightly.summary import savings_records
from flows.orchestration.head_start import HeadStart
from flows.orchestration.server import ServerError, without_password
from flows.orchestration.tasks import Tasks

FLOW_NAME = "innshift-nightly"
_DRAIN_SECONDS = 10.0
_STORE_SECONDS = 3.0
_MOST_WARNINGS = 20


def plan_and_publish(night: Night, head_start: HeadStart | None = None) -> Outcome:
    """The body of the flow."""
    if night.request.cluster:
        from flows.orchestration.cluster import Cluster

        cluster = Cluster(night.request.cluster, night.stopping)
        night.begin(Tasks(cluster.wait), cluster.lanes)
    elif head_start:
        head_start.hand_over(Tasks())
    else:
        night.begin(Tasks())
    outcome = night.finish()
    try:
        _record(night, outcome)
    except Exception as error:
        console.warn(f"The run is published, but Prefect has no savings artifact for it: {error}")
    return outcome


def final_state(outcome: Outcome) -> State[Any]:
    message = f"Run {outcome.run_id}: {len(outcome.planned)} of {len(outcome.hotels)} hotels planned."
    return Failed(message=message) if outcome.failed else Completed(message=message)


@dataclass
class _Errand:
    night: Night
    head_start: HeadStart | None
    has_begun: bool = False
    outcome: Outcome | None = None


# Neither a parameter nor a closure: Prefect stores the one, and sends the other to a cluster's workers.
_errand: ContextVar[_Errand] = ContextVar("errand")


def nightly(folder: str, scenario: str | None, hotels: list[str]) -> State[Any]:
    """Plan every hotel and publish the warehouse."""
    errand = _errand.get()
    errand.has_begun = True
    try:
        errand.outcome = plan_and_publish(errand.night, errand.head_start)
    finally:
        errand.night.close()  # before Prefect closes what the tasks use
    return final_state(errand.outcome)


def run_flow(night: Night, head_start: HeadStart | None, *, is_server_temporary: bool) -> Outcome:
    """Run a night that this process has opened. Raises ServerError if the flow cannot begin."""
    request, errand = night.request, _Errand(night, head_start)
    _errand.set(errand)
    runner: Any = None
    if request.cluster:
        from flows.orchestration.cluster import task_runner

        runner = task_runner(request.cluster)
    flow = Flow(nightly, name=FLOW_NAME, task_runner=runner, retries=0, persist_result=False)
    check_server()
    try:
        state = flow(
            str(request.folder.resolve()), night.settings.scenario, list(request.hotels), return_state=True
        )
        _deliver_records(state if is_server_temporary else None)
        if errand.outcome is None:
            state.result()
    except KeyboardInterrupt:
        _deliver_records(None)  # left until exit, they would be sent to a server that has stopped
        raise
    except Exception as error:
        if not errand.has_begun:
            raise ServerError(f"Prefect did not start the flow: {error}") from None
        if errand.outcome is None:
            raise
        console.warn(f"The run is published, but Prefect's record of it is incomplete: {error}")
    assert errand.outcome
    return errand.outcome


def check_server() -> None:
    with get_client(sync_client=True) as client:
        if fault := client.api_healthcheck():
            raise ServerError(
                f"Prefect's server at {without_password(str(client.api_url))} does not answer ({fault}). "
                "Start it, unset PREFECT_API_URL, or run with --direct."
            )


def _record(night: Night, outcome: Outcome) -> None:
    logger = get_run_logger()
    for hotel in outcome.hotels:
        warnings = [issue for issue in hotel.issues if issue.severity == "warning"]
        for issue in warnings[:_MOST_WARNINGS]:
            logger.warning("%s: %s", hotel.hotel_id, issue)
        if hotel.error:
            logger.error("%s failed: %s", hotel.hotel_id, hotel.error)
        else:
            logger.info("%s: %s", hotel.hotel_id, "unchanged" if hotel.is_unchanged else "planned")
    create_table_artifact(
        savings_records(night.request.folder, outcome),
        key="innshift-scenario-savings" if outcome.scenario else "innshift-savings",
        description=f"Old against new headcount, cost and shortage hours in run {outcome.run_id}.",
    )


def _deliver_records(state: State[Any] | None) -> None:
    """Logs and task states travel in the background, and a server stores them in batches.

    Given the flow's state, wait for its last task to be stored, as the server is about to stop.
    """
    APILogWorker.drain_all(_DRAIN_SECONDS)
    EventsWorker.drain_all(_DRAIN_SECONDS)
    if state is None:
        return
    this_run = FlowRunFilter.model_validate({"id": {"any_": [state.state_details.flow_run_id]}})
    last_task = TaskRunFilter.model_validate({"name": {"like_": "publish warehouse"}})
    give_up = time.monotonic() + _STORE_SECONDS
    with suppress(Exception), get_client(sync_client=True) as client:
        while time.monotonic() < give_up:
            tasks = client.read_task_runs(flow_run_filter=this_run, task_run_filter=last_task)
            if any(task.state and task.state.is_final() for task in tasks):
                return
            time.sleep(0.2)
