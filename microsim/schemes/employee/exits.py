"""How a membership ends, by death or by leaving, and what is then paid out. Someone who leaves lives on."""

from microsim.engine import draws
from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.lives import draw_this_year, weight_of
from microsim.law.employee.survivors import death_grants
from microsim.schemes.employee.columns import (
    ACTIVE,
    DEAD,
    LEFT,
    NOT_PAYING,
    Records,
    is_member,
    service_months,
)
from microsim.schemes.employee.payments import add_paid_out, discounts, is_traced
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Terms, assumed_for, law_for
from microsim.support.jit import stage
from microsim.support.jit.batches import batch, minimum, rows_where


@stage
def note_deaths_and_lapses(block: Block, records: Records, state: State) -> None:
    """End the membership of those who die this year. Where a table of expected members requires it, others lapse."""
    totals_for(state, block).person_years += state.actives[place(block)] + state.pensioners[place(block)]
    for first in batch_starts(block):
        rows = batch(first)
        records.exit_month[rows] = minimum(records.exit_month[rows], records.life.death_month[rows])
    chance = state.lapse_chance[block.sex, block.age]
    if chance:
        for row in range(block.first_row, block.end_row):
            stays = is_member(records.status[row]) and records.exit_month[row] > block.december
            if stays and draw_this_year(records.life, block, row, draws.LAPSE) < chance:
                records.exit_month[row], records.leaving[row] = block.january - 1, True


@stage
def draw_departures(block: Block, records: Records, state: State) -> None:
    """Some members leave a province: on retiring, or when a dormant record is closed. No other run receives them."""
    practice = state.practice[block.fund]
    if not (practice.moving_share or practice.closing_share):
        return
    for row in range(block.first_row, block.end_row):
        if records.status[row] != ACTIVE or records.exit_month[row] <= block.december:
            continue
        if records.retirement_month[row] <= block.december:
            share, month = practice.moving_share, records.retirement_month[row]
        else:
            share, month = practice.closing_share if records.paying[row] == NOT_PAYING else 0.0, block.january - 1
        if share and draw_this_year(records.life, block, row, draws.DEPARTURE) < share:
            records.exit_month[row], records.leaving[row] = month, True


@stage
def settle_exits(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Close the records of this year's exits. Each keeps its last balance, but only members' balances are counted."""
    law, totals, discount = law_for(terms, block), totals_for(state, block), discounts(assumed_for(terms, block))
    for first in batch_starts(block):
        rows = batch(first)
        for row in rows_where(first, (records.exit_month[rows] <= block.december) & is_member(records.status[rows])):
            if records.status[row] == ACTIVE:
                state.actives[place(block)] -= 1
                records.life.working[row], months_drawn = False, -1
            else:
                state.pensioners[place(block)] -= 1
                months_drawn = max(0, records.exit_month[row] - records.retirement_month[row])
            weight = weight_of(records.life, row)
            balance = records.account[row] if state.has_accounts[place(block)] else 0.0
            if records.leaving[row]:
                records.status[row], paid = LEFT, balance
                totals.leavers += weight
                totals.transfers_out += weight * balance
            else:
                grants = death_grants(law.death_grant_unit, service_months(records, row), months_drawn, balance)
                inherited = law.inherited_share * balance
                records.status[row], paid = DEAD, grants + inherited
                totals.deaths += weight
                totals.death_grants += weight * grants
                totals.inheritances += weight * inherited
                totals.account_forfeits += weight * (balance - inherited)
            add_paid_out(records, row, discount, paid)
            if is_traced(records):
                records.trace.year_exit_payment[row], records.trace.year_of_exit[row] = paid, block.year
