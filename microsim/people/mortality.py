"""Who dies or lapses in the year, and what is paid out when they do."""

import numpy as np
from numba import float32, int16, int32

from microsim.compiling import loop, rule
from microsim.law.survivors import death_grants
from microsim.people import draws
from microsim.people.columns import ACTIVE, DEAD, LEFT, NEVER, NO_AWARD, Block, People, is_living
from microsim.people.lifetime import add_paid_out, discounts
from microsim.people.scratch import fill_uniforms, list_flagged
from microsim.people.terms import Tables, Terms
from microsim.people.totals import Totals

_MONTHS = np.float32(11.997)  # the most below 12 that single precision keeps when added to a month


@loop
def draw_deaths(people: People, tables: Tables, block: Block) -> None:
    """Set the month of death. Where a fatal draw falls below the probability gives the month, with no second draw."""
    at_lowest_rank = float32(tables.mortality[block.year_index, block.sex, block.age, 0])
    slope = float32(tables.mortality[block.year_index, block.sex, block.age, 1])
    yearly = tables.terms[block.year_index, block.occupation].yearly_timing
    # With yearly timing the last month lived is the December before.
    first_month, months = (float32(block.january - 1), float32(0)) if yearly else (float32(block.january), _MONTHS)
    fill_uniforms(people, block, draws.stream(tables.seed, block.key, block.year, draws.DEATH))
    for row in range(block.first_row, block.end_row):
        depth = block.scratch.numbers[row - block.first_row] / (at_lowest_rank + slope * people.pay_rank[row])
        month = first_month + depth * months if depth < float32(1) else float32(NEVER)
        people.exit_month[row] = min(people.exit_month[row], int16(int32(month)))


@loop
def draw_lapses(people: People, tables: Tables, block: Block) -> None:
    chance = tables.lapse_chance[block.year_index, block.sex, block.age]
    if chance == 0:
        return
    key = draws.stream(tables.seed, block.key, block.year, draws.LAPSE)
    for row in range(block.first_row, block.end_row):
        if people.exit_month[row] > block.december and draws.uniform(key, people.draw_number[row]) < chance:
            people.exit_month[row] = block.january - 1
            people.leaving[row] = True


@rule
def exit_payments(people: People, terms: Terms, row: int) -> tuple[float, float]:
    """The death grants, and what is paid out of the account, for someone who dies or leaves."""
    balance = people.account[row]
    if people.leaving[row]:
        return 0.0, balance
    service = int(people.paid_months[row] + people.deemed_months[row])
    drawn = -1 if people.award[row] == NO_AWARD else max(0, people.exit_month[row] - people.retirement_month[row])
    return death_grants(terms.death_grant_unit, service, drawn, balance), terms.inherited_share * balance


@loop
def settle_exits(people: People, tables: Tables, block: Block, totals: Totals) -> tuple[int, int]:
    """Close the records of this year's exits, and return how many were active and how many retired."""
    terms = tables.terms[block.year_index, block.occupation]
    december, actives, retired = int16(block.december), 0, 0
    for row in range(block.first_row, block.end_row):
        exits = (people.exit_month[row] <= december) & is_living(people.status[row])
        block.scratch.flags[row - block.first_row] = exits
    for at in range(list_flagged(block.scratch, block.size)):
        row = block.first_row + block.scratch.serials[at]
        was_active = people.status[row] == ACTIVE
        actives += was_active
        retired += not was_active
        people.status[row] = LEFT if people.leaving[row] else DEAD
        weight, (grants, from_account) = people.weight[row], exit_payments(people, terms, row)
        add_paid_out(people, row, discounts(terms), grants + from_account)
        if people.leaving[row]:
            totals.leavers += weight
            totals.transfers_out += weight * from_account
        else:
            totals.deaths += weight
            totals.death_grants += weight * grants
            totals.inheritances += weight * from_account
            totals.account_forfeits += weight * (people.account[row] - from_account)
        # The closing balance stays in the row as a record; only the living count towards the ledgers.
    return actives, retired
