"""Keeps a long-lived process no larger than what it is doing now."""

import ctypes
import sys


def return_freed_memory() -> None:
    """glibc holds on to what one step has freed, while the next step's library takes more of its own."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
