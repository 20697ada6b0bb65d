"""Functions for workers to call, apart from the tests so that a worker need not import pytest."""

import os
import select
import signal
import time
import weakref

from flows.workers import report
from schemas.errors import DataError, DataIssue
from solvers.notices import announce


def chatter():
    os.write(1, b"a library's banner\n")
    report("half way")
    return "done"


def announce_twice(text):
    announce(text)
    announce(text)


def is_input_left_unread(written):
    report("write now")
    while not written.exists():
        time.sleep(0.01)
    return bool(select.select([0], [], [], 0)[0])


def refuse(tally):
    with tally.open("a") as marks:
        marks.write("x")
    raise DataError([DataIssue("error", "No such employee.")])


def die_once(marker):
    if not marker.exists():
        marker.touch()
        signal.raise_signal(signal.SIGKILL)
    return "survived"


def spin(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass
    return "done"


def hang():
    report("hanging")
    while True:
        pass


class _Ring:
    pass


_rings = weakref.WeakSet()


def leave_a_cycle():
    """The number of earlier calls' cycles that this process still holds."""
    held, ring = len(_rings), _Ring()
    ring.itself = ring
    _rings.add(ring)
    return held
