"""What the commands share that work hotel by hotel, and go on where one fails."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from flows.printing import console
from flows.workers import run_all

T = TypeVar("T")


def run_with_progress(title: str, function: Callable[..., T], tasks: Sequence[Sequence[object]]) -> list[T]:
    """`function(*task)` for each task, in the workers."""
    with console.progress(title, len(tasks)) as bar:
        return run_all(function, tasks, lambda _: bar.advance())


def exit_code(done: int, of: int) -> int:
    return 0 if done == of else 1 if done else 2
