"""Starting sooner in a process that runs nothing but this program: a command, or a worker of a pool."""

import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# The linear algebra here is too small to gain from threads, which would only spin.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MESA_SPACES = ("mesa.space", "mesa.discrete_space", "mesa.experimental.continuous_space")
_is_ours = False


def take_process() -> None:
    global _is_ours
    _is_ours = True
    for name, threads in ONE_THREAD.items():
        os.environ.setdefault(name, threads)


class _ImportedWhenUsed(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name != "__path__":
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def import_mesa() -> None:
    """Import Mesa without its spatial modules, which the model does not use and which take half a second to load."""
    if _is_ours and "mesa" not in sys.modules:
        stand_ins = {name: _ImportedWhenUsed(name) for name in _MESA_SPACES}
        sys.modules.update(stand_ins)
        import mesa  # noqa: F401

        for name, module in stand_ins.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]
