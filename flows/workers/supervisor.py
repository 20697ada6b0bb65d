"""One worker process, seen from outside: calls to it, and the watch for a hang."""

import math
import os
import pickle
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import psutil

from flows.printing import console
from flows.process.caches import give_numba_a_cache
from flows.process.children import end_child, start_child
from flows.workers.protocol import PassingFaultError, Reply, receive, send

# Solving, compiling and reading all use the processor. A worker that uses none for this long is stuck.
STALL_SECONDS = 20.0
_LEAST_WORK_SECONDS = 0.05
_TICK_SECONDS = 0.25

# The cores are shared out by hotel. Libraries that also took one thread a core would crowd each other out.
_THREADS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1"}
_ALLOCATOR = {"ARROW_DEFAULT_MEMORY_POOL": "system", "MALLOC_ARENA_MAX": "2"}  # one that can be trimmed

_note_once = cache(console.note)  # every worker would say the same


class Worker:
    def __init__(self, *preloaded: str) -> None:
        give_numba_a_cache()
        environment = {**_THREADS, **_ALLOCATOR, **os.environ}
        self._child = start_child("flows.workers", *preloaded, environment=environment)
        self._process = psutil.Process(self._child.pid)
        self._verdict, self._has_spoken = "", False

    @property
    def is_alive(self) -> bool:
        return not self._verdict and self._child.poll() is None

    def memory_bytes(self) -> int:
        with suppress(psutil.Error):
            return int(self._process.memory_info().rss)
        return 0

    def call(
        self,
        function: Callable[..., Any],
        arguments: Sequence[object],
        seconds: float = math.inf,
        on_progress: Callable[[str], None] | None = None,
    ) -> Reply:
        """The result or the error of one call. Raises PassingFaultError if the process is lost."""
        assert self._child.stdin and self._child.stdout
        answered = threading.Event()
        threading.Thread(target=self._watch, args=(answered, seconds), daemon=True).start()
        try:
            with suppress(BrokenPipeError):  # the read below then finds it dead
                send(self._child.stdin, (function, arguments))
            while True:
                reply: Reply = pickle.loads(receive(self._child.stdout))
                self._has_spoken = True
                if reply[0] == "notice":
                    _note_once(reply[1])
                elif reply[0] != "progress":
                    return reply
                elif on_progress:
                    on_progress(reply[1])
        except EOFError:
            raise PassingFaultError(f"The worker process {self._verdict or self._death()}.") from None
        finally:
            answered.set()

    def kill(self, verdict: str = "was stopped") -> None:
        """Safe from any thread. A call in progress fails."""
        self._verdict = verdict
        self._child.kill()

    def close(self) -> None:
        self.kill()
        end_child(self._child)

    def _cpu_seconds(self) -> float:
        with suppress(psutil.Error):
            return float(sum(self._process.cpu_times()[:2]))
        return 0.0

    def _death(self) -> str:
        code = self._child.wait()
        if code >= 0:
            return f"died with exit code {code}"
        hint = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
        return f"died of signal {-code}{hint}"

    def _watch(self, answered: threading.Event, seconds: float) -> None:
        # Ticks are counted rather than the clock read, so that a machine's sleep is not taken for a hang.
        elapsed = stalled = worked = 0.0
        while not answered.wait(_TICK_SECONDS):
            elapsed += _TICK_SECONDS
            stalled += _TICK_SECONDS
            used = self._cpu_seconds()
            if used >= worked + _LEAST_WORK_SECONDS or self._has_spoken:  # one that waits for a file says so
                worked, stalled, self._has_spoken = used, 0.0, False
            if stalled >= STALL_SECONDS:
                return self.kill(f"hung: it did no work for {stalled:.0f} s")
            if elapsed >= seconds:
                return self.kill(f"hung: it gave no answer in {seconds:.0f} s")
        return None
