"""A statistic is a weighted total, or a ratio of two. These are the sums that give it and its standard error."""

from typing import Any, NamedTuple

import numpy as np

from microsim.compiling import rule
from microsim.fund.flows import ratio
from microsim.vocabulary import Floats

MOMENTS = 6
AGENTS, TOP, BOTTOM, _TOP_SQUARED, _PRODUCT, _BOTTOM_SQUARED = range(MOMENTS)


class Estimate(NamedTuple):
    """By cell. The value is NaN where there is none."""

    value: Floats
    agents: Floats
    standard_error: Any = np.nan


@rule
def add_total(moments: Floats, weighted: float) -> None:
    moments[AGENTS] += 1
    moments[TOP] += weighted


@rule
def add_ratio(moments: Floats, weight: float, top: float, bottom: float) -> None:
    """A mean or a share has a bottom of 1."""
    top, bottom = weight * top, weight * bottom
    add_total(moments, top)
    moments[BOTTOM] += bottom
    moments[_TOP_SQUARED] += top * top
    moments[_PRODUCT] += top * bottom
    moments[_BOTTOM_SQUARED] += bottom * bottom


def total(moments: Floats, shards: int, part: int = TOP) -> Estimate:
    """Each shard stands for the whole population. Ratios need no such care, as the factor cancels."""
    return Estimate(moments[..., part] / shards, moments[..., AGENTS])


def ratio_of_sums(moments: Floats) -> Estimate:
    """The standard error is the linearised one, for independent lives."""
    agents, bottom = moments[..., AGENTS], moments[..., BOTTOM]
    value = ratio(moments[..., TOP], bottom)
    squares = moments[..., _TOP_SQUARED] - 2 * value * moments[..., _PRODUCT] + value**2 * moments[..., _BOTTOM_SQUARED]
    return Estimate(value, agents, ratio(np.sqrt(np.maximum(squares, 0) * ratio(agents, agents - 1)), bottom))
