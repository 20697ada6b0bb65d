"""Ctrl-C, remembered: DuckDB and Pydantic turn a KeyboardInterrupt into errors of their own."""

import atexit
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType


@dataclass
class _Handler:
    was_pressed: bool = False
    is_too_late: bool = False
    is_put_off: bool = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if self.is_too_late:
            self.is_too_late = False  # a second press is obeyed
            return
        self.was_pressed = True
        if not self.is_put_off:
            raise KeyboardInterrupt


def _installed() -> object:
    """What Ctrl-C calls. It never reaches a thread other than the main one."""
    return signal.getsignal(signal.SIGINT) if threading.current_thread() is threading.main_thread() else None


def _install() -> bool:
    """Installs the handler that remembers Ctrl-C.

    A handler that the calling program has set is left in place.
    """
    if is_free := _installed() is signal.default_int_handler:
        signal.signal(signal.SIGINT, _Handler())
    return is_free


def listen_until_exit() -> None:
    if _install():
        # Python unloads its modules with no handler set, and a press then would falsify the exit code.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)


def stop_listening() -> None:
    if isinstance(_installed(), _Handler):
        signal.signal(signal.SIGINT, signal.default_int_handler)


def stop_if_pressed() -> None:
    if isinstance(handler := _installed(), _Handler) and handler.was_pressed:
        raise KeyboardInterrupt from None


def last_chance_to_stop() -> None:
    """Stops now if Ctrl-C was pressed, and ignores later presses.

    Call it before publishing. A press that comes too late to stop that must not report that it did.
    """
    stop_if_pressed()
    if isinstance(handler := _installed(), _Handler):
        handler.is_too_late = True


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A press inside this short block takes effect at its end."""
    handler = installed if isinstance(installed := _installed(), _Handler) else _Handler()
    handler.is_put_off = True
    try:
        yield
    finally:
        handler.is_put_off = False
    stop_if_pressed()


@contextmanager
def interruptible() -> Iterator[None]:
    """An error that follows Ctrl-C leaves the block as the KeyboardInterrupt that caused it."""
    is_outermost = _install()
    try:
        yield
    except Exception:
        stop_if_pressed()
        raise
    finally:
        if is_outermost:
            stop_listening()
