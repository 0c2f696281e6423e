"""What kernels need and numba's Python does not have."""

import ctypes
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload

from microsim.support.jit.functions import INLINED

_WORD = ir.IntType(64)


@intrinsic
def take_ticket(typing_context: Any, counter: Any) -> Any:
    """Add one to `counter[0]`, and return what it was. No two threads get the same number."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", place, _WORD(1), "monotonic")

    return numba.int64(counter), emit


@intrinsic
def trailing_zeros(typing_context: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return bits(bits), emit


@intrinsic
def bit_count(typing_context: Any, bits: Any) -> Any:
    return numba.int64(numba.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


def call_at(address: int, numbers: tuple) -> float:
    """Call the compiled function of so many floats that lies at this address. Kernels need no recompiling for it."""
    return ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * len(numbers))(int(address))(*map(float, numbers))


@intrinsic
def _call_at(typing_context: Any, address: Any, numbers: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = enumerate(signature.args[1])
        floats = [
            context.cast(builder, builder.extract_value(arguments[1], at), kind, numba.float64) for at, kind in kinds
        ]
        function = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * len(floats))
        return builder.call(builder.inttoptr(arguments[0], function.as_pointer()), floats)

    return numba.float64(numba.int64, numbers), emit


@overload(call_at, jit_options=INLINED, strict=False)
def _compiled_call_at(address: Any, numbers: Any) -> Any:
    return lambda address, numbers: _call_at(address, numbers)
