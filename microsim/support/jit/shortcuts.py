"""The only code that rests on numba's internals. It shortens compiling and loading, and changes no result.

Numba optimises every function that a kernel calls, builds machine code for it that nothing runs, and does so again
for each kind of caller. Here such a part is lowered once and only tidied; the kernel optimises all of them together.
A kept kernel is loaded without importing numba's compiler.
With a numba that this was not tried on, or whose classes differ, `FOR_PARTS` is empty and numba compiles as usual.
"""

import os
from contextlib import suppress
from typing import Any

import numba

_TRIED_FROM, _TRIED_BELOW = (0, 68), (0, 69)
PLAIN_SWITCH = "MICROSIM_PLAIN_COMPILING"


def _part_compiler() -> type:
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
    from numba.core.compiler import Compiler

    class Tidied(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout
            for function in module.functions:
                if not function.is_declaration:
                    if not any(b"alwaysinline" in attribute for attribute in function.attributes):
                        function.add_function_attribute("noinline")  # one huge function is slow to optimise
                    passes, builder = self._codegen._function_pass_manager(opt=1)
                    passes.run(function, builder)

        def _optimize_final_module(self) -> None:
            """Left to the kernel."""

        def _finalize_final_module(self) -> None:
            self._finalized = True

        @property
        def codegen(self) -> Any:
            return WithoutEngine(self._codegen)

    class WithoutEngine:
        def __init__(self, codegen: Any) -> None:
            self._codegen = codegen

        def __getattr__(self, name: str) -> Any:
            return getattr(self._codegen, name)

        def set_env(self, name: str, environment: Any) -> None:
            """A part has no machine code to be told of its environment."""

    lowered: dict[tuple, Any] = {}

    class PartCompiler(Compiler):
        def compile_extra(self, function: Any) -> Any:
            key = function, tuple(self.state.args)
            if key not in lowered:
                self.state.library = Tidied(self.state.targetctx.codegen(), function.__qualname__)
                lowered[key] = super().compile_extra(function)
            return lowered[key]._replace(metadata={})

    for base, own in ((JITCodeLibrary, Tidied), (JITCPUCodegen, WithoutEngine), (Compiler, PartCompiler)):
        for name in vars(own):
            if not name.startswith("__"):
                getattr(base, name)  # what is replaced must be there
    return PartCompiler


def _quick_cache() -> type:
    from numba.core.caching import FunctionCache

    class QuickCache(FunctionCache):
        def load_overload(self, signature: Any, context: Any) -> Any:
            """Without first importing all that numba can compile. Kernels allocate nothing, so need none of it."""
            with guard(self):
                return load(self, signature, context)

    guard, load = FunctionCache._guard_against_spurious_io_errors, FunctionCache._load_overload
    return QuickCache


def if_they_fit(numba_version: tuple[int, int]) -> tuple[dict[str, Any], type | None]:
    """The options for compiling a part, and the class of a kernel's cache."""
    if not os.environ.get(PLAIN_SWITCH) and _TRIED_FROM <= numba_version < _TRIED_BELOW:
        with suppress(ImportError, AttributeError):
            return {"pipeline_class": _part_compiler()}, _quick_cache()
    return {}, None


FOR_PARTS, _CACHE = if_they_fit(numba.version_info.short)


def enable_caching(dispatcher: Any) -> None:
    if _CACHE:
        dispatcher._cache = _CACHE(dispatcher.py_func)
    else:
        dispatcher.enable_caching()
