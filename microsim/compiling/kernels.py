"""Entry points from Python. Each has one signature, from its annotations, so it can be compiled before any run."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_type_hints

import numba

from microsim.compiling.bundles import numba_type
from microsim.compiling.cache_folder import cache_folder
from microsim.compiling.functions import OPTIONS

_LOCK = threading.RLock()


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, f"{function.__module__}.{function.__name__}"
        self._compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._compiled or self.compiled())(*arguments)

    @property
    def is_ready(self) -> bool:
        """Whether it is in memory or on disk."""
        return self._compiled is not None or (self._receipt is not None and self._receipt.exists())

    def compiled(self) -> Any:
        with _LOCK:
            if self._compiled is None:
                hints = get_type_hints(self.function, include_extras=True)
                signature = tuple(numba_type(hint) for name, hint in hints.items() if name != "return")
                folder, users_folder = cache_folder(), numba.config.CACHE_DIR
                numba.config.CACHE_DIR = str(folder or "")
                try:
                    self._compiled = numba.njit(signature, cache=bool(folder), nogil=True, **OPTIONS)(self.function)
                finally:
                    numba.config.CACHE_DIR = users_folder
                if self._receipt and not self._receipt.exists():
                    self._receipt.touch()
            return self._compiled

    @property
    def _receipt(self) -> Path | None:
        folder = cache_folder()
        return folder and folder / f"{self.name}.done"


def kernel(function: Callable[..., Any]) -> Kernel:
    return Kernel(function)
