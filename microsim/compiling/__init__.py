"""How functions of one person become machine code."""

from microsim.compiling.bundles import bundle
from microsim.compiling.functions import loop, rule
from microsim.compiling.kernels import kernel

__all__ = ["bundle", "kernel", "loop", "rule"]
