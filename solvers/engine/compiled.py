"""How the engine's inner loops are compiled. They allocate nothing, so they need not count references."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from numba import njit

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


# `_nrt` and the wrapper switches are options that Numba's type stubs leave out.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that Python calls. It is cached on disk."""
    return cast(Callable[Arguments, Returned], njit(function, cache=True, nogil=True, **_OPTIONS))


def inner(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A function that only compiled code may call. Without wrappers it compiles in a fraction of the time."""
    options = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(Callable[Arguments, Returned], njit(function, **options))


def inlined(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """An inner function that is compiled into its caller, where passing its arrays would take too long."""
    options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
    return cast(Callable[Arguments, Returned], njit(function, **options))
