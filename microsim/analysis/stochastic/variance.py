"""Estimate how much of a measure's variance each source of uncertainty accounts for.

The sources of one future are replaced, one at a time, by those of an independent future. Half the mean squared change
from a source is its total effect: the variance that would remain if all the others were known (Jansen's estimator).
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microsim.scenario.uncertainty_schema import SOURCES
from microsim.support.vocabulary import Floats

FEWEST_PAIRS = 2
_COLUMNS = ["measure", "source", "share", "standard_error", "deviation", "pairs"]


def variance_table(steps: Sequence[pd.DataFrame], sources: Sequence[str]) -> pd.DataFrame:
    """Return each source's share. `steps` holds the measures of all pairs before any replacement, and after each."""
    rows = []
    for name in (name for name in steps[0] if all(name in step for step in steps)):
        path = np.column_stack([step[name] for step in steps])
        path = path[~np.isnan(path).any(axis=1)]
        halved_squares = np.zeros((len(path), len(SOURCES)))
        halved_squares[:, [SOURCES.index(source) for source in sources]] = np.diff(path) ** 2 / 2
        if np.count_nonzero(halved_squares.sum(axis=1)) >= FEWEST_PAIRS:
            estimates = zip(SOURCES, *_shares(halved_squares), halved_squares.mean(axis=0) ** 0.5, strict=True)
            rows += [(name, *estimate, len(path)) for estimate in estimates]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _shares(halved_squares: Floats) -> tuple[Floats, Floats]:
    """Return each source's share of the summed total effects, and its jackknife standard error over the pairs."""
    sums, pairs = halved_squares.sum(axis=0), len(halved_squares)
    without_one = sums - halved_squares
    replicates = without_one / without_one.sum(axis=1, keepdims=True)
    return sums / sums.sum(), ((pairs - 1) * replicates.var(axis=0)) ** 0.5
