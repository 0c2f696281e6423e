"""Each member's fifth of career-average pay to date, among everyone of the same birth year who has joined.

Those with no record are ranked by their permanent pay. Pay within 0.4% can count as a tie, and ties share a quintile.
"""

from typing import Annotated, Any

import numpy as np
from numba import float32, int64, uint8, uint16

from microsim.engine import draws
from microsim.engine.columns import BIRTH_YEARS, People, weight_of
from microsim.engine.roster import Roster
from microsim.measures.distribution.birth_years import BirthYears, Lane, block_rows
from microsim.measures.distribution.cells import QUINTILES
from microsim.measures.distribution.histograms import bin_count, bin_of
from microsim.support.groups import GROUPS
from microsim.support.jit import kernel, rule
from microsim.support.jit.vectors import LANES, cast, sixteen, true_lanes, where
from microsim.support.vocabulary import Floats

_PAY_BITS = 8  # those whose pay differs by under 0.4% may share a bin, and so a quintile


class PayRanks:
    """The dead keep their place, so a quintile shrinks as its members die."""

    def __init__(self, roster: Roster) -> None:
        self._roster, self._layout = roster, -1

    def quintiles(self) -> Any:
        """From 0 to 4, by row. A birth year is ranked again only if it has had workers or entrants since last time."""
        roster, people, sizes = self._roster, self._roster.people, self._roster.blocks.size.sum(axis=1)
        if self._layout != roster.layout:
            self._layout, self._quintiles = roster.layout, unranked(people)
            self._settled_sizes = np.zeros(len(BIRTH_YEARS), np.int64)
        changed = BirthYears(roster, sizes != self._settled_sizes, BIRTH_YEARS)
        changed.run(rank_by_pay, self._quintiles, 0, people, np.zeros((roster.threads, bin_count(_PAY_BITS))))
        self._settled_sizes = sizes * ~roster.blocks.actives.any(axis=1)
        return self._quintiles


def unranked(people: People) -> Any:
    """Everyone in the first quintile, for measures that are not split by it."""
    return np.zeros(len(people.status), np.uint16)


@rule
def _career_pay(people: People, rows: Any) -> Any:
    months = people.paid_months[rows] + people.deemed_months[rows]
    recorded = people.relative_pay_sum[rows] / cast(months, float32)
    return where(months > 0, recorded, draws.exp(people.permanent_pay[rows])) if true_lanes(months <= 0) else recorded


@rule
def _next_cut(weights: Floats, place: int, below: float, aim: float) -> tuple[int, float]:
    """The first bin whose middle has `aim` persons below it, and the persons in the bins before it."""
    while place < len(weights) and below + weights[place] / 2 < aim:
        below += weights[place]
        place += 1
    return place, below


@kernel
def rank_by_pay(lane: Lane, people: People, histograms: Annotated[Any, np.float64, 2]) -> None:
    """The quintiles hold each row's bin until the cuts are known."""
    weights, ranks = histograms[lane.number], lane.quintiles
    for at in range(len(lane.slots)):
        lowest, highest, persons = uint16(len(weights)), uint16(0), 0.0
        for group in range(GROUPS):
            for first in block_rows(lane, at, group, LANES):
                ranks[sixteen(first)] = bin_of(_career_pay(people, sixteen(first)), _PAY_BITS)
            for row in block_rows(lane, at, group, 1):
                lowest, highest = min(lowest, ranks[row]), max(highest, ranks[row])
            for row in block_rows(lane, at, group, 1):
                weights[ranks[row]] += weight_of(people, row)
        for place in range(lowest, highest + 1):
            persons += weights[place]
        second, below = _next_cut(weights, int64(lowest), 0.0, persons / QUINTILES)
        third, below = _next_cut(weights, second, below, 2 * persons / QUINTILES)
        fourth, below = _next_cut(weights, third, below, 3 * persons / QUINTILES)
        top, below = _next_cut(weights, fourth, below, 4 * persons / QUINTILES)
        for place in range(lowest, highest + 1):
            weights[place] = 0
        for group in range(GROUPS):
            for first in block_rows(lane, at, group, LANES):
                bins = ranks[sixteen(first)]
                ranks[sixteen(first)] = where(
                    bins >= top, 4, where(bins >= fourth, 3, where(bins >= third, 2, cast(bins >= second, uint8)))
                )
