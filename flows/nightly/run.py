"""A whole run, from the settings file to the printed savings."""

import sys
import time
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from flows.nightly import warm_a_worker
from flows.nightly.alerts import alert_failed_hotels, alert_if_nothing_is_done
from flows.nightly.deadline import Deadline
from flows.nightly.listed_twice import with_people_listed_twice
from flows.nightly.night import Night, open_night
from flows.nightly.outcome import Outcome
from flows.nightly.request import RunRequest
from flows.printing import console
from flows.printing.summary import print_summary
from flows.process.interrupts import interruptible
from schemas.errors import InnshiftError, SettingsError
from warehouse.portfolio import load_settings
from warehouse.privacy import as_private_as_inputs


def run_portfolio(
    folder: Path,
    *,
    as_of: date | None = None,
    days: int | None = None,
    hotels: Sequence[str] = (),
    time_limit: float | None = None,
    deadline_minutes: float | None = None,
    direct: bool = False,
    scenario: Path | None = None,
    cluster: str | None = None,
    accept_changes: bool = False,
    began: float | None = None,
) -> Outcome:
    """Plan, publish and print. Raises InnshiftError if nothing could be done.

    The deadline counts from `began`, a `time.monotonic()`, or else from now.
    """
    if direct and cluster:
        raise SettingsError("--cluster runs its tasks through Prefect, so it cannot go with --direct.")
    request = RunRequest(
        folder,
        as_of,
        days,
        hotels,
        time_limit,
        deadline_minutes,
        scenario,
        cluster,
        accept_changes,
        began or time.monotonic(),
    )
    return run_night(request, Night.plan_and_publish if direct else _through_prefect)


def run_night(request: RunRequest, conduct: Callable[[Night], Outcome]) -> Outcome:
    settings = load_settings(request.folder, request.scenario)
    if not request.cluster:
        warm_a_worker()
    webhook = settings.operations.webhook_url
    deadline = Deadline(
        request.began, 60 * (request.deadline_minutes or settings.operations.deadline_minutes)
    )
    with interruptible(), as_private_as_inputs(request.folder, pulls=settings.has_sources(settings.hotels)):
        with (
            alert_if_nothing_is_done(webhook, request.folder),
            open_night(request, settings, deadline) as night,
        ):
            outcome = conduct(night)
        # The run is published now, and the exit code must say so whatever else goes wrong.
        try:
            print_summary(request.folder, with_people_listed_twice(request.folder, outcome))
        except OSError:
            console.abandon(sys.stdout)
        except InnshiftError as error:
            console.warn(f"The run is published, but its savings cannot be shown: {error}")
        alert_failed_hotels(webhook, request.folder, outcome, deadline.left())
    return outcome


def _through_prefect(night: Night) -> Outcome:
    from flows.orchestration.launch import run_as_flow

    return run_as_flow(night)
