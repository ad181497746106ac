"""All that needs numba's low-level interface: the cache, calls by address, and SIMD vectors.

That interface may change in any release, so setup.cfg caps numba at the newest one tested.
"""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import caching
from numba.core.ccallback import CFunc
from numba.core.runtime import rtsys
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global

from solver.source_stamp import source_stamp

# The cache.

_LOCK_SECONDS = 10
_NUMBA_LOCATORS = (
    caching.UserProvidedCacheLocator,
    caching.InTreeCacheLocator,
    caching.UserWideCacheLocator,
)


def _stamp(source: str) -> str:
    """An element's module does not import solver/jit.py, but is compiled by its options."""
    return source_stamp(Path(source), Path(__file__).with_name("jit.py"))[:16]


class KernelLocator:
    """Caches a kernel where numba would, but renews it when any function that it calls changes.

    numba's own locators look at the kernel's file alone.
    """

    def __init__(self, locator: Any, source: str) -> None:
        self.get_cache_path = locator.get_cache_path
        self.ensure_cache_path = locator.ensure_cache_path
        self._stamp = _stamp(source)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "KernelLocator | None":
        locators = (each.from_function(function, source) for each in _NUMBA_LOCATORS)
        return next((cls(each, source) for each in locators if each), None)

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        """A part of the files' names. numba saves the index before the code, so a save that
        failed between the two could otherwise pass an earlier version's code for this one's."""
        return self._stamp


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """A damaged file or a full disk costs a compilation, where numba's own cache would raise."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = function.__code__.co_filename
        self._prefix, self._stamp = f"{Path(source).stem}.{function.__qualname__}-", _stamp(source)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own method first imports all that compiling needs, which is a fifth of a short
        # run. Code that is already compiled needs only numba's memory allocator.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise nearly any error
            self._remove_files()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from filelock import FileLock

        self._remove_files(but=self._stamp)
        try:
            # Two processes that save at once could give one file to two different signatures.
            with FileLock(Path(self.cache_path, "kernels.lock"), timeout=_LOCK_SECONDS):
                super().save_overload(signature, compiled)
        except Exception:
            self._remove_files()

    def _remove_files(self, but: str | None = None) -> None:
        """This kernel's, of every version of its source but the one with this stamp."""
        with suppress(OSError):
            for file in Path(self.cache_path).iterdir():
                if file.name.startswith(self._prefix) and not (but and but in file.name):
                    file.unlink(missing_ok=True)


def enable_cache(compiled: Any, function: Callable[..., Any]) -> None:
    """The setting NUMBA_CACHE_LOCATOR_CLASSES is put back at once, for other packages' sake."""
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{KernelLocator.__name__}"
    try:
        with suppress(RuntimeError):  # no folder can be written, so every run compiles
            compiled._cache = _ForgivingCache(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


# Calls by address.


def callback(function: Callable[..., None], signature: Any) -> Any:
    """Compile now, to be called through its `address` by kernels that were compiled without it."""
    options = {"error_model": "numpy", "_nrt": False}
    compiled = CFunc(function, (signature.args, signature.return_type), {}, options)
    enable_cache(compiled, function)
    compiled.compile()
    return compiled


_intrinsic: Callable[[Callable[..., Any]], Any] = extending.intrinsic


@_intrinsic
def call_address(context: Any, address: Any, first: Any, second: Any, count: Any) -> Any:
    """In a kernel: calls a `callback` of two pointers and a count, all given as 64-bit integers."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = ir.IntType(8).as_pointer()
        routine = ir.FunctionType(ir.VoidType(), [pointer, pointer, ir.IntType(64)])
        pointers = [builder.inttoptr(value, pointer) for value in arguments[1:3]]
        builder.call(
            builder.inttoptr(arguments[0], routine.as_pointer()), [*pointers, arguments[3]]
        )
        return target.get_dummy_value()

    return types.void(address, first, second, count), generate


@_intrinsic
def record_at(context: Any, pointer: Any, index: Any) -> Any:
    """In a `callback`: the record at an index from a pointer."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return pointer.dtype(pointer, index), generate


# SIMD vectors. numba's own vectorizer gains nothing on loops as short as a frame's.

Quad = Any
"""Four reals that one instruction works on. Only a kernel can hold one.

It has +, -, *, `abs`, `max` and an index. A real beside it stands for four equal ones. `max` gives
its first argument where either is NaN, and a product and a sum may be fused.
"""


class _QuadType(types.Type):  # type: ignore[misc]
    pass


_QUAD, _VECTOR, _INT = _QuadType("quad"), ir.VectorType(ir.DoubleType(), 4), ir.IntType(32)
extending.register_model(_QuadType)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _VECTOR)
)


def _vector(builder: Any, reals: Sequence[Any]) -> Any:
    vector = _VECTOR(None)
    for at, real in enumerate(reals):
        vector = builder.insert_element(vector, real, _INT(at))
    return vector


extending.lower_cast(types.float64, _QUAD)(
    lambda target, builder, real_type, quad_type, real: _vector(builder, [real] * 4)
)


def _define(operation: Any, signature: Any, emit: Callable[..., Any]) -> None:
    """Give a Python operation a meaning for Quads. `emit` takes a builder and the operands."""

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = operation

        def generic(self, operands: Any, keywords: Any) -> Any:
            return signature if _QUAD in operands and len(operands) == len(signature.args) else None

    infer_global(operation)(Typing)
    extending.lower_builtin(operation, *signature.args)(
        lambda target, builder, _, operands: emit(builder, *operands)
    )


def _add(builder: Any, first: Any, second: Any) -> Any:
    return builder.fadd(first, second, flags=["contract"])


def _subtract(builder: Any, first: Any, second: Any) -> Any:
    return builder.fsub(first, second, flags=["contract"])


def _multiply(builder: Any, first: Any, second: Any) -> Any:
    return builder.fmul(first, second, flags=["contract"])


def _greater(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", second, first), second, first)


def _absolute(builder: Any, value: Any) -> Any:
    bits = ir.VectorType(ir.IntType(64), 4)
    unsigned = builder.and_(builder.bitcast(value, bits), bits([2**63 - 1] * 4))
    return builder.bitcast(unsigned, _VECTOR)


_BINARY = _QUAD(_QUAD, _QUAD)
_define(operator.add, _BINARY, _add)
_define(operator.iadd, _BINARY, _add)
_define(operator.sub, _BINARY, _subtract)
_define(operator.mul, _BINARY, _multiply)
_define(max, _BINARY, _greater)
_define(abs, _QUAD(_QUAD), _absolute)
_define(operator.getitem, types.float64(_QUAD, types.int64), ir.IRBuilder.extract_element)


@_intrinsic
def quad(context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """A Quad of four reals."""
    return _QUAD(*[types.float64] * 4), lambda target, builder, _, reals: _vector(builder, reals)


@_intrinsic
def totals(context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """A Quad of the sums of four Quads."""

    def generate(target: Any, builder: Any, signature: Any, quads: Any) -> Any:
        def fold(first: Any, second: Any, *halves: list[int]) -> Any:
            masks = (ir.VectorType(_INT, 4)(half) for half in halves)
            return builder.fadd(*(builder.shuffle_vector(first, second, each) for each in masks))

        pairs = (fold(*each, [0, 4, 2, 6], [1, 5, 3, 7]) for each in (quads[:2], quads[2:]))
        return fold(*pairs, [0, 1, 4, 5], [2, 3, 6, 7])

    return _QUAD(_QUAD, _QUAD, _QUAD, _QUAD), generate


def _is_flat(array: Any) -> bool:
    return bool(array.dtype == types.float64 and array.layout == "C")


def _address(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = target.make_array(signature.args[0])(target, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@_intrinsic
def load(context: Any, array: Any, at: Any) -> Any:
    """Four terms from an index, counted as if the array were flat. No bound is tested."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(target, builder, signature, arguments), align=8)

    return (_QUAD(array, types.uint64), generate) if _is_flat(array) else None


@_intrinsic
def store(context: Any, array: Any, at: Any, value: Any) -> Any:
    """The inverse of `load`."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(target, builder, signature, arguments), align=8)
        return target.get_dummy_value()

    return (types.void(array, types.uint64, _QUAD), generate) if _is_flat(array) else None


class _ColumnsType(types.Type):  # type: ignore[misc]
    """Four columns of a table, held as their address in its first row and the length of a row."""

    def __init__(self, rows: tuple[str, ...]) -> None:
        self.rows = rows
        super().__init__(f"columns({', '.join(rows)})")


_COLUMNS = ir.LiteralStructType([_VECTOR.as_pointer(), ir.IntType(64)])
extending.register_model(_ColumnsType)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _COLUMNS)
)


def four_columns(rows: tuple[str, ...]) -> Callable[[Any, int], Any]:
    """For tables with these rows: a function of a table and a column, for use in kernels.

    It gives four columns as one record, with a Quad for each row as its attribute.
    """

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = target.make_array(signature.args[0])(target, builder, arguments[0]).shape
        first = _address(target, builder, signature, arguments)
        columns = builder.insert_value(_COLUMNS(None), first, 0)
        return builder.insert_value(columns, builder.extract_value(shape, 1), 1)

    def select(context: Any, table: Any, at: Any) -> Any:
        return (_ColumnsType(rows)(table, types.uint64), generate) if _is_flat(table) else None

    selector: Callable[[Any, int], Any] = _intrinsic(select)
    return selector


class _RowsAsAttributes(AttributeTemplate):  # type: ignore[misc]
    key = _ColumnsType

    def generic_resolve(self, kind: _ColumnsType, name: str) -> Any:
        return _QUAD if name in kind.rows else None


def _row_address(builder: Any, kind: _ColumnsType, columns: Any, name: str) -> Any:
    first, length = (builder.extract_value(columns, at) for at in range(2))
    offset = builder.mul(length, length.type(kind.rows.index(name)))
    reals = builder.bitcast(first, ir.DoubleType().as_pointer())
    return builder.bitcast(builder.gep(reals, [offset]), first.type)


def _get_row(target: Any, builder: Any, kind: _ColumnsType, columns: Any, name: str) -> Any:
    return builder.load(_row_address(builder, kind, columns, name), align=8)


def _set_row(target: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    value = target.cast(builder, arguments[1], signature.args[1], _QUAD)
    builder.store(value, _row_address(builder, signature.args[0], arguments[0], name), align=8)


extending.infer_getattr(_RowsAsAttributes)
extending.lower_getattr_generic(_ColumnsType)(_get_row)
extending.lower_setattr_generic(_ColumnsType)(_set_row)
