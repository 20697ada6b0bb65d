"""Each step of the night as a Prefect task, here or on a Dask cluster."""

import contextvars
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from prefect import Task, get_run_logger
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture

from flows.nightly.steps import Say, Step

T = TypeVar("T")

_RUN_NAME = "{step.name} {step.subject}"


def run_step(step: Step[Any], say: Say | None = None) -> list[Any]:
    """The result comes in a list that the caller empties, so that Prefect does not keep it all night."""
    logger = get_run_logger()

    def log(text: str) -> None:
        logger.info("%s: %s", step.subject, text)
        if say:
            say(text)

    return [step.call(log)]


@cache
def _task(name: str) -> Task[[Step[Any], Say | None], list[Any]]:
    # Unchanged hotels are found by content, and passing faults retried, in the same way as without Prefect.
    return Task(run_step, name=name, task_run_name=_RUN_NAME, cache_policy=NO_CACHE, persist_result=False)


class Tasks:
    """Made inside the flow, and then used from any thread. `wait` is given if there is a cluster."""

    def __init__(self, wait: Callable[[PrefectFuture[Any]], Any] | None = None) -> None:
        self._flow_context = contextvars.copy_context()
        self._wait = wait

    def run(self, step: Step[T], say: Say) -> T:
        return self._flow_context.copy().run(self._run, step, say)

    def _run(self, step: Step[T], say: Say) -> T:
        if self._wait and step.is_portable:
            say(f"{step.name} on the cluster")
            return cast(T, self._wait(_task(step.name).submit(step, None)).pop())
        fates: list[T | Exception] = []

        def call(log: Say) -> None:
            try:
                fates.append(step.call(log))
            except Exception as error:
                fates.append(error)
                raise

        # Only the step's own fate counts: a server that goes down in the night must cost no hotel.
        with suppress(Exception):
            _task(step.name)(Step(step.name, step.subject, call), say)
        fate = fates.pop() if fates else step.call(say)
        if isinstance(fate, Exception):
            raise fate
        return fate
