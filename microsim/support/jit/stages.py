"""Stages: compiled functions of one record and some bundles, which a compiled loop can call in any order.

Python lists the calls, as the addresses of each stage and of its bundles. So the list can differ from run to run, and
nothing is compiled again. With NUMBA_DISABLE_JIT or NUMBA_BOUNDSCHECK set, Python makes the calls itself, so that an
error comes with a traceback.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.extending import lower_builtin, type_callable

from microsim.support.jit.bundles import WORD, hints_of
from microsim.support.jit.callbacks import emit_call
from microsim.support.jit.functions import OPTIONS
from microsim.support.jit.kernels import Kernel

_MOST_BUNDLES = 7


def is_debugging() -> bool:
    return bool(numba.config.DISABLE_JIT or numba.config.BOUNDSCHECK)


class Stage(Kernel):
    def __init__(self, function: Callable[..., None]) -> None:
        super().__init__(function)
        _, *self.bundle_types = hints_of(function).values()
        if len(self.bundle_types) > _MOST_BUNDLES:
            raise TypeError(f"{self.name} takes more than {_MOST_BUNDLES} bundles.")

    def _compile(self, signature: tuple, cache: bool) -> tuple[Any, bool]:
        if is_debugging():
            return super()._compile(signature, cache)
        self.dispatcher = numba.cfunc(numba.void(*signature), cache=cache, **OPTIONS | {"no_cfunc_wrapper": False})(
            self.function
        )
        return self.dispatcher, not self.dispatcher.cache_hits


def stage(function: Callable[..., None]) -> Stage:
    return Stage(function)


class Call(NamedTuple):
    stage: Stage
    bundles: Sequence[Any]


def call_table(calls: Sequence[Call]) -> np.ndarray:
    """Return a row of addresses for each call. They are valid for as long as the calls are kept."""
    table = np.zeros((len(calls), 1 + _MOST_BUNDLES), np.int64)
    for at, (each, bundles) in enumerate(calls):
        table[at, : 1 + len(bundles)] = [each.compiled().address, *[bundled.address for bundled in bundles]]
    return table


def call_stage(call: Any, record: Any) -> None:
    """In compiled code, `call` is a row of `call_table`."""
    call.stage(record, *call.bundles)


type_callable(call_stage)(lambda context: lambda call, record: numba.void)


@lower_builtin(call_stage, numba.types.Array, numba.types.Record)
def _call_stage(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    address, *bundles = (builder.load(builder.gep(row, [WORD(at)])) for at in range(1 + _MOST_BUNDLES))
    # The C calling convention lets a function be given more arguments than it takes.
    emit_call(builder, address, ir.VoidType(), [arguments[1], *bundles])
    return context.get_dummy_value()
