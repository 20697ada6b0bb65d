"""Supervised worker processes. A solver that dies or hangs costs only the call that it was serving."""

from flows.workers.pool import (
    abandon,
    call_in_worker,
    cores,
    run_all,
    start_early,
    stop_idle_workers,
    stop_workers,
)
from flows.workers.protocol import PassingFaultError, WorkerBugError, report

__all__ = [
    "PassingFaultError",
    "WorkerBugError",
    "abandon",
    "call_in_worker",
    "cores",
    "report",
    "run_all",
    "start_early",
    "stop_idle_workers",
    "stop_workers",
]
