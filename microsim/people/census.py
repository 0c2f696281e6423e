"""Stocks at the end of the year."""

from numba import int16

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
    retirees = not_paying = contributors = 0.0
    for row in range(block.first_row, block.end_row):
        weight, kind = block.weights[row - block.first_row], kinds[row - block.first_row]
        retirees += weight * (kind == 1)
        not_paying += weight * (kind == 2)
        contributors += weight * (kind == 3)
    totals.workers += not_paying + contributors
    totals.contributors += contributors
    totals.retirees += retirees


@loop
def sum_over_living(people: People, block: Block, column: Floats) -> float:
    total = 0.0
    for row in range(block.first_row, block.end_row):
        weighted = block.weights[row - block.first_row] * column[row]
        total += weighted if is_living(people.status[row]) else 0.0
    return total
