"""A worker: makes the calls that arrive on its standard input, one at a time, until that closes."""

import gc
import importlib
import itertools
import os
import pickle
import sys
import threading
from contextlib import suppress

from flows.process.children import tie_to_parent
from flows.process.memory import collect_garbage_seldom, return_freed_memory
from flows.workers.protocol import PassingFaultError, Reply, WorkerBugError, listeners, receive, send
from schemas.errors import InnshiftError
from solvers import notices


class _WithoutExtras:
    """Hides optional libraries from imports.

    Pandera and scikit-learn load these if they find them. No worker uses them, and they cost 50 MB.
    """

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name in ("pandas", "hypothesis"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


def _answer(call: bytes) -> Reply:
    try:
        function, arguments = pickle.loads(call)
        return "result", function(*arguments)
    except InnshiftError as error:
        return "error", error
    except MemoryError:
        return "error", PassingFaultError("The worker process ran out of memory.")
    except OSError as error:
        return "error", PassingFaultError(str(error))
    except BaseException as error:  # a panic in Polars is no Exception
        return "error", WorkerBugError.of(error)


def main() -> None:
    from_parent, to_parent = tie_to_parent()
    sys.meta_path.insert(0, _WithoutExtras())
    collect_garbage_seldom()
    one_at_a_time = threading.Lock()

    def reply(message: Reply) -> None:
        try:
            with one_at_a_time:
                send(to_parent, message)
        except BrokenPipeError:
            os._exit(0)

    listeners.append(lambda text: reply(("progress", text)))
    notices.listeners.append(lambda text: reply(("notice", text)))
    for module in sys.argv[1:]:
        with suppress(Exception):  # the call that needs the module reports the fault
            importlib.import_module(module)
    gc.freeze()  # what is imported stays for good, and need not be searched again
    with suppress(EOFError, OSError):
        for number in itertools.count():
            answer = _answer(receive(from_parent))
            # Cycles that outlive a call would wait long for Python's own search, and hold large tables.
            gc.collect()
            if not number:
                gc.freeze()  # the first call imports more
            return_freed_memory()  # first, as the parent retires a worker that holds too much
            reply(answer)
    os._exit(0)


if __name__ == "__main__":
    main()
