"""`--cluster`: each hotel's night goes to a Dask scheduler, whose workers see the portfolio's folder."""

import contextvars
import os
import socket
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast
from urllib.parse import urlsplit

from distributed import KilledWorker
from prefect.settings import get_current_settings
from prefect_dask.task_runners import DaskTaskRunner

from flows.nightly.night import Night
from flows.orchestration.server import API_VARIABLE, LOOPBACK, silence_prefect
from flows.orchestration.tasks import task_for
from flows.workers import PassingFaultError
from flows.workers.steps import Step, say_nothing
from schemas.errors import InnshiftError

T = TypeVar("T")

_CONNECT_SECONDS = 20
_NO_WORKER_SECONDS = 60.0
_POLL_SECONDS = 0.1


def task_runner(address: str) -> DaskTaskRunner:
    return DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS})


def _identity(snapshot: Path) -> tuple[str, str, bool]:
    return version("innshift"), socket.gethostname(), os.access(snapshot, os.R_OK)


def check_worker(
    worker: str, identity: tuple[str, str, bool] | Exception, api_url: str, folder: Path
) -> None:
    """Refuses a worker that could not do the coordinator's tasks, or could not report on them."""
    own_version, own_host = version("innshift"), socket.gethostname()
    if isinstance(identity, OSError):
        return  # it has just died, and the scheduler will do without it
    if isinstance(identity, Exception) or identity[0] != own_version:
        raise InnshiftError(f"The Dask worker at {worker} needs innshift {own_version}.")
    if not identity[2]:
        raise InnshiftError(
            f"The Dask worker at {worker} cannot read {folder}. Share that folder with it under the same "
            "path, and run the worker as this user."
        )
    if identity[1] != own_host and urlsplit(api_url).hostname in LOOPBACK:
        raise InnshiftError(
            f"The Dask worker at {worker} is on another machine, and cannot reach a Prefect server on this "
            f"one's loopback. Set {API_VARIABLE} to a server that every machine can reach."
        )


class DaskCluster:
    """The running flow's connection to the scheduler."""

    def __init__(self, runner: Any, night: Night) -> None:  # much of Dask has no types
        self._runner, self._stopping = runner, night.stopping
        self._flow_context = contextvars.copy_context()  # a task's own would be sent too, with all it holds
        try:
            self._client = runner.client
            self._client.wait_for_workers(1, timeout=min(_NO_WORKER_SECONDS, night.deadline.left() + 1))
            self._client.run(silence_prefect, on_error="ignore")
            identities = self._client.run(_identity, night.facts.snapshot, on_error="return")
            self.lanes = int(sum(self._client.nthreads().values()))
        except Exception as error:  # also what a worker without innshift raises
            raise InnshiftError(f"The Dask cluster at {runner.address} cannot be used: {error}") from None
        for worker, identity in identities.items():
            check_worker(
                worker, identity, str(get_current_settings().api.url), night.request.folder.resolve()
            )
        self._last_seen_worker = time.monotonic()

    def run(self, step: Step[T]) -> T:
        """One try of the step, as a task on a Dask worker. The scheduler moves a task whose worker dies."""
        parameters = {"step": step, "say": say_nothing}
        task = self._flow_context.copy().run(self._runner.submit, task_for(step), parameters)
        future = task.wrapped_future
        try:
            while not future.done():
                if self._stopping.wait(_POLL_SECONDS):
                    raise InterruptedError
                self._check_for_workers()
            return cast(T, task.result().pop())
        except (KilledWorker, CancelledError) as error:
            raise PassingFaultError(f"The cluster lost the task ({type(error).__name__}).") from None
        finally:
            future.release()

    def _check_for_workers(self) -> None:
        unseen = time.monotonic() - self._last_seen_worker
        if unseen < 1:
            return
        with suppress(Exception):  # the scheduler itself may have gone
            if self._client.sync(self._client.scheduler.ncores, callback_timeout=_CONNECT_SECONDS):
                self._last_seen_worker = time.monotonic()
                return
        if unseen > _NO_WORKER_SECONDS:
            raise PassingFaultError(f"The cluster has had no worker for {unseen:.0f} s.")
