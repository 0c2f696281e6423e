"""Stocks at the end of the year."""

from numba import int16, int32, uint8

from microsim.compiling import loop
from microsim.people.columns import ACTIVE, NOT_PAYING, Block, People, is_living
from microsim.people.totals import Totals
from microsim.vocabulary import Floats


@loop
def count_heads(people: People, block: Block, totals: Totals) -> None:
    """It goes by the dates in each row, so it is right as soon as the year's deaths and retirements are settled."""
    december, kinds = int16(block.december), block.scratch.flags
    for row in range(block.first_row, block.end_row):
        stays = is_living(people.status[row]) & (people.exit_month[row] > december)
        works = stays & (people.status[row] == ACTIVE) & (people.retirement_month[row] > december)
        kinds[row - block.first_row] = stays + works + (works & (people.paying[row] != NOT_PAYING))
    contributors = _persons_of_kind(block, 3)
    totals.workers += _persons_of_kind(block, 2) + contributors
    totals.contributors += contributors
    totals.retirees += _persons_of_kind(block, 1)


@loop
def _persons_of_kind(block: Block, kind: int) -> float:
    kinds, wanted = block.scratch.flags, uint8(kind)
    if block.has_equal_weights:  # whole numbers add up several times faster
        agents = int32(0)
        for serial in range(block.size):
            agents = int32(agents + int32(kinds[serial] == wanted))
        return agents * block.weights[0]
    persons = 0.0
    for serial in range(block.size):
        persons += block.weights[serial] * (kinds[serial] == wanted)
    return persons


@loop
def sum_over_living(people: People, block: Block, column: Floats) -> float:
    total = 0.0
    for row in range(block.first_row, block.end_row):
        weighted = block.weights[row - block.first_row] * column[row]
        total += weighted if is_living(people.status[row]) else 0.0
    return total
