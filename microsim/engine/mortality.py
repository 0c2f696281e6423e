"""Who dies or lapses in the year, and what is paid out when they do."""

from typing import Any

import numpy as np
from numba import float32, int16, int32

from microsim.engine import draws, fetching
from microsim.engine.columns import (
    ACTIVE,
    DEAD,
    LEFT,
    NEVER,
    NO_AWARD,
    Block,
    People,
    is_living,
    vector_starts,
    weight_of,
)
from microsim.engine.lifetime import add_paid_out, discounts
from microsim.engine.records import draw_for_life
from microsim.engine.scratch import list_rows
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.law.employee.survivors import death_grants
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import cast, sixteen, true_lanes, where

_MONTHS, _TINY = np.float32(11.99999), np.float32(1e-30)


@rule
def drawn_vitality(people: People, tables: Tables, block: Block, rows: Any) -> Any:
    return draw_for_life(people, tables, block.key, rows, draws.DEATH)


@loop
def draw_vitality(people: People, tables: Tables, block: Block) -> None:
    """For loaded records, and for a fork under another seed. Among the living it is uniform at any age."""
    for first in vector_starts(block):
        people.vitality[sixteen(first)] = drawn_vitality(people, tables, block, sixteen(first))


@loop
def draw_deaths(people: People, tables: Tables, block: Block) -> None:
    """Those whose vitality is within the year's probability die, the lowest in January.

    The others' is stretched back over 0 to 1. So one draw decides a whole life, under whatever mortality it meets.
    """
    at_lowest_rank = float32(tables.mortality[block.year_index, block.sex, block.age, 0])
    slope = float32(tables.mortality[block.year_index, block.sex, block.age, 1])
    yearly = tables.terms[block.year_index, block.occupation].yearly_timing
    # With yearly timing the last month lived is the December before.
    first_month, months = (block.january - 1, float32(0)) if yearly else (block.january, _MONTHS)
    for first in vector_starts(block):
        rows = sixteen(first)
        fetching.for_deaths(people, first + fetching.AHEAD)
        living = is_living(people.status[rows])
        if true_lanes(living):
            chance, vitality = at_lowest_rank + slope * people.pay_rank[rows], people.vitality[rows]
            dies = vitality <= chance
            share = where(dies, vitality, vitality - chance) / where(dies, max(chance, _TINY), float32(1) - chance)
            people.vitality[rows] = share = min(share, float32(1))
            month = where(dies & living, first_month + cast(cast(share * months, int32), int16), NEVER)
            people.exit_month[rows] = min(people.exit_month[rows], month)


@loop
def draw_lapses(people: People, tables: Tables, block: Block) -> None:
    chance = tables.lapse_chance[block.year_index, block.sex, block.age]
    key = draws.stream(tables.seed, block.key, block.year, draws.LAPSE)
    for row in range(block.first_row, block.end_row):
        stays = is_living(people.status[row]) and people.exit_month[row] > block.december
        if stays and draws.uniform(key, people.draw_number[row]) < chance:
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
    exits, actives, retired = 0, 0, 0
    for first in vector_starts(block):
        rows = sixteen(first)
        exits = list_rows(
            block, exits, first, (people.exit_month[rows] <= block.december) & is_living(people.status[rows])
        )
    for at in range(exits):
        fetching.for_exit(people, block.scratch.listed_rows[at])
    for at in range(exits):
        row = block.scratch.listed_rows[at]
        was_active = people.status[row] == ACTIVE
        actives += was_active
        retired += not was_active
        people.status[row] = LEFT if people.leaving[row] else DEAD
        weight, (grants, from_account) = weight_of(people, row), exit_payments(people, terms, row)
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
