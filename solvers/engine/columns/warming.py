"""The first compilation. It takes seconds and cannot be interrupted, so a process of its own does it."""

import contextlib
import math
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
from numba.core import event

from solvers.engine.columns.dives import Clock, Root
from solvers.engine.columns.stage import Stage
from solvers.engine.model import Model
from solvers.problem import SHORTAGE, Person, Problem, Shift, ShiftNeed


class _NotCachedError(Exception):
    pass


class _RefuseToCompile(event.Listener):
    """Numba announces a compilation only when its cache has nothing to load."""

    def __init__(self) -> None:
        self.thread = threading.get_ident()

    def on_start(self, announced: event.Event) -> None:
        module = announced.data["dispatcher"].py_func.__module__
        if threading.get_ident() == self.thread and module.startswith(__package__):
            raise _NotCachedError

    def on_end(self, announced: event.Event) -> None:
        pass


class _Kernels:
    loaded = False
    compiler: subprocess.Popen[bytes] | None = None


def call_kernels() -> None:
    """Solves a problem of one shift, which compiles or loads every kernel."""
    people, shifts = (Person("", ("",)),), (Shift("", 0, 0, 60),)
    problem = Problem(
        (0, 1440), people, shifts, ({SHORTAGE: 1.0},), shift_needs=(ShiftNeed("", 0, "", 1, 1),)
    )
    stage = Stage(Model(problem), problem.goals[0], (), math.inf)
    Root(stage, np.zeros((1, 1), dtype=np.int64), 0).begin(1, Clock(math.inf))
    _Kernels.loaded = True


def compile_for_parent() -> None:
    """Ends when the parent does, which closes the pipe. Each kernel finished by then stays in the cache."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    call_kernels()


def warm_up(*, outlive: bool = False) -> None:
    """Loads the kernels, or else starts to compile them and returns at once.

    With `outlive` the compiler finishes even if this process ends first, so short runs fill the cache too.
    """
    if _Kernels.loaded or _Kernels.compiler is not None:
        return
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            call_kernels()
    except _NotCachedError:
        packages = str(Path(__file__).parents[3])
        job = "call_kernels" if outlive else "compile_for_parent"
        script = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as it; it.{job}()"
        quiet = subprocess.DEVNULL
        with contextlib.suppress(OSError):
            _Kernels.compiler = subprocess.Popen(
                [sys.executable, "-P", "-c", script, packages],
                stdin=subprocess.PIPE,
                stdout=quiet,
                stderr=quiet,
            )


def wait_for_kernels(deadline: float) -> bool:
    """Whether the kernels are ready by the `time.monotonic` deadline."""
    warm_up()
    if _Kernels.compiler is not None:
        try:
            _Kernels.compiler.wait(min(max(0.0, deadline - time.monotonic()), 3600))
        except subprocess.TimeoutExpired:
            return False
    if not _Kernels.loaded:
        call_kernels()
    return True
