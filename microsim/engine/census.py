"""Stocks at the end of the year."""

from typing import Any

from microsim.engine.columns import ACTIVE, NOT_PAYING, RETIRED, Block, People, is_living, vector_starts, weights_of
from microsim.engine.pensions import own_years_for_rise
from microsim.engine.terms import Tables
from microsim.engine.totals import Totals
from microsim.support.jit import loop
from microsim.support.jit.vectors import lanes_of, sixteen, sum_of, true_lanes, where
from microsim.support.vocabulary import MAX_AGE


@loop
def count_heads(people: People, block: Block, totals: Totals) -> None:
    """It goes by the dates in each row, so it is right as soon as the year's deaths and retirements are settled."""
    workers = contributors = retirees = lanes_of(0.0)
    for first in vector_starts(block):
        rows = sixteen(first)
        stays = is_living(people.status[rows]) & (people.exit_month[rows] > block.december)
        weight, retired = weights_of(people, rows), stays
        if true_lanes(people.status[rows] == ACTIVE):
            works = stays & (people.status[rows] == ACTIVE) & (people.retirement_month[rows] > block.december)
            workers, retired = where(works, workers + weight, workers), stays ^ works
            contributors = where(works & (people.paying[rows] != NOT_PAYING), contributors + weight, contributors)
        retirees = where(retired, retirees + weight, retirees)
    totals.workers += sum_of(workers)
    totals.contributors += sum_of(contributors)
    totals.retirees += sum_of(retirees)


@loop
def sum_over_living(people: People, block: Block, column: Any) -> float:
    total = lanes_of(0.0)
    for first in vector_starts(block):
        rows = sixteen(first)
        living = is_living(people.status[rows])
        if true_lanes(living):
            total = where(living, total + weights_of(people, rows) * column[rows], total)
    return sum_of(total)


@loop
def count_claims_on_rise(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """After `count_heads`."""
    pensions = years = lanes_of(0.0)
    for first in vector_starts(block):
        rows = sixteen(first)
        retired = people.status[rows] == RETIRED
        if true_lanes(retired):
            weight = weights_of(people, rows)
            pensions = where(retired, pensions + weight * people.pension[rows], pensions)
            years = where(retired, years + weight * own_years_for_rise(people, rows), years)
    totals.monthly_pensions += sum_of(pensions)
    totals.rise_years += sum_of(years)
    totals.rise_age_steps += totals.retirees * tables.rise_age_steps[min(block.age + 1, MAX_AGE)]
