"""A statistic is a weighted total, or a ratio of two. These are the sums that give it and its standard error.

Lives are spread evenly, so they vary less together than independent ones would. The error is therefore measured: each
run of neighbouring rows is parted into odd and even draw numbers, and the two halves' sums are set against each other.
"""

from typing import Any, NamedTuple

import numpy as np

from microsim.engine.columns import People, weight_of
from microsim.measures.fund.flows import ratio
from microsim.support.jit import rule
from microsim.support.vocabulary import Floats

RUN_ROWS = 64  # of a cross-section, whose groups may lie in few blocks
LIFETIME_RUN_ROWS = 256  # each cut between runs adds a little to the estimate
FEWEST_RUNS = 5  # for a standard error
MOMENTS = 7
AGENTS, TOP, BOTTOM, _RUNS, _TOP_SQUARED, _PRODUCT, _BOTTOM_SQUARED = range(MOMENTS)
# While a run is open, a cell also holds its agents, and its odd half's top and bottom less its even half's.
OPEN_MOMENTS = MOMENTS + 3
_IN_RUN, _TOP_APART, _BOTTOM_APART = range(MOMENTS, OPEN_MOMENTS)


class Estimate(NamedTuple):
    """By cell. The value is NaN where there is none."""

    value: Floats
    agents: Floats
    standard_error: Any = np.nan


class Weight(NamedTuple):
    whole: float
    signed: float  # by its half of the run


@rule
def half_sign(draw_number: Any) -> Any:
    return 2 * (draw_number & 1) - 1.0


@rule
def weight_in_run(people: People, row: int) -> Weight:
    return Weight(weight_of(people, row), weight_of(people, row) * half_sign(people.draw_number[row]))


@rule
def add_total(cell: Floats, statistic: int, weighted: float) -> None:
    """`cell` is by [statistic, moment]."""
    cell[statistic, AGENTS] += 1
    cell[statistic, TOP] += weighted


@rule
def add_ratio(cell: Floats, statistic: int, weight: Weight, top: float, bottom: float) -> None:
    """A mean or a share has a bottom of 1."""
    cell[statistic, TOP] += weight.whole * top
    cell[statistic, BOTTOM] += weight.whole * bottom
    cell[statistic, _IN_RUN] += 1
    cell[statistic, _TOP_APART] += weight.signed * top
    cell[statistic, _BOTTOM_APART] += weight.signed * bottom


@rule
def _add_squares(cell: Floats, statistic: int, runs: float, top: float, bottom: float) -> None:
    cell[statistic, _RUNS] += runs
    cell[statistic, _TOP_SQUARED] += runs * top * top
    cell[statistic, _PRODUCT] += runs * top * bottom
    cell[statistic, _BOTTOM_SQUARED] += runs * bottom * bottom


@rule
def close_run(cells: Floats, cohorts: int, first_statistic: int, end_statistic: int) -> None:
    """`cells` are by [cohort, quintile, ...], and `cohorts` has a bit for each in the run.

    A last quintile, with nobody in it, gets what makes the sum over quintiles that of the undivided run.
    """
    for cohort in range(len(cells)):
        if not cohorts >> cohort & 1:
            continue
        rest = cells[cohort, len(cells[cohort]) - 1]
        for statistic in range(first_statistic, end_statistic):
            agents = tops = bottoms = 0.0
            for quintile in range(len(cells[cohort]) - 1):
                cell = cells[cohort, quintile]
                own, top, bottom = cell[statistic, _IN_RUN], cell[statistic, _TOP_APART], cell[statistic, _BOTTOM_APART]
                cell[statistic, _IN_RUN] = cell[statistic, _TOP_APART] = cell[statistic, _BOTTOM_APART] = 0
                cell[statistic, AGENTS] += own
                _add_squares(cell, statistic, min(own, 1.0), top, bottom)
                _add_squares(rest, statistic, -min(own, 1.0), top, bottom)
                agents, tops, bottoms = agents + own, tops + top, bottoms + bottom
            _add_squares(rest, statistic, min(agents, 1.0), tops, bottoms)


def total(moments: Floats, shards: int, part: int = TOP) -> Estimate:
    """Each shard stands for the whole population. Ratios need no such care, as the factor cancels."""
    return Estimate(moments[..., part] / shards, moments[..., AGENTS])


def ratio_of_sums(moments: Floats) -> Estimate:
    """`moments` are along the last axis. The standard error is linearised."""
    agents, top, bottom, runs, top_squared, product, bottom_squared = np.moveaxis(moments, -1, 0)
    value = ratio(top, bottom)
    squares = np.maximum(top_squared - 2 * value * product + value**2 * bottom_squared, 0)
    error = ratio(np.sqrt(squares * ratio(agents, agents - 1)), bottom)
    return Estimate(value, agents, np.where(runs >= FEWEST_RUNS, error, np.nan))
