"""Lets hotels be planned while the temporary server starts, which takes as long as several of them."""

import threading
import time
from contextlib import suppress
from typing import TypeVar

from flows.nightly.steps import Runner, Say, Step

T = TypeVar("T")


class HeadStart:
    """Runs steps directly until `hand_over`. Each is then entered as a task, with its log and its fate."""

    def __init__(self) -> None:
        self._tasks: Runner | None = None
        self._records: list[Step[None]] = []
        self._lock = threading.Lock()

    def hand_over(self, tasks: Runner) -> None:
        with self._lock:
            self._tasks = tasks
        self._enter_records()

    def run(self, step: Step[T], say: Say) -> T:
        if self._tasks:
            return self._tasks.run(step, say)
        log: list[str] = []
        failure: Exception | None = None
        began = time.monotonic()

        def say_and_keep(text: str) -> None:
            log.append(text)
            say(text)

        def recount(say: Say) -> None:
            for line in log:
                say(line)
            if failure:
                raise failure

        try:
            return step.call(say_and_keep)
        except Exception as error:
            failure = error
            raise
        finally:
            log.append(f"took {time.monotonic() - began:.1f} s, having begun before the server was up")
            with self._lock:
                self._records.append(Step(step.name, step.subject, recount))
            self._enter_records()

    def _enter_records(self) -> None:
        with self._lock:
            while self._tasks and self._records:
                with suppress(Exception):  # the night dealt with it when it happened
                    self._tasks.run(self._records.pop(0), lambda text: None)
