"""Compiles the numerical kernels. Importing this module imports numba, which is slow to start."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from solver.arrays import Record
from solver.numba_extensions import Quad, callback, enable_cache, record_at

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger(__name__)

_INNER = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Logs the first compilation in a process. Loading from the cache does not count."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.announced and module.partition(".")[0] == __package__:
            self.announced = True
            _log.info("compiling the numerical kernels; later runs load them from a cache")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def _cached(function: Function, allocates: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(error_model="numpy", no_cfunc_wrapper=True, _nrt=allocates)(function)
    enable_cache(compiled, function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first use, and cache where any folder can be written."""
    return _cached(function, allocates=True)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return _cached(function, allocates=False)


def inner(function: Function) -> Function:
    """A kernel that only kernels call and that allocates nothing.

    Without reference counts or a Python entry it runs faster and compiles in half the time.
    """
    return cast(Function, numba.njit(**_INNER)(function))


def stage(function: Function) -> Function:
    """An `inner` kernel with one caller, that is compiled as a part of it.

    numba optimizes each kernel together with all that it calls. Left separate, each outer layer of
    the integrator would have the whole integrator optimized again.
    """
    return cast(Function, numba.njit(inline="always", **_INNER)(function))


def inline(function: Function) -> Function:
    """An `inner` kernel that is always copied into its caller. A product and a sum may be fused."""
    return cast(Function, numba.njit(forceinline=True, fastmath={"contract"}, **_INNER)(function))


@inline
def greater(first: float, second: float) -> float:
    """`max` in one instruction. It gives the first where either is NaN."""
    return second if second > first else first


@inline
def total(values: Quad) -> float:
    found: float = (values[0] + values[1]) + (values[2] + values[3])
    return found


@inline
def greatest(values: Quad) -> float:
    return greater(greater(values[0], values[1]), greater(values[2], values[3]))


@cache
def register(function: Callable[..., Any]) -> None:
    """Lets kernels call a plain function, as they would an `inner` kernel."""
    register_jitable(**_INNER)(function)


def callback_for_each(
    routine: Callable[[Record, Record], None], first: np.dtype[np.void], second: np.dtype[np.void]
) -> Any:
    """A `callback` that runs a registered routine on each pair of records of two arrays."""

    def for_each(firsts: Any, seconds: Any, count: int) -> None:
        for at in range(count):
            routine(record_at(firsts, at), record_at(seconds, at))

    # numba names machine code by a function's module and name, and the cache is renewed by its
    # source file. Each element's loop must have its own, or one could be loaded for another.
    for_each.__module__ = routine.__module__
    for_each.__qualname__ = f"{routine.__name__}_each"
    for_each.__code__ = for_each.__code__.replace(co_filename=routine.__code__.co_filename)
    pointers = (numba.types.CPointer(numba.from_dtype(each)) for each in (first, second))
    return callback(for_each, numba.types.void(*pointers, numba.types.int64))
