"""Find each member's quintile of career-average pay so far, among everyone of the same birth year who has joined.

Those with no record are ranked by their permanent pay. Pay within 0.4% can count as a tie, and ties share a quintile.
"""

from typing import Annotated, Any

import numpy as np
from numpy import float32, int64, uint8, uint16

from microsim.engine.blocks import BIRTH_YEARS, Blocks, batch_starts
from microsim.engine.elementary import exp
from microsim.engine.lives import weight_of
from microsim.engine.population import Population
from microsim.measures.distribution.birth_years import BirthYears, Tally
from microsim.measures.distribution.cells import QUINTILES
from microsim.measures.distribution.histograms import bin_count, bin_of
from microsim.schemes.employee.columns import Records, service_months
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.support.groups import GROUPS
from microsim.support.jit import kernel, scalar, vectorised
from microsim.support.jit.batches import Rows, Values, any_of, batch, cast, where
from microsim.support.vocabulary import Floats

_PAY_BITS = 8  # those whose pay differs by under 0.4% may share a bin, and so a quintile


class PayRanks:
    """The dead keep their rank, so a quintile shrinks as its members die."""

    def __init__(self, employee: EmployeeScheme) -> None:
        self._employee, self._moves = employee, -1

    def quintiles(self) -> Any:
        """Return each row's quintile, from 0 to 4. Only birth years with workers or entrants are ranked anew."""
        population = self._employee.population
        if self._moves != population.moves:
            self._moves, self._quintiles = population.moves, unranked(population)
            self._settled_sizes = np.zeros(len(BIRTH_YEARS), np.int64)
        sizes, histograms = population.layout.size.sum(axis=1), np.zeros((population.threads, bin_count(_PAY_BITS)))
        changed = BirthYears(population, sizes != self._settled_sizes)
        changed.run(rank_by_pay, self._quintiles, 0, self._employee.records, histograms)
        self._settled_sizes = np.where(self._employee.state.actives.any(axis=1), 0, sizes)
        return self._quintiles


def unranked(population: Population) -> Any:
    """Put everyone in the first quintile, for measures that are not split by it."""
    return np.zeros(len(population.lives.birth_month), np.uint16)


@vectorised
def _career_pay(records: Records, rows: Rows) -> Values:
    months = service_months(records, rows)
    recorded = records.lifetime.relative_pay_sum[rows] / cast(months, float32)
    return where(months > 0, recorded, exp(records.life.permanent_pay[rows])) if any_of(months <= 0) else recorded


@scalar
def _next_cut(weights: Floats, number: int, below: float, aim: float) -> tuple[int, float]:
    """Return the first bin whose middle has `aim` persons below it, and the persons in the bins before that one."""
    while number < len(weights) and below + weights[number] / 2 < aim:
        below += weights[number]
        number += 1
    return number, below


@kernel
def rank_by_pay(blocks: Blocks, tally: Tally, records: Records, histograms: Annotated[Any, np.float64, 2]) -> None:
    """Each row's quintile first holds its bin of pay, until the cuts between the quintiles are known."""
    weights, ranks = histograms[tally.thread], tally.quintiles
    for start in range(0, len(blocks), GROUPS):
        birth_year, lowest, highest, persons = blocks[start : start + GROUPS], uint16(len(weights)), uint16(0), 0.0
        for block in birth_year:
            for first in batch_starts(block):
                ranks[batch(first)] = bin_of(_career_pay(records, batch(first)), _PAY_BITS)
            for row in range(block.first_row, block.end_row):
                lowest, highest = min(lowest, ranks[row]), max(highest, ranks[row])
                weights[ranks[row]] += weight_of(records.life, row)
        for number in range(lowest, highest + 1):
            persons += weights[number]
        second, below = _next_cut(weights, cast(lowest, int64), 0.0, persons / QUINTILES)
        third, below = _next_cut(weights, second, below, 2 * persons / QUINTILES)
        fourth, below = _next_cut(weights, third, below, 3 * persons / QUINTILES)
        top, below = _next_cut(weights, fourth, below, 4 * persons / QUINTILES)
        weights[lowest : highest + 1] = 0
        for block in birth_year:
            for first in batch_starts(block):
                bins = ranks[batch(first)]
                lower = where(bins >= third, 2, cast(bins >= second, uint8))
                ranks[batch(first)] = where(bins >= top, 4, where(bins >= fourth, 3, lower))
