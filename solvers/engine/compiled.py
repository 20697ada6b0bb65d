"""How the engine's inner loops are compiled. They allocate nothing, so they need not count references."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

from numba import njit

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that Python calls. It is cached on disk."""
    compiled = njit(cache=True, nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)(function)
    return cast(Callable[Arguments, Returned], compiled)


def inner(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that only compiled code may call. Without wrappers it compiles in a fraction of the time."""
    compiled = njit(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)
    return cast(Callable[Arguments, Returned], compiled)
