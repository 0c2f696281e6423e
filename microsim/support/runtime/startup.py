"""What a command or a pool's worker may do to start sooner when the process is its own."""

import atexit
import gc
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from microsim.support.runtime.helper import ONE_THREAD

_MESA_SPACES = ("mesa.space", "mesa.discrete_space", "mesa.experimental.continuous_space")
_owned = False


def take_process() -> None:
    global _owned
    _owned = True
    for name, threads in ONE_THREAD.items():
        os.environ.setdefault(name, threads)
    # Sweeping the libraries' many objects would take a fifth of a default run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def owns_process() -> bool:
    return _owned


class _ImportedWhenUsed(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name != "__path__":
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def import_mesa(in_worker: bool = False) -> None:
    """Without its spaces, which bring in scipy and networkx. Call it early: Mesa's import walks the whole stack."""
    if (_owned or in_worker) and "mesa" not in sys.modules:
        put_off = {name: _ImportedWhenUsed(name) for name in _MESA_SPACES}
        sys.modules.update(put_off)
        import mesa  # noqa: F401

        for name, module in put_off.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]
        gc.freeze()  # modules are never garbage
