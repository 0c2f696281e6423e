"""The stages of a year, for one block."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine import (
    arrears,
    awards,
    careers,
    census,
    contributing,
    departures,
    entry,
    mortality,
    pensions,
    retiring,
)
from microsim.engine.columns import FIRST_BIRTH_YEAR, Block, People, block_key, padded
from microsim.engine.scratch import Scratch
from microsim.engine.terms import Tables
from microsim.engine.totals import Totals
from microsim.support.groups import FLEXIBLE, OCCUPATION_COUNT, PUBLIC
from microsim.support.jit import bundle, rule
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import YOUNGEST_RETIREMENT_AGE

# Bits, in the order in which they run. Stages asked for together finish a block while it is in the cache.
(
    INDEX_PENSIONS,
    DRAW_DEATHS,
    DRAW_CAREERS,
    REVIEW_RETIREMENTS,
    DECIDE_SHORT_MEMBERS,
    ADMIT,
    DRAW_PLANS,
    DRAW_PLANS_AGAIN,
    DRAW_VITALITY,
    COLLECT_CONTRIBUTIONS,
    AWARD_PENSIONS,
    PAY_PENSIONS,
    SETTLE_EXITS,
    COUNT_HEADS,
    COUNT_BALANCES,
) = (1 << bit for bit in range(15))
# All that acts in a year in which nobody retires or is retired.
WORKING_YEAR = DRAW_DEATHS | DRAW_CAREERS | ADMIT | COLLECT_CONTRIBUTIONS | SETTLE_EXITS | COUNT_HEADS | COUNT_BALANCES

ByBlock = Annotated[Any, np.int64, 2]


@bundle
class Blocks(NamedTuple):
    """Arrays by [birth year, group]."""

    first_row: ByBlock
    size: ByBlock
    actives: ByBlock
    pensioners: ByBlock
    has_accounts: ByBlock  # as last counted; the accounts of the old are used up
    ahead_to: ByBlock  # the last year through which it has run ahead of the others


class Work(NamedTuple):
    """What to do to a block."""

    stages: int
    year: int
    joining: tuple[int, int]  # actives and pensioners
    entrant_weight: float


@rule
def block_in_year(year: int, blocks: Blocks, scratch: Scratch, at: tuple[int, int]) -> Block:
    birth_year, group = FIRST_BIRTH_YEAR + at[0], at[1]
    first_row, size = blocks.first_row[at], padded(blocks.size[at])
    return Block(
        first_row=first_row,
        end_row=first_row + size,
        scratch=scratch,
        key=block_key(birth_year, group),
        birth_year=birth_year,
        group=group,
        sex=group // OCCUPATION_COUNT,
        occupation=group % OCCUPATION_COUNT,
        year=year,
        year_index=year - FIRST_YEAR,
        january=12 * year,
        december=12 * year + 11,
        age=year - birth_year,
    )


@rule
def run_block(
    work: Work, people: People, tables: Tables, blocks: Blocks, sums: Totals, scratch: Scratch, at: tuple[int, int]
) -> None:
    stages, block = work.stages, block_in_year(work.year, blocks, scratch, at)
    may_retire, terms = block.age >= YOUNGEST_RETIREMENT_AGE, tables.terms[block.year_index, block.occupation]
    if stages & INDEX_PENSIONS and blocks.pensioners[at]:
        pensions.index_pensions(people, tables, block)
    if stages & DRAW_DEATHS and blocks.actives[at] + blocks.pensioners[at]:
        sums.person_years += blocks.actives[at] + blocks.pensioners[at]
        mortality.draw_deaths(people, tables, block)
        if tables.lapse_chance[block.year_index, block.sex, block.age]:
            mortality.draw_lapses(people, tables, block)
    if stages & DRAW_CAREERS and blocks.actives[at]:
        careers.draw_pay_and_spells(people, tables, block)
    if stages & REVIEW_RETIREMENTS and may_retire and blocks.actives[at]:
        retiring.review_retirements(people, tables, block)
    if stages & DECIDE_SHORT_MEMBERS and may_retire and blocks.actives[at]:
        retiring.decide_short_members(people, tables, block, sums)
    if stages & DECIDE_SHORT_MEMBERS and (terms.closing_share or (may_retire and terms.moving_share)):
        departures.draw_departures(people, tables, block)
    actives, pensioners = work.joining
    if stages & ADMIT and actives + pensioners:
        first_free = block.first_row + blocks.size[at]
        retired = entry.admit(people, tables, block, sums, first_free, work.joining, work.entrant_weight)
        blocks.size[at] += actives + pensioners
        blocks.pensioners[at] += retired
        blocks.actives[at] += actives + pensioners - retired
        block = block_in_year(work.year, blocks, scratch, at)
    if blocks.actives[at] + blocks.pensioners[at] == 0:
        return
    if stages & (DRAW_PLANS | DRAW_PLANS_AGAIN):
        blocks.has_accounts[at] = True
        entry.draw_plans(people, tables, block, stages & DRAW_PLANS_AGAIN != 0)
    if stages & DRAW_VITALITY:
        mortality.draw_vitality(people, tables, block)
    if stages & COLLECT_CONTRIBUTIONS and blocks.actives[at]:
        blocks.has_accounts[at] = True
        if terms.contribution_rule:
            contributing.collect_by_own_rule(people, tables, block, sums)
        contributing.collect_contributions(people, tables, block, sums)
        if terms.arrears_share:
            arrears.collect_arrears(people, tables, block, sums)
    if stages & AWARD_PENSIONS and may_retire and blocks.actives[at]:
        awarded = awards.award_pensions(people, tables, block, sums)
        blocks.actives[at] -= awarded
        blocks.pensioners[at] += awarded
    if stages & PAY_PENSIONS and blocks.pensioners[at]:
        if terms.arrears_share:
            arrears.note_months_owed(people, tables, block)
        pensions.pay_pensions(people, tables, block, sums, blocks.has_accounts[at] != 0)
    if stages & SETTLE_EXITS:
        actives, pensioners = mortality.settle_exits(people, tables, block, sums)
        blocks.actives[at] -= actives
        blocks.pensioners[at] -= pensioners
    if stages & COUNT_HEADS:
        census.count_heads(people, block, sums)
    if stages & COUNT_BALANCES:
        accounts = census.sum_over_living(people, block, people.account) if blocks.has_accounts[at] else 0.0
        blocks.has_accounts[at] = accounts > 0
        sums.account_reserve += accounts
        if blocks.pensioners[at]:
            census.count_claims_on_rise(people, tables, block, sums)
        if block.occupation == PUBLIC or (block.occupation != FLEXIBLE and blocks.actives[at]):
            sums.annuity_assets += census.sum_over_living(people, block, people.annuity_balance)
