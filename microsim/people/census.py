"""Stocks at the end of the year."""

from numba import int16, int32, uint8

from microsim.compiling import loop
from microsim.people.columns import ACTIVE, NOT_PAYING, RETIRED, Block, People, is_living, weight_of
from microsim.people.pensions import own_years_for_rise
from microsim.people.terms import Tables
from microsim.people.totals import Totals
from microsim.vocabulary import MAX_AGE, Floats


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
        persons += weight_of(block, block.first_row + serial) * (kinds[serial] == wanted)
    return persons


@loop
def sum_over_living(people: People, block: Block, column: Floats) -> float:
    total = 0.0
    for row in range(block.first_row, block.end_row):
        weighted = weight_of(block, row) * column[row]
        total += weighted if is_living(people.status[row]) else 0.0
    return total


@loop
def count_claims_on_rise(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """After `count_heads`."""
    years = 0.0
    for row in range(block.first_row, block.end_row):
        weighted = weight_of(block, row) * own_years_for_rise(people, row)
        years += weighted if people.status[row] == RETIRED else 0.0
    totals.rise_years += years
    totals.rise_age_steps += totals.retirees * tables.rise_age_steps[min(block.age + 1, MAX_AGE)]
