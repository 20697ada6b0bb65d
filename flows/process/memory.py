"""When a long-lived process looks for unused memory, and when it gives that back."""

import ctypes
import gc
import os
import sys

_ALLOCATIONS_PER_COLLECTION = 20_000


def collect_garbage_seldom() -> None:
    """Imports and nights make millions of small objects and few cycles. Python would search every 700."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)


def have_polars_return_memory() -> None:
    """Its allocator would keep what it has freed for over a second. Call this before importing it.

    With no delay at all, each small step would fetch its pages from the system anew.
    """
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:50,muzzy_decay_ms:0")


def return_freed_memory() -> None:
    """Gives freed memory back to the system.

    glibc holds on to what one step has freed, while the next step's library takes more of its own.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
