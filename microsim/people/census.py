"""Stocks at the end of the year."""

from numba import int16, int32

from microsim.compiling import loop
from microsim.people.columns import ACTIVE, ANNUITY_RANKS, RETIRED, Block, People
from microsim.people.terms import Tables
from microsim.people.totals import Totals


@loop
def count_heads(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """It goes by the dates in each row, so it is right as soon as the year's deaths and retirements are settled."""
    december = int16(block.december)
    annuity_limit = int32(tables.terms[block.year_index, block.occupation].annuity_share * ANNUITY_RANKS + 0.5)
    workers = contributors = retirees = annuity_members = 0.0
    for row in range(block.first_row, block.end_row):
        weight = people.weight[row]
        stays = (people.status[row] <= RETIRED) & (people.exit_month[row] > december)
        works = stays & (people.status[row] == ACTIVE) & (people.retirement_month[row] > december)
        workers += weight if works else 0.0
        retirees += weight if stays ^ works else 0.0
        contributors += weight if works & (people.paying[row] != 0) else 0.0
        annuity_members += weight if works & (people.annuity_rank[row] < annuity_limit) else 0.0
    totals.workers += workers
    totals.contributors += contributors
    totals.retirees += retirees
    totals.annuity_members += annuity_members


@loop
def count_balances(people: People, block: Block, totals: Totals) -> None:
    accounts = annuities = pensions = 0.0
    for row in range(block.first_row, block.end_row):
        weight = people.weight[row] * (people.status[row] <= RETIRED)
        accounts += weight * people.account[row]
        annuities += weight * people.annuity_balance[row]
        pensions += weight * people.pension[row]
    totals.account_reserve += accounts
    totals.annuity_assets += annuities
    totals.monthly_pensions += pensions
