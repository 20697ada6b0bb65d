"""Runs each step as a Prefect task, with Prefect's own retries."""

import contextvars
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

from prefect import State, Task, get_run_logger
from prefect.cache_policies import NO_CACHE

from flows.workers import PassingFaultError
from flows.workers.steps import Say, Step, current_runner, run_directly, say_nothing

T = TypeVar("T")


def run_step(step: Step[Any], say: Say) -> list[Any]:
    """The result comes in a list that the caller empties, so that Prefect does not keep it all night."""
    logger = get_run_logger()

    def log(text: str) -> None:
        logger.info("%s: %s", step.subject, text)
        say(text)

    return [step.call(log)]


def _is_passing(task: object, task_run: object, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), PassingFaultError)


def task_for(step: Step[Any]) -> Task[[Step[Any], Say], list[Any]]:
    return Task(
        run_step,
        name=step.name,
        task_run_name="{step.name} {step.subject}",
        retries=len(step.pauses),
        retry_delay_seconds=step.pauses or 0,
        retry_condition_fn=_is_passing,
        cache_policy=NO_CACHE,  # an unchanged hotel is found by its fingerprint, as it is without Prefect
        persist_result=False,
    )


@contextmanager
def steps_as_tasks() -> Iterator[None]:
    """Within the block, each step runs as a Prefect task.

    Enter it inside a flow. The runner that it sets can be used from any thread.
    """
    flow_context = contextvars.copy_context()

    def run_as_task(step: Step[T], say: Say = say_nothing) -> T:
        fate: list[T | Exception] = []

        def call(log: Say) -> None:
            try:
                fate[:] = [step.call(log)]
            except Exception as error:
                fate[:] = [error]
                raise

        # Only the step's own fate counts: a server that goes down in the night must cost no hotel.
        with suppress(Exception):
            flow_context.copy().run(task_for(step), Step(step.name, step.subject, call), say)
        if fate and isinstance(fate[0], Exception):
            raise fate[0]
        return cast(T, fate.pop()) if fate else run_directly(step, say)

    outside = current_runner.set(run_as_task)
    try:
        yield
    finally:
        current_runner.reset(outside)
