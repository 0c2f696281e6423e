"""Counting members, balances and pensions at the end of the year."""

from typing import Any

from numpy import float64

from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.lives import weights_of
from microsim.law.employee.in_payment import years_for_rise
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, RETIRED, Records, is_member, service_months
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Terms
from microsim.support.jit import scalar, stage
from microsim.support.jit.batches import any_of, batch, batch_of, cast, sum_of, where
from microsim.support.vocabulary import MAX_AGE


@stage
def count_heads(block: Block, records: Records, state: State) -> None:
    """This goes by the dates in each row, so it is right as soon as the year's deaths and retirements are settled."""
    december = block.december
    workers = contributors = retirees = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        stays = is_member(records.status[rows]) & (records.exit_month[rows] > december)
        weight, retired = weights_of(records.life, rows), stays
        if any_of(records.status[rows] == ACTIVE):
            works = stays & (records.status[rows] == ACTIVE) & (records.retirement_month[rows] > december)
            workers, retired = where(works, workers + weight, workers), stays ^ works
            contributors = where(works & (records.paying[rows] != NOT_PAYING), contributors + weight, contributors)
        retirees = where(retired, retirees + weight, retirees)
    totals = totals_for(state, block)
    totals.workers, totals.contributors, totals.retirees = sum_of(workers), sum_of(contributors), sum_of(retirees)


@scalar
def sum_over_members(records: Records, block: Block, column: Any) -> float:
    total = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        members = is_member(records.status[rows])
        if any_of(members):
            total = where(members, total + weights_of(records.life, rows) * column[rows], total)
    return sum_of(total)


@stage
def count_money(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Add up the accounts, and what next January's increase will be shared out by. Run it after `count_heads`."""
    totals = totals_for(state, block)
    if state.has_accounts[place(block)]:
        totals.account_reserve = sum_over_members(records, block, records.account)
        state.has_accounts[place(block)] = totals.account_reserve > 0
    if not state.pensioners[place(block)]:
        return
    pensions = years = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        retired = records.status[rows] == RETIRED
        if any_of(retired):
            weight, service = weights_of(records.life, rows), cast(service_months(records, rows), float64)
            pensions = where(retired, pensions + weight * records.pension[rows], pensions)
            years = where(retired, years + weight * years_for_rise(service), years)
    totals.monthly_pensions, totals.rise_years = sum_of(pensions), sum_of(years)
    totals.rise_age_steps = totals.retirees * terms.rise_age_steps[min(block.age + 1, MAX_AGE)]
