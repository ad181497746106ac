"""Four reals that a kernel works on at once. numba does not find such vectors by itself.

LLVM uses what the processor has: one register, two, or four plain numbers.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

Quad = Any
"""Only a kernel can hold one."""

_ir = cgutils.ir
_VECTOR = _ir.VectorType(_ir.DoubleType(), 4)


class _QuadType(types.Type):  # type: ignore[misc]
    pass


_QUAD = _QuadType("quad")
register_model(_QuadType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = target.make_array(signature.args[0])(target, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _is_plain(array: Any) -> bool:
    return bool(array.dtype == types.float64 and array.layout == "C")


def _load(context: Any, array: Any, at: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(target, builder, signature, arguments), align=8)

    return (_QUAD(array, types.uint64), generate) if _is_plain(array) else None


def _store(context: Any, array: Any, at: Any, quad: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(target, builder, signature, arguments), align=8)
        return target.get_dummy_value()

    return (types.void(array, types.uint64, _QUAD), generate) if _is_plain(array) else None


def _zeros(context: Any) -> Any:
    return _QUAD(), lambda *_: _ir.Constant(_VECTOR, None)


def _less(context: Any, quad: Any, times: Any, other: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        spread = _ir.Constant(_VECTOR, None)
        for at in range(4):
            spread = builder.insert_element(spread, arguments[1], cgutils.int32_t(at))
        product = builder.fmul(spread, arguments[2], flags=["contract"])
        return builder.fsub(arguments[0], product, flags=["contract"])

    return _QUAD(_QUAD, types.float64, _QUAD), generate


def _term(context: Any, quad: Any, at: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return types.float64(_QUAD, types.int32), generate


load = intrinsic(_load)
"""`load(array, at)`: four terms in a row, counted as if the array were flat. No bound is tested."""
store = intrinsic(_store)
"""`store(array, at, quad)`."""
zeros = intrinsic(_zeros)
less = intrinsic(_less)
"""`less(quad, times, other)` is `quad - times * other`."""
term = intrinsic(_term)
"""`term(quad, at)`, from 0."""
