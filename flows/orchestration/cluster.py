"""`--cluster`: the portable steps go to a Dask scheduler, with their tables. Nothing is written there."""

import os
import socket
import threading
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

from distributed import KilledWorker
from prefect.context import FlowRunContext
from prefect.futures import PrefectFuture
from prefect_dask.task_runners import DaskTaskRunner, PrefectDaskFuture

from flows.orchestration.server import API_VARIABLE, silence_prefect
from flows.workers import PassingFaultError
from schemas.errors import InnshiftError

_CONNECT_SECONDS = 20
_NO_WORKER_SECONDS = 60.0
_POLL_SECONDS = 0.1


def task_runner(address: str) -> DaskTaskRunner:
    return DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS})


def _identity() -> tuple[str, str]:
    return version("innshift"), socket.gethostname()


def check_worker(worker: str, identity: tuple[str, str] | Exception, api_url: str) -> None:
    """Refuses a worker that could not do the coordinator's tasks, or could not report on them."""
    own_version, own_host = _identity()
    if isinstance(identity, OSError):
        return  # it has just died, and the scheduler will do without it
    if isinstance(identity, Exception) or identity[0] != own_version:
        raise InnshiftError(f"The Dask worker at {worker} needs innshift {own_version}.")
    if identity[1] != own_host and urlsplit(api_url).hostname in ("127.0.0.1", "localhost", "::1"):
        raise InnshiftError(
            f"The Dask worker at {worker} is on another machine, and cannot reach a Prefect server on this "
            f"one's loopback. Set {API_VARIABLE} to a server that every machine can reach."
        )


class Cluster:
    """The running flow's connection to the scheduler."""

    def __init__(self, address: str, stopping: threading.Event) -> None:
        context = FlowRunContext.get()
        assert context and isinstance(context.task_runner, DaskTaskRunner)
        runner: Any = context.task_runner  # much of Dask's client has no types
        self._stopping = stopping
        try:
            self._client = runner.client
            self._client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
            self._client.run(silence_prefect, on_error="ignore")
            identities = self._client.run(_identity, on_error="return")
            self.lanes = int(sum(self._client.nthreads().values()))
        except Exception as error:  # also what a worker without innshift raises
            raise InnshiftError(f"The Dask cluster at {address} cannot be used: {error}") from None
        for worker, identity in identities.items():
            check_worker(worker, identity, os.environ[API_VARIABLE])
        self._last_seen_worker = time.monotonic()

    def wait(self, task: PrefectFuture[Any]) -> Any:
        """The task's result. The scheduler itself moves a task whose worker dies."""
        assert isinstance(task, PrefectDaskFuture)
        future = task.wrapped_future
        try:
            while not future.done():
                if self._stopping.wait(_POLL_SECONDS):
                    raise InterruptedError
                self._check_for_workers()
            return task.result()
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
