"""Kernels: the compiled functions that Python calls.

A kernel's annotations give its one signature, so it can be compiled before any run. With NUMBA_DISABLE_JIT=1 it runs as
plain Python.
"""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import event

from microsim.support.jit.bundles import array_form, check_array, hints_of, numba_type
from microsim.support.jit.cache_folder import KeptCode, cache_folder
from microsim.support.jit.functions import OPTIONS
from microsim.support.runtime.compile_progress import tell_compiled


class _Counter(event.Listener):
    """Counts the functions that numba has finished compiling."""

    def __init__(self) -> None:
        self._functions: set[Any] = set()

    def on_start(self, started: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        self._functions.add(ended.data["dispatcher"].py_func.__code__)
        tell_compiled(len(self._functions))


_LOCK, _COUNTER = threading.RLock(), _Counter()


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, f"{function.__module__}.{function.__name__}"
        self.dispatcher: Any = None
        self._entry_point: Callable[..., Any] | None = None
        forms = [(at, name, array_form(hint)) for at, (name, hint) in enumerate(hints_of(function).items())]
        self._arrays = [(at, name, form) for at, name, form in forms if form]

    def __call__(self, *arguments: Any) -> Any:
        # Numba's own matching of types would take longer than a small run's whole stage, so the check is made here.
        for at, name, form in self._arrays:
            check_array(name, arguments[at], form)
        return self.compiled()(*arguments)

    @property
    def is_ready(self) -> bool:
        """Whether the kernel can run without being compiled first."""
        return bool(self._entry_point or numba.config.DISABLE_JIT or (self._kept and self._kept.is_whole))

    def compiled(self) -> Any:
        if self._entry_point is None:
            with _LOCK, event.install_listener("numba:compile", _COUNTER):
                if self._entry_point is None:  # another thread may have held the lock
                    self._entry_point = self._interpreted if numba.config.DISABLE_JIT else self._load_or_compile()
        return self._entry_point

    def _interpreted(self, *arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # hashes wrap around, and a batch works out values that it then discards
            return self.function(*arguments)

    def _load_or_compile(self) -> Callable[..., Any]:
        signature = tuple(map(numba_type, hints_of(self.function).values()))
        if kept := self._kept:
            with kept.checked():
                try:
                    entry_point, is_new = self._compile_caching_in(kept.folder, signature)
                except OSError:  # the disk is full
                    kept.discard()
                else:
                    if is_new:
                        kept.sign()
                    return entry_point
        return self._compile(signature, cache=False)[0]

    def _compile_caching_in(self, folder: Path, signature: tuple) -> tuple[Any, bool]:
        folder.mkdir(parents=True, exist_ok=True)  # or numba would quietly choose a place that nothing checks
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return self._compile(signature, cache=True)
        finally:
            numba.config.CACHE_DIR = users_folder

    def _compile(self, signature: tuple, cache: bool) -> tuple[Any, bool]:
        """Return the compiled function, and whether it had to be compiled rather than loaded."""
        self.dispatcher = numba.njit(nogil=True, cache=cache, **OPTIONS)(self.function)
        return self.dispatcher.compile(signature), bool(self.dispatcher.stats.cache_misses)

    @property
    def _kept(self) -> KeptCode | None:
        folder = cache_folder()
        return KeptCode(folder / self.name.removeprefix("microsim.")) if folder else None


def kernel(function: Callable[..., Any]) -> Kernel:
    return Kernel(function)
