"""How functions of one person become machine code."""

from microsim.support.jit.bundles import bundle
from microsim.support.jit.functions import loop, rule
from microsim.support.jit.kernels import kernel

__all__ = ["bundle", "kernel", "loop", "rule"]
