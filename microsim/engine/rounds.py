"""Taking the blocks through their stages: all of them for a year, or the young for several years at a time.

Until its first retirement a block's years don't depend on the rest of the fund. So it can run through several while
it is in the cache, with the same stages and the same result.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.columns import FIRST_BIRTH_YEAR, Amounts, Listed, People
from microsim.engine.retiring import list_due
from microsim.engine.scratch import Scratch
from microsim.engine.stages import ADMIT, Blocks, Work, block_in_year, run_block
from microsim.engine.terms import Tables
from microsim.engine.totals import TOTALS
from microsim.support.groups import GROUPS
from microsim.support.jit import bundle, kernel, rule
from microsim.support.jit.intrinsics import take_ticket
from microsim.support.vocabulary import MAX_AGE, YOUNGEST_RETIREMENT_AGE

YEARS_AHEAD = 10  # at most


@bundle
class Calendar(NamedTuple):
    """Years take their place in turn, by their remainder."""

    totals: Annotated[Any, TOTALS, 3]  # by [year, age, group]: a block each, so no order of running moves a sum
    joining: Annotated[Any, np.int64, 4]  # by [year, actives or pensioners, birth year, group]
    entrant_weight: float


@rule
def _is_on_its_own(work: Work, people: People, tables: Tables, blocks: Blocks, scratch: Scratch, at: Any) -> bool:
    """Whether the year holds no pension, and no choice of when to retire."""
    block = block_in_year(work.year, blocks, scratch, at)
    if blocks.pensioners[at] or work.joining[1] or tables.terms[block.year_index, block.occupation].joins_by_age:
        return False
    if block.age >= tables.age_rules[block.group].old_age_months // 12:
        return False
    return block.age < YOUNGEST_RETIREMENT_AGE or list_due(people, block) == 0


@kernel
def run_lane(
    stages: int,
    year: int,
    ahead_to: int,
    oldest_first: bool,
    people: People,
    tables: Tables,
    blocks: Blocks,
    calendar: Calendar,
    scratch: Scratch,
    taken: Listed,
) -> None:
    """Take birth years until none is left. They share no row or total, so who takes which, and when, is moot.

    With a year `ahead_to`, only blocks that are on their own are run, and for as long as they are.
    """
    last_year = max(year, ahead_to)
    oldest, youngest = year - MAX_AGE - FIRST_BIRTH_YEAR, min(last_year - FIRST_BIRTH_YEAR, len(blocks.size) - 1)
    ticket = take_ticket(taken)
    while ticket <= youngest - oldest:
        birth_index = oldest + ticket if oldest_first else youngest - ticket
        birth_year = FIRST_BIRTH_YEAR + birth_index
        for group in range(GROUPS):
            at = birth_index, group
            for now in range(max(year, birth_year, blocks.ahead_to[at] + 1), min(last_year, birth_year + MAX_AGE) + 1):
                joining = calendar.joining[now % YEARS_AHEAD]
                work = Work(stages, now, (joining[0][at], joining[1][at]), calendar.entrant_weight)
                if ahead_to:
                    if not _is_on_its_own(work, people, tables, blocks, scratch, at):
                        break
                    blocks.ahead_to[at] = now
                if blocks.actives[at] + blocks.pensioners[at] or (stages & ADMIT and work.joining[0] + work.joining[1]):
                    sums = calendar.totals[now % YEARS_AHEAD, now - birth_year, group]
                    run_block(work, people, tables, blocks, sums, scratch, at)
        ticket = take_ticket(taken)


@kernel
def move_sums(by_age: Annotated[Any, np.float64, 2], sums: Amounts) -> None:
    """Add them up in order of age, and leave zeros."""
    for age in range(len(by_age)):
        own = by_age[age]
        for place in range(len(sums)):
            sums[place] += own[place]
            own[place] = 0
