"""Read percentiles and the Gini coefficient from histograms whose bins have nearly equal relative width.

The leading bits of a positive float rise with its logarithm, so they serve as a bin number with no call to log.
"""

from typing import Annotated, Any

import numpy as np
from numpy import float32, int32

from microsim.engine.columns import Amounts
from microsim.support.jit import kernel, scalar, vectorised
from microsim.support.jit.batches import Values, bits_as, cast, maximum, minimum
from microsim.support.vocabulary import Floats

PERCENTILES = (10, 25, 50, 75, 90)
_FRACTION_BITS, _EXPONENT_OF_ONE = 23, 127
_LOWEST_POWER, _OCTAVES = -9, 14  # from 1/512 of the unit to 32 units; the end bins take the rest
PENSION_BITS = 6  # 64 bins for each doubling


@scalar
def bin_count(bits: int) -> int:
    return _OCTAVES << bits


@vectorised
def bin_of(units: Values, bits: int) -> Values:
    leading = bits_as(cast(units, float32), int32) >> (_FRACTION_BITS - bits)
    return minimum(maximum(leading - ((_EXPONENT_OF_ONE + _LOWEST_POWER) << bits), 0), bin_count(bits) - 1)


def _edges(bits: int) -> Floats:
    octave, step = np.divmod(np.arange(bin_count(bits) + 1), 1 << bits)
    return np.ldexp(1 + step / (1 << bits), octave + _LOWEST_POWER)


def percentiles_and_gini(histograms: Floats) -> Floats:
    """Return, for each histogram, its percentiles and then its Gini. What depends on an open-ended bin is NaN."""
    results = np.full((len(histograms), len(PERCENTILES) + 1), np.nan)
    summarise(histograms, _edges(PENSION_BITS), np.array(PERCENTILES) / 100, results)
    return results


@kernel
def summarise(
    histograms: Annotated[Any, np.float64, 2], edges: Amounts, shares: Amounts, results: Annotated[Any, np.float64, 2]
) -> None:
    """For percentiles, persons are spread evenly over their bin. For the Gini, they all stand at its middle."""
    last = histograms.shape[1] - 1
    for at in range(len(histograms)):
        weights, persons = histograms[at], 0.0
        for weight in weights:
            persons += weight
        below = income = ranked_income = 0.0
        found = 0
        for number in range(last + 1):
            weight, low, high = weights[number], edges[number], edges[number + 1]
            while found < len(shares) and below + weight >= shares[found] * persons:
                if 0 < number < last:
                    results[at, found] = low + (high - low) * (shares[found] * persons - below) / weight
                found += 1
            income += weight * (low + high)
            ranked_income += weight * (low + high) * (2 * below + weight)
            below += weight
        if weights[last] == 0 and weights[0] < shares[0] * persons:
            results[at, len(shares)] = max(0.0, ranked_income / (persons * income) - 1)
