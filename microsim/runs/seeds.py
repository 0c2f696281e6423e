"""Derive seeds for the parts of an experiment, each from the run's seed, a purpose and the part's number alone."""

import numpy as np

from microsim.scenario.keys import with_values
from microsim.scenario.schema import Scenario

# The numbers are fixed: changing one changes every result.
SHARD, HISTORY, LIVES, DEMOGRAPHY, ECONOMY, FIT_ORDER = range(1, 7)
PRACTICES = {"coverage": 7, "compliance": 8, "indexation": 9, "notional_rate": 10, "subsidy": 11}


def generator(seed: int, purpose: int, number: int) -> np.random.Generator:
    return np.random.default_rng([seed, purpose, number])


def derived_seed(seed: int, purpose: int, number: int) -> int:
    """Return a different seed for each `number`. The step is odd, so no seed repeats before all 2^32 are used."""
    start, step = map(int, generator(seed, purpose, 0).integers(2**32, size=2))
    return (start + number * (step | 1)) % 2**32


def reseeded(scenario: Scenario, seed: int, **run_keys: int) -> Scenario:
    return with_values(scenario, {"run": with_values(scenario.run, {"seed": seed, **run_keys})})
