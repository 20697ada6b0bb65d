"""A step is a named piece of work. A runner calls it, and again after a passing fault.

Inside a flow the runner makes each step a Prefect task. Otherwise it is `run_directly`.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Generic, Protocol, TypeVar

from flows.workers.protocol import PassingFaultError

T = TypeVar("T")
Say = Callable[[str], None]

_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 10.0


class Step(Generic[T]):
    """A named piece of work for a runner.

    Not a dataclass, so that Prefect does not walk through the tables that `call` holds.
    """

    def __init__(self, name: str, subject: str, call: Callable[[Say], T], retries: int = 0) -> None:
        self.name, self.subject, self.call = name, subject, call
        self.pauses = [min(_FIRST_PAUSE_SECONDS * 2**done, _LONGEST_PAUSE_SECONDS) for done in range(retries)]


class Runner(Protocol):
    def __call__(self, step: Step[T], say: Say = ...) -> T: ...


def say_nothing(text: str) -> None:
    pass


def run_directly(step: Step[T], say: Say = say_nothing) -> T:
    for pause in step.pauses:
        with suppress(PassingFaultError):
            return step.call(say)
        time.sleep(pause)
    return step.call(say)


current_runner: ContextVar[Runner] = ContextVar("runner", default=run_directly)
