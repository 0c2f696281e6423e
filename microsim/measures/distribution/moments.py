"""Keep the sums (moments) that give a statistic and its standard error. A statistic is a total, or a ratio of two.

A block's lifelong draws are spread evenly, so its mean varies less than that of independent lives would, and the usual
formula would overstate the error. Instead, neighbouring rows are taken in stretches called runs. Each run is split into
its odd and even draw numbers, and the differences between the two halves estimate the variance.
"""

from typing import Any, NamedTuple

import numpy as np

from microsim.engine.lives import weight_of
from microsim.measures.fund.flows import ratio
from microsim.schemes.employee.columns import Records
from microsim.support.jit import scalar
from microsim.support.vocabulary import Floats

RUN_ROWS = 64  # in a run of a cross-section; short, because a group may lie in few blocks
LIFETIME_RUN_ROWS = 256  # each cut between runs adds a little to the estimate
FEWEST_RUNS = 5  # with fewer, no standard error is given
MOMENTS = 7
AGENTS, TOP, BOTTOM, _RUNS, _TOP_SQUARED, _PRODUCT, _BOTTOM_SQUARED = range(MOMENTS)
# While a run is being added up, a cell also holds the run's agents, and the differences between its two halves.
OPEN_MOMENTS = MOMENTS + 3
_IN_RUN, _TOP_APART, _BOTTOM_APART = range(MOMENTS, OPEN_MOMENTS)


class Estimate(NamedTuple):
    """A statistic for each cell. The value is NaN where a cell has none."""

    value: Floats
    agents: Floats
    standard_error: Any = np.nan


class Weight(NamedTuple):
    whole: float
    signed: float  # negative in the even half of the run


@scalar
def half_sign(draw_number: Any) -> Any:
    return 2.0 * (draw_number & 1) - 1.0


@scalar
def weight_in_run(records: Records, row: int) -> Weight:
    return Weight(weight_of(records.life, row), weight_of(records.life, row) * half_sign(records.life.draw_number[row]))


@scalar
def add_total(cell: Floats, statistic: int, weighted: float) -> None:
    """Add one person to a total. `cell` is by [statistic, moment]."""
    cell[statistic, AGENTS] += 1
    cell[statistic, TOP] += weighted


@scalar
def add_ratio(cell: Floats, statistic: int, weight: Weight, top: float, bottom: float) -> None:
    """Add one person to the numerator (`top`) and denominator (`bottom`) of a ratio. For a mean, the bottom is 1."""
    cell[statistic, TOP] += weight.whole * top
    cell[statistic, BOTTOM] += weight.whole * bottom
    cell[statistic, _IN_RUN] += 1
    cell[statistic, _TOP_APART] += weight.signed * top
    cell[statistic, _BOTTOM_APART] += weight.signed * bottom


@scalar
def _add_squares(cell: Floats, statistic: int, runs: float, top: float, bottom: float) -> None:
    cell[statistic, _RUNS] += runs
    cell[statistic, _TOP_SQUARED] += runs * top * top
    cell[statistic, _PRODUCT] += runs * top * bottom
    cell[statistic, _BOTTOM_SQUARED] += runs * bottom * bottom


@scalar
def close_run(cells: Floats, cohorts: int, first_statistic: int, end_statistic: int) -> None:
    """Add a finished run's squared differences to `cells`, which are by [cohort, quintile, statistic, moment].

    `cohorts` has a bit set for each cohort in the run. An extra, empty quintile takes the remainder that makes the sum
    over quintiles equal to that of the undivided run.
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
    """Average a total over the shards, since each stands for the whole population. In a ratio their number cancels."""
    return Estimate(moments[..., part] / shards, moments[..., AGENTS])


def ratio_of_sums(moments: Floats) -> Estimate:
    """Return a ratio with its linearised standard error. The moments run along the last axis."""
    agents, top, bottom, runs, top_squared, product, bottom_squared = np.moveaxis(moments, -1, 0)
    value = ratio(top, bottom)
    squares = np.maximum(top_squared - 2 * value * product + value**2 * bottom_squared, 0)
    error = ratio(np.sqrt(squares * ratio(agents, agents - 1)), bottom)
    return Estimate(value, agents, np.where(runs >= FEWEST_RUNS, error, np.nan))
