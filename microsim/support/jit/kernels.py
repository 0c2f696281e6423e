"""Entry points from Python. Each has one signature, from its annotations, so it can be compiled before any run."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_type_hints

import numba
from numba.core import event

from microsim.support.jit import shortcuts
from microsim.support.jit.bundles import numba_type
from microsim.support.jit.cache_folder import KeptCode, cache_folder
from microsim.support.jit.functions import OPTIONS
from microsim.support.runtime.compile_progress import tell_compiled


class _Counter(event.Listener):
    def __init__(self) -> None:
        self._functions: set[Any] = set()

    def on_start(self, started: Any) -> None:
        """Only what is done counts."""

    def on_end(self, ended: Any) -> None:
        self._functions.add(ended.data["dispatcher"].py_func.__code__)
        tell_compiled(len(self._functions))


_LOCK, _COUNTER = threading.RLock(), _Counter()


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, f"{function.__module__}.{function.__name__}"
        self._compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.compiled())(*arguments)

    def unchecked(self, *arguments: Any) -> Any:
        """Without matching the arguments' types, which for a bundle takes longer than a small block's year."""
        if self._compiled is None:
            self.compiled()
        return self._entry_point(*arguments)

    @property
    def is_ready(self) -> bool:
        """Whether it is in memory or on disk."""
        return self._compiled is not None or (self._kept is not None and self._kept.is_whole)

    def compiled(self) -> Any:
        with _LOCK:
            if self._compiled is None:
                with event.install_listener("numba:compile", _COUNTER):
                    dispatcher = self._loaded_or_compiled()
                dispatcher.disable_compile()
                self._compiled = dispatcher
            return self._compiled

    def _loaded_or_compiled(self) -> Any:
        hints = get_type_hints(self.function, include_extras=True)
        kinds = tuple(numba_type(hint) for name, hint in hints.items() if name != "return")
        dispatcher = self._dispatcher()
        if kept := self._kept:
            with kept.checked():
                try:
                    _cache_in(kept.folder, dispatcher)
                    dispatcher.compile(kinds)
                except OSError:  # a full disk
                    kept.discard()
                    dispatcher = dispatcher if dispatcher.signatures else self._dispatcher()
                else:
                    if dispatcher.stats.cache_misses:
                        kept.sign()
        self._entry_point = dispatcher.compile(kinds)
        return dispatcher

    def _dispatcher(self) -> Any:
        return numba.njit(nogil=True, **OPTIONS)(self.function)

    @property
    def _kept(self) -> KeptCode | None:
        folder = cache_folder()
        return KeptCode(folder / self.name.removeprefix("microsim.")) if folder else None


def _cache_in(folder: Path, dispatcher: Any) -> None:
    folder.mkdir(parents=True, exist_ok=True)  # or numba would quietly choose a place that nothing checks
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        shortcuts.enable_caching(dispatcher)
    finally:
        numba.config.CACHE_DIR = users_folder


def kernel(function: Callable[..., Any]) -> Kernel:
    return Kernel(function)
