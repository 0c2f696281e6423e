"""Calling a function by its address, so that a kernel can use a user's function without being compiled again."""

import ctypes
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import ir
from numba.extending import lower_builtin, type_callable

from microsim.support.jit.bundles import POINTER

COMPILING_ERRORS = (numba.NumbaError, numba.core.errors.UnsupportedBytecodeError)


def _prototype(argument_count: int) -> Any:
    return ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * argument_count)


def make_callback(function: Callable[..., float]) -> Any:
    """Compile a function of floats. The result has an `address`, which is valid for as long as the result is kept."""
    argument_count = function.__code__.co_argcount
    if not numba.config.DISABLE_JIT:
        return numba.cfunc(numba.float64(*[numba.float64] * argument_count))(function)
    callback = _prototype(argument_count)(function)
    callback.address = ctypes.cast(callback, ctypes.c_void_p).value
    return callback


def call_at(address: int, numbers: tuple) -> float:
    return _prototype(len(numbers))(int(address))(*map(float, numbers))


type_callable(call_at)(lambda context: lambda address, numbers: numba.float64)


@lower_builtin(call_at, numba.int64, numba.types.BaseTuple)
def _call_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    floats = [
        context.cast(builder, builder.extract_value(arguments[1], at), kind, numba.float64)
        for at, kind in enumerate(signature.args[1])
    ]
    return emit_call(builder, arguments[0], ir.DoubleType(), floats)


def emit_call(builder: Any, address: Any, result_type: Any, values: list[Any]) -> Any:
    pointer = builder.inttoptr(address, POINTER)
    # An opaque pointer does not say what it points to, so llvmlite is told the function's type beside it.
    function_type = ir.FunctionType(result_type, [value.type for value in values])
    callee = SimpleNamespace(function_type=function_type, get_reference=pointer.get_reference, name=pointer.name)
    return builder.call(callee, values)
