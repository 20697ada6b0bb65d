"""What a worker and its supervisor say to each other."""

import pickle
import traceback
from collections.abc import Callable
from typing import IO, Any, Literal

Reply = tuple[Literal["progress", "notice", "result", "error"], Any]

listeners: list[Callable[[str], None]] = []


class PassingFaultError(OSError):
    """A fault of the machine, not of the input: another try may well succeed."""


class WorkerBugError(Exception):
    """An exception that innshift did not expect. Its arguments are a one-line summary and the traceback."""

    @classmethod
    def of(cls, error: BaseException) -> "WorkerBugError":
        summary = f"{type(error).__name__}: {error}".splitlines()[0]
        return cls(summary, "".join(traceback.format_exception(error)))

    def __str__(self) -> str:
        return str(self.args[0])


def report(text: str) -> None:
    """Tell the supervisor what this worker is doing."""
    for listener in listeners:
        listener(text)


def send(pipe: IO[bytes], message: object) -> None:
    """Writes one message to the pipe.

    Pickled twice, so that a message that cannot be unpickled leaves the pipe in step.
    """
    pickle.dump(pickle.dumps(message, pickle.HIGHEST_PROTOCOL), pipe)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """The next message, still pickled. Raises EOFError if the other end has gone."""
    try:
        return bytes(pickle.load(pipe))
    except pickle.UnpicklingError:
        raise EOFError from None
