"""Child processes that cannot outlive this one, however it ends."""

import atexit
import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import BinaryIO

import psutil

from flows.process.interrupts import uninterrupted

_PARENT_VARIABLE = "INNSHIFT_PARENT_PID"
_PR_SET_PDEATHSIG = 1


def _hold_back_interrupts() -> None:
    # Children inherit the mask, so Ctrl-C reaches only the parent, which stops them in good order.
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


# Linux signals a child when the *thread* that started it ends, so one lasting thread starts them all.
_starter = ThreadPoolExecutor(1, "child-starter", _hold_back_interrupts)
_running: set[subprocess.Popen[bytes]] = set()


def start_child(module: str, *arguments: str, environment: Mapping[str, str]) -> subprocess.Popen[bytes]:
    """Run a module that calls `tie_to_parent`, with pipes to its standard input and output."""
    # -P keeps the working directory off the path: it may have a `flows` or `schemas` folder of its own.
    command = [sys.executable, "-P", "-m", module, *arguments]
    variables = {**environment, _PARENT_VARIABLE: str(os.getpid())}
    # An executor that is interrupted as it starts its thread never ends that thread, and Python cannot exit.
    with uninterrupted():
        return _starter.submit(_start, command, variables).result()


def _start(command: list[str], variables: Mapping[str, str]) -> subprocess.Popen[bytes]:
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=variables)
    _running.add(child)
    return child


def end_child(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
    _running.discard(child)
    for pipe in (child.stdin, child.stdout):
        if pipe is not None:
            with suppress(OSError):
                pipe.close()


@atexit.register
def _kill_the_rest() -> None:
    """Kills the children that are still running.

    Ctrl-C can come before a child has either an owner or a tie to this process.
    """
    for child in list(_running):
        child.kill()
        child.wait()


def _exit_after(wait: Callable[[], object]) -> None:
    def watch() -> None:
        wait()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def exit_with_runner() -> None:
    """Ends this process when Prefect's runner ends.

    Prefect's runner gives each run a process, which must not plan on after the runner has been killed.
    """
    if parent := multiprocessing.parent_process():
        _exit_after(parent.join)


def tie_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """In a child: ends it when the parent ends, and gives the pipes from and to the parent.

    On Linux the kernel kills it, even if it is frozen or stuck in compiled code. No thread may wait on
    the pipe instead: on Windows that deadlocks the import of NumPy.
    """
    parent = int(os.environ.pop(_PARENT_VARIABLE))
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    try:
        _exit_after(psutil.Process(parent).wait)
    except psutil.NoSuchProcess:
        os._exit(1)
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not garble the pipe
    return pipes
