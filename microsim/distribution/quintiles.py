"""Each member's fifth of career-average pay to date, among everyone of the same birth year who has joined."""

from typing import Annotated, Any

import numpy as np
from numba import float32, uint16

from microsim.compiling import kernel, loop, rule
from microsim.distribution.birth_years import BirthYears, Lane, Quintiles, block_rows
from microsim.distribution.cells import QUINTILES
from microsim.distribution.histograms import bin_count, bin_of
from microsim.people import draws
from microsim.people.columns import BIRTH_YEARS, GROUPS, People, weight_of
from microsim.people.roster import Roster
from microsim.vocabulary import Floats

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
        changed = BirthYears(roster, sizes != self._settled_sizes)
        changed.run(_rank, people, np.zeros((roster.threads, bin_count(_PAY_BITS))), self._quintiles)
        self._settled_sizes = sizes * ~roster.blocks.actives.any(axis=1)
        return self._quintiles


def unranked(people: People) -> Any:
    """Everyone in the first quintile, for measures that are not split by it."""
    return np.zeros(len(people.status), np.uint16)


@rule
def _career_pay(people: People, row: int) -> float:
    months = float32(people.paid_months[row] + people.deemed_months[row])
    recorded, usual = people.relative_pay_sum[row] / months, draws.exp(people.permanent_pay[row])
    return recorded if months > float32(0) else usual


@loop
def _sum(weights: Floats) -> float:
    total = 0.0
    for place in range(len(weights)):
        total += weights[place]
    return total


@rule
def _next_cut(weights: Floats, place: int, below: float, aim: float) -> tuple[int, float]:
    """The first bin whose middle has `aim` persons below it, and the persons in the bins before it."""
    while place < len(weights) and below + weights[place] / 2 < aim:
        below += weights[place]
        place += 1
    return place, below


@kernel
def _rank(lane: Lane, people: People, histograms: Annotated[Any, np.float64, 2], ranks: Quintiles) -> None:
    """`ranks` hold each row's bin until the cuts are known."""
    weights = histograms[lane.number]
    for at in range(len(lane.slots)):
        lowest = uint16(len(weights))
        for group in range(GROUPS):
            for row in block_rows(lane, at, group):
                ranks[row] = bin_of(_career_pay(people, row), _PAY_BITS)
            for row in block_rows(lane, at, group):
                weights[ranks[row]] += weight_of(people, row)
                lowest = min(lowest, ranks[row])
        fifth = _sum(weights) / QUINTILES
        second, below = _next_cut(weights, int(lowest), 0.0, fifth)
        third, below = _next_cut(weights, second, below, 2 * fifth)
        fourth, below = _next_cut(weights, third, below, 3 * fifth)
        top, below = _next_cut(weights, fourth, below, 4 * fifth)
        weights[:] = 0
        cuts = uint16(second), uint16(third), uint16(fourth), uint16(top)
        for group in range(GROUPS):
            for row in block_rows(lane, at, group):
                place = ranks[row]
                ranks[row] = (place >= cuts[0]) + (place >= cuts[1]) + (place >= cuts[2]) + (place >= cuts[3])
