"""Eight singles in one register, for the compiled kernels. Numba unrolls so short a loop into scalar code.

An array is addressed in rows of eight, whatever its shape. It must be contiguous, and nothing checks its bounds.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

_REGISTER = ir.VectorType(ir.FloatType(), 8)
_intrinsic: Callable[..., Any] = intrinsic


class _Eight(types.Type):
    pass


@register_model(_Eight)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _REGISTER)


_EIGHT = _Eight("eight")


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _REGISTER.as_pointer()), [arguments[1]])


@_intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """Return a row."""
    return _EIGHT(array, types.int64), lambda *call: call[1].load(_row(*call), align=4)


@_intrinsic
def load_from(_: Any, array: Any, start: Any) -> Any:
    """Return the eight numbers from a flat index on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load(builder.bitcast(builder.gep(data, [arguments[1]]), _REGISTER.as_pointer()), align=4)

    return _EIGHT(array, types.int64), generate


@_intrinsic
def store(_: Any, array: Any, row: Any, x: Any) -> Any:
    """Overwrite a row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=4)

    return types.void(array, types.int64, _EIGHT), generate


@_intrinsic
def add_to(_: Any, array: Any, row: Any, x: Any) -> Any:
    """Add to a row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        place = _row(context, builder, signature, arguments)
        builder.store(builder.fadd(builder.load(place, align=4), arguments[2], flags=["fast"]), place, align=4)

    return types.void(array, types.int64, _EIGHT), generate


@_intrinsic
def splat(_: Any, value: Any) -> Any:
    """Return eight copies of a number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_REGISTER(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), 8)(None))

    return _EIGHT(types.float32), generate


@_intrinsic
def plus(_: Any, x: Any, y: Any) -> Any:
    """Return the sum."""
    return _EIGHT(_EIGHT, _EIGHT), lambda _, builder, __, both: builder.fadd(*both, flags=["fast"])


@_intrinsic
def times(_: Any, x: Any, y: Any) -> Any:
    """Return the product."""
    return _EIGHT(_EIGHT, _EIGHT), lambda _, builder, __, both: builder.fmul(*both, flags=["fast"])
