"""Functions that Python calls as they are, and that kernels take in."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

from microsim.support.jit import shortcuts

Function = TypeVar("Function", bound=Callable[..., Any])

# No check for division by zero, which would put a branch in every loop. No reference counts either: kernels
# allocate nothing, and threads would contend for the counts of the arrays that they share.
OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
INLINED = OPTIONS | shortcuts.FOR_PARTS | {"forceinline": True}


def rule(function: Function) -> Function:
    """A function of one person. Kernels inline it."""
    return register_jitable(fastmath={"contract"}, **INLINED)(function)


def loop(function: Function) -> Function:
    """A loop over a block's rows. It is compiled on its own: one huge function would take minutes to optimise."""
    return register_jitable(fastmath={"contract"}, **INLINED | {"forceinline": False})(function)
