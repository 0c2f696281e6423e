"""The run's seed, from the ways in which Mesa gives one."""

import sys
from typing import Any

import numpy as np

from microsim.support.errors import InputError

_SEEDS = 2**32


def chosen_seed(own: int, rng: Any, seed: Any) -> int:
    """With neither given it is the scenario's `own`, plus the number of the iteration in a `mesa.batch_run`."""
    if rng is not None and seed is not None:
        raise InputError("rng and seed: give one of the two.")
    given = seed if rng is None else rng
    if given is None:
        return (own + _batch_iteration()) % _SEEDS
    if isinstance(given, int | np.integer) and 0 <= given < _SEEDS:
        return int(given)
    try:
        return int(np.random.default_rng(given).integers(_SEEDS))
    except (TypeError, ValueError):
        raise InputError(f"rng: {given!r} is neither a whole number from 0 nor a numpy generator.") from None


def _batch_iteration() -> int:
    """Mesa tells a model nothing of it, and counts on unseeded models to differ."""
    frame: Any = sys._getframe()
    while frame and frame.f_globals.get("__name__") != "mesa.batchrunner":
        frame = frame.f_back
    return frame.f_locals.get("iteration", 0) if frame else 0
