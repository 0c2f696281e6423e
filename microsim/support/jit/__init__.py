"""Compiling the model with numba. Only this folder uses numba's extension API and llvmlite."""

from microsim.support.jit.bundles import bundle, record_type
from microsim.support.jit.functions import scalar, vectorised
from microsim.support.jit.kernels import kernel
from microsim.support.jit.stages import stage

__all__ = ["bundle", "kernel", "record_type", "scalar", "stage", "vectorised"]
