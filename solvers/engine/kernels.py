"""Loads the compiled inner loops. The first use after installing compiles them, and keeps them on disk."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
from filelock import FileLock
from numba.core import event

from solvers.engine.annealing.annealer import Annealer
from solvers.engine.columns.dives import Root, StopTime
from solvers.engine.columns.stage import PricedStage
from solvers.engine.model import smallest_model
from solvers.engine.scoring import pack, score_line, team_score
from solvers.engine.tuning import POLISH
from solvers.model.goals import SHORTAGE
from solvers.notices import announce

COMPILING = "Compiling the solver. This happens once after installing, and takes some seconds."
_MOST_WAIT_SECONDS = 15  # for another process's compilation: a worker that idles much longer counts as stuck

_loaded: set[Callable[[], None]] = set()


def load_kernels(*, columns: bool = False) -> float:
    """Loads the annealer's, and if asked those of column generation. Returns the seconds that it took."""
    began = time.monotonic()
    for use in (_anneal_one_shift, _price_one_shift)[: 1 + columns]:
        if not _load_from_disk(use):
            with _sole_compiler():
                use()
            _loaded.add(use)
    return time.monotonic() - began


def load_compiled_kernels() -> None:
    """Loads the annealer's if they are on disk. Compiling waits until a solve needs them."""
    _load_from_disk(_anneal_one_shift)


def _load_from_disk(use: Callable[[], None]) -> bool:
    if use not in _loaded:
        with suppress(_NotCachedError), event.install_listener("numba:compile", _RefuseToCompile()):
            use()
            _loaded.add(use)
    return use in _loaded


def _anneal_one_shift() -> None:
    model = smallest_model()
    packed, lines = pack(model), model.empty_lines()
    team_score(packed, lines)
    Annealer(model, packed, 0).improve(lines, {}, [0.0], (), POLISH, math.inf)


def _price_one_shift() -> None:
    stage = PricedStage(smallest_model(), {SHORTAGE: 1.0}, math.inf)
    Root(stage, np.zeros((1, 1), dtype=np.int64), 0).begin(1, StopTime(math.inf))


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


@contextmanager
def _sole_compiler() -> Iterator[None]:
    """A process that comes second waits, and then finds the kernels on disk."""
    announce(COMPILING)
    with ExitStack() as held:
        with suppress(OSError):  # a timeout too; compiling twice does no harm
            folder = Path(cast(Any, score_line).stats.cache_path)
            held.enter_context(FileLock(folder / "compiling.lock", timeout=_MOST_WAIT_SECONDS))
        yield
