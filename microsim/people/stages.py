"""Running one stage of the year over every block, on one thread or several."""

from typing import Any, NamedTuple

from numba import prange, uint64

from microsim.compiling import kernel, rule
from microsim.people import careers, census, entry, mortality, pensions, retiring
from microsim.people.columns import FIRST_BIRTH_YEAR, GROUPS, Block, People, block_key
from microsim.people.terms import Tables
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import MAX_AGE, OCCUPATIONS, PUBLIC

# Bits, in the order in which they run. Stages asked for together finish a block while it is in the cache.
(
    INDEX_PENSIONS,
    DRAW_DEATHS,
    DRAW_CAREERS,
    REVIEW_RETIREMENTS,
    DECIDE_SHORT_MEMBERS,
    ADMIT,
    DRAW_PLANS,
    COLLECT_CONTRIBUTIONS,
    AWARD_PENSIONS,
    PAY_PENSIONS,
    SETTLE_EXITS,
    COUNT_HEADS,
    COUNT_BALANCES,
) = (1 << bit for bit in range(13))

_OCCUPATIONS = len(OCCUPATIONS)
_YOUNGEST_RETIREMENT_AGE = 35  # the lowest statutory age less the most that one may retire early


class Blocks(NamedTuple):
    """Arrays by [birth year, group]."""

    first_row: Any
    size: Any
    actives: Any
    pensioners: Any
    joining_actives: Any
    joining_pensioners: Any


@rule
def block_in_year(blocks: Blocks, birth_index: int, group: int, year: int) -> Block:
    birth_year, first_row = FIRST_BIRTH_YEAR + birth_index, blocks.first_row[birth_index, group]
    return Block(
        first_row=uint64(first_row),
        end_row=uint64(first_row + blocks.size[birth_index, group]),
        key=block_key(birth_year, group),
        birth_year=birth_year,
        group=group,
        sex=group // _OCCUPATIONS,
        occupation=group % _OCCUPATIONS,
        year=year,
        year_index=year - FIRST_YEAR,
        january=12 * year,
        december=12 * year + 11,
        age=year - birth_year,
    )


@rule
def _run_block(
    stages: int, year: int, people: People, tables: Tables, blocks: Blocks, totals: Any, weight: float, at: tuple
) -> None:
    block = block_in_year(blocks, at[0], at[1], year)
    sums = totals[block.age, int(block.occupation == PUBLIC)]
    may_retire = block.age >= _YOUNGEST_RETIREMENT_AGE and blocks.actives[at] > 0
    if stages & INDEX_PENSIONS and blocks.pensioners[at]:
        pensions.index_pensions(people, tables, block)
    if stages & DRAW_DEATHS and blocks.actives[at] + blocks.pensioners[at]:
        sums.person_years += blocks.actives[at] + blocks.pensioners[at]
        mortality.draw_deaths(people, tables, block)
        mortality.draw_lapses(people, tables, block)
    if stages & DRAW_CAREERS and blocks.actives[at]:
        careers.draw_pay(people, tables, block)
        careers.draw_spells(people, tables, block)
    if stages & REVIEW_RETIREMENTS and may_retire:
        retiring.review_retirements(people, tables, block)
    if stages & DECIDE_SHORT_MEMBERS and may_retire:
        retiring.decide_short_members(people, tables, block)
    joining = blocks.joining_actives[at] + blocks.joining_pensioners[at]
    if stages & ADMIT and joining:
        retired = entry.admit(people, tables, block, sums, blocks.joining_actives[at], blocks.joining_pensioners[at], weight)
        blocks.size[at] += joining
        blocks.pensioners[at] += retired
        blocks.actives[at] += joining - retired
        block = block_in_year(blocks, at[0], at[1], year)
    if blocks.actives[at] + blocks.pensioners[at] == 0:
        return
    if stages & DRAW_PLANS:
        entry.draw_plans(people, tables, block)
    if stages & COLLECT_CONTRIBUTIONS and blocks.actives[at]:
        careers.collect_contributions(people, tables, block, sums)
    if stages & AWARD_PENSIONS and block.age >= _YOUNGEST_RETIREMENT_AGE and blocks.actives[at]:
        awards = pensions.award_pensions(people, tables, block, sums)
        blocks.actives[at] -= awards
        blocks.pensioners[at] += awards
    if stages & PAY_PENSIONS and blocks.pensioners[at]:
        pensions.pay_pensions(people, tables, block, sums)
    if stages & SETTLE_EXITS:
        actives, retired = mortality.settle_exits(people, tables, block, sums)
        blocks.actives[at] -= actives
        blocks.pensioners[at] -= retired
    if stages & COUNT_HEADS:
        census.count_heads(people, tables, block, sums)
    if stages & COUNT_BALANCES:
        census.count_balances(people, block, sums)


@kernel()
def run_lane(
    stages: int, year: int, people: People, tables: Tables, blocks: Blocks, totals: Any, weight: float, lane: int, lanes: int
) -> None:
    """A lane is every `lanes`-th birth year, so that lanes have like work and share no row and no total."""
    oldest, end = max(0, year - MAX_AGE - FIRST_BIRTH_YEAR), min(year - FIRST_BIRTH_YEAR + 1, len(blocks.size))
    for birth_index in range(oldest + (lane - oldest) % lanes, end, lanes):
        for group in range(GROUPS):
            _run_block(stages, year, people, tables, blocks, totals, weight, (birth_index, group))


@kernel(parallel=True)
def run_lanes(
    stages: int, year: int, people: People, tables: Tables, blocks: Blocks, totals: Any, weight: float, lanes: int
) -> None:
    for lane in prange(lanes):
        run_lane(stages, year, people, tables, blocks, totals, weight, int(lane), lanes)
