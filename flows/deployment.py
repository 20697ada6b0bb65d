"""The flow for a Prefect deployment of your own. `nightly` is innshift's one public Python name."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

from prefect import State, flow
from prefect.states import Failed
from pydantic import Field

from flows.nightly.request import RunRequest
from flows.nightly.run import run_night
from flows.orchestration.flow import final_state, plan_and_record
from flows.orchestration.tasks import steps_as_tasks
from flows.printing import console
from flows.process.children import exit_with_runner
from schemas.errors import InnshiftError

__all__ = ["nightly"]


@flow(name="innshift-nightly", retries=0, persist_result=False)
def nightly(
    folder: str,
    as_of: Annotated[date, Field(ge=date(1970, 1, 1), lt=date(2200, 1, 1))] | None = None,
    days: Annotated[int, Field(ge=1, le=366)] | None = None,
    hotels: list[str] | None = None,
    time_limit: Annotated[float, Field(gt=0, le=86_400)] | None = None,
    deadline_minutes: Annotated[float, Field(gt=0, le=10_080)] | None = None,
    scenario: str | None = None,
    cluster: str | None = None,
    accept_changes: bool = False,
) -> State[Any]:
    """Plan every hotel and publish the warehouse. The settings are read afresh for each run.

    Args:
        folder: The portfolio: the folder with innshift.toml.
        as_of: The last day that is known. Unset, each hotel's last finished day.
        days: Days to plan.
        hotels: Only these hotels.
        time_limit: The most seconds for one solve.
        deadline_minutes: The time for the whole run.
        scenario: A file of settings to overlay. The result is stored beside the real plan.
        cluster: The address of a Dask scheduler to solve on.
        accept_changes: Take input that fell far below the last good night's. Not for a schedule.
    """
    exit_with_runner()
    overlay = Path(scenario) if scenario else None
    request = RunRequest(
        Path(folder),
        as_of,
        days,
        hotels or (),
        time_limit,
        deadline_minutes,
        overlay,
        cluster,
        accept_changes,
    )
    try:
        with steps_as_tasks():
            return final_state(run_night(request, plan_and_record))
    except (InnshiftError, OSError) as error:
        console.error(str(error))
        return Failed(message=str(error))
