"""Functions that are compiled into the kernels that call them. Python can still call them as ordinary functions."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Numpy's error model has no check for division by zero, which would put a branch in every loop.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}


def scalar(function: Function) -> Function:
    """Mark a function that takes one person at a time. It may use `if` and loops freely."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


def vectorised(function: Function) -> Function:
    """Mark a function that takes either one person or a batch of sixteen.

    Wherever persons can differ, it must use `where`, `minimum` and `maximum` in place of `if`, `min` and `max`.
    """
    return scalar(function)
