"""This process's workers. They start when first needed and stay warm, as imports cost seconds."""

import atexit
import math
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from flows.workers.steps import Say, Step, current_runner
from flows.workers.supervisor import Worker

T = TypeVar("T")

# An allocator keeps what a large hotel made it take. Past this, a fresh process is cheaper.
RETIRE_AT_BYTES = 560 * 2**20
_RETRIES = 2

_lock = threading.Lock()
_idle: list[Worker] = []
_busy: set[Worker] = set()


def cores() -> int:
    """The cores that this process may use, a container's quota counted."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(usable, math.ceil(int(quota) / int(period)))
    return usable


def start_early(*modules: str) -> None:
    """Has a first worker import these while this process is busy with something else."""
    with _lock:
        if not _idle and not _busy:
            _idle.append(Worker(*modules))


def _take() -> Worker:
    with _lock:
        while _idle and not _idle[-1].is_alive:
            _idle.pop().close()
        worker = _idle.pop() if _idle else Worker()
        _busy.add(worker)
        return worker


def _give_back(worker: Worker) -> None:
    with _lock:
        _busy.discard(worker)
        if worker.is_alive and worker.memory_bytes() < RETIRE_AT_BYTES:
            _idle.append(worker)
        else:
            worker.close()


def call_in_worker(
    function: Callable[..., T],
    *arguments: object,
    seconds: float = math.inf,
    on_progress: Callable[[str], None] | None = None,
) -> T:
    """Call a module-level function in a worker, which is killed if it takes more than `seconds`.

    Raises the function's own InnshiftError, or else PassingFaultError or WorkerBugError.
    """
    worker = _take()
    try:
        kind, value = worker.call(function, arguments, seconds, on_progress)
    except BaseException:
        worker.kill()
        raise
    finally:
        _give_back(worker)
    if kind == "error":
        raise value
    return cast(T, value)


@atexit.register
def stop_workers() -> None:
    """End every worker. Calls in progress fail."""
    with _lock:
        for worker in _busy:
            worker.kill()
    stop_idle_workers()


def stop_idle_workers() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


def abandon(threads: ThreadPoolExecutor, calls: Iterable[Future[T]]) -> None:
    """Stop threads that wait on workers, even one that is just taking a new worker."""
    threads.shutdown(wait=False, cancel_futures=True)
    running = [call for call in calls if not call.cancelled()]
    stop_workers()
    while wait(running, timeout=0.1).not_done:
        stop_workers()


def run_all(
    function: Callable[..., T],
    argument_lists: Iterable[Sequence[object]],
    on_done: Callable[[T], None] | None = None,
    *,
    seconds: float = math.inf,
    workers: int | None = None,
) -> list[T]:
    """`function(*arguments)` for each list, on all cores; the results in the same order.

    Each call is a step, named after the function and its first argument's `hotel_id`. Passing faults are
    tried again. Any other error stops the rest and is raised.
    """
    stopping, run = threading.Event(), current_runner.get()
    name = function.__name__.strip("_").replace("_", "-")

    def call(place: int, arguments: Sequence[object]) -> T:
        def attempt(say: Say) -> T:
            if stopping.is_set():
                raise InterruptedError
            return call_in_worker(function, *arguments, seconds=seconds, on_progress=say)

        subject = getattr(arguments[0], "hotel_id", place) if arguments else place
        return run(Step(name, str(subject), attempt, _RETRIES))

    calls: list[Future[T]] = []
    with ThreadPoolExecutor(workers or cores()) as threads:
        try:
            calls.extend(threads.submit(call, *numbered) for numbered in enumerate(argument_lists, 1))
            for finished in as_completed(calls):
                result = finished.result()
                if on_done:
                    on_done(result)
        except BaseException:
            stopping.set()
            abandon(threads, calls)
            raise
    return [finished.result() for finished in calls]
