"""Telling the user that the model is being compiled. A command can listen here without importing numba."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

COMPILING = "Compiling the model, once for this installation"
Listener = Callable[[int], None]  # is called with the number of functions compiled so far
_FIRST_LINE_SECONDS, _LINE_SECONDS = 2, 5


class _Lines:
    """Prints progress on standard error, but only once the wait is long enough to be noticed."""

    def __init__(self) -> None:
        self._last_heard = self._next_line = float("-inf")

    def __call__(self, functions: int) -> None:
        now = time.monotonic()
        if now - self._last_heard > _LINE_SECONDS:
            self._next_line = now + _FIRST_LINE_SECONDS
        self._last_heard = now
        if now >= self._next_line and sys.stderr:
            self._next_line = now + _LINE_SECONDS
            print(f"{COMPILING}: {functions} functions so far", file=sys.stderr)


_listeners: list[Listener] = [_Lines()]


def tell_compiled(functions: int) -> None:
    _listeners[-1](functions)


@contextmanager
def compiling_told_to(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)
