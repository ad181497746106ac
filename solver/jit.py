"""Compiles the numerical kernels. Importing this module imports numba, which is slow to start."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, event
from numba.core.ccallback import CFunc
from numba.extending import intrinsic, register_jitable

from solver.arrays import Record as Record
from solver.arrays import Records as Records
from solver.arrays import layout as layout
from solver.kernel_cache import kept_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger(__name__)

_INNER = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Logs the first compilation of a process; loading from the cache is none."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.announced and module.startswith("solver."):
            self.announced = True
            _log.info("compiling the numerical kernels; later runs load them from a cache")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def _cached(function: Function, allocates: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    wrap = numba.njit(error_model="numpy", no_cfunc_wrapper=True, _nrt=allocates)
    return cast(Function, kept_on_disk(function, wrap))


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

    numba optimizes a kernel afresh with all that it calls. For the outer layers of the
    integrator, that is the whole of it once for each layer.
    """
    return cast(Function, numba.njit(inline="always", **_INNER)(function))


def inline(function: Function) -> Function:
    """An `inner` kernel that is always copied into its caller. A product and a sum may be fused."""
    return cast(Function, numba.njit(forceinline=True, fastmath={"contract"}, **_INNER)(function))


@inline
def greater(first: float, second: float) -> float:
    """`max` in one instruction: it takes no care over NaN."""
    return second if second > first else first


def callback(function: Callable[..., None], signature: Any) -> Any:
    """Compile now, to be called through its `address` by kernels that were compiled without it."""
    options = {"error_model": "numpy", "_nrt": False}
    types = (signature.args, signature.return_type)
    compiled = kept_on_disk(function, lambda plain: CFunc(plain, types, {}, options))
    compiled.compile()
    return compiled


def _call_address(context: Any, address: Any, first: Any, second: Any, count: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = cgutils.voidptr_t
        routine = cgutils.ir.FunctionType(cgutils.ir.VoidType(), [pointer, pointer, cgutils.intp_t])
        pointers = [builder.inttoptr(value, pointer) for value in arguments[1:3]]
        builder.call(
            builder.inttoptr(arguments[0], routine.as_pointer()), [*pointers, arguments[3]]
        )
        return target.get_dummy_value()

    return numba.types.void(address, first, second, count), generate


call_address = intrinsic(_call_address)
"""In a kernel: calls a `callback` of two pointers and a count, all given as 64-bit integers."""


def _record_at(context: Any, pointer: Any, index: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return pointer.dtype(pointer, index), generate


record_at = intrinsic(_record_at)
"""In a `callback`: the record at an index from a pointer."""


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

    # The cache names its files, and renews them, by a function's name and source file.
    for_each.__qualname__ = f"{routine.__name__}_each"
    for_each.__code__ = for_each.__code__.replace(co_filename=routine.__code__.co_filename)
    pointers = (numba.types.CPointer(numba.from_dtype(each)) for each in (first, second))
    return callback(for_each, numba.types.void(*pointers, numba.types.int64))
