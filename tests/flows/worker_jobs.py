"""Functions for workers to call, apart from the tests so that a worker need not import pytest."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from flows.workers import report
from schemas.errors import DataError, DataIssue


def chatter():
    os.write(1, b"a library's banner\n")
    report("half way")
    return "done"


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


def wait_for_helper(seconds):
    script = f"from tests.flows.worker_jobs import spin; spin({seconds})"
    return subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).returncode


def leave_helper():
    return subprocess.Popen([sys.executable, "-c", "import time; time.sleep(200)"]).pid
