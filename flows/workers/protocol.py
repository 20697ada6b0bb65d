"""What a worker and its supervisor say to each other: pickles, each led by its length."""

import pickle
import traceback
from collections.abc import Callable
from typing import IO, Any, Literal

Reply = tuple[Literal["progress", "result", "error"], Any]

_LENGTH_BYTES = 8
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
    payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(payload).to_bytes(_LENGTH_BYTES, "big"))
    pipe.write(payload)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """The next pickle. Raises EOFError if the other end has gone."""
    header = pipe.read(_LENGTH_BYTES)
    size = int.from_bytes(header, "big")
    if len(header) < _LENGTH_BYTES or len(payload := pipe.read(size)) < size:
        raise EOFError
    return payload
