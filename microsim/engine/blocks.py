"""Blocks: the persons of one birth year and one group, who lie in neighbouring rows.

Everyone in a block has the same age, law and life table, so a kernel looks those up once for the whole block.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.support.groups import GROUP_CODES, GROUP_FUND, GROUP_OCCUPATION, GROUP_SEX, GROUPS
from microsim.support.jit import bundle, kernel, record_type, scalar, stage
from microsim.support.jit.batches import BATCH_ROWS
from microsim.support.jit.stages import call_stage
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR
from microsim.support.vocabulary import MAX_AGE

FIRST_BIRTH_YEAR = FIRST_YEAR - MAX_AGE
BIRTH_YEARS = np.arange(FIRST_BIRTH_YEAR, LAST_PROJECTED_YEAR + 1)
BLOCK_SHAPE = (len(BIRTH_YEARS), GROUPS)
ByBlock = Annotated[Any, np.int64, 2]  # by [birth year, group]

BLOCK = record_type(
    first_row=int,
    end_row=int,  # rows after this one, up to the end of its batch, are vacant
    new_workers=int,  # the block's last rows hold this year's entrants: first these, and then `new_retirees`
    new_retirees=int,
    key=int,
    birth_index=int,
    birth_year=int,
    group=int,
    sex=int,
    occupation=int,
    fund=int,
    year=int,
    year_index=int,
    january=int,
    december=int,
    age=int,
)
Block = Annotated[Any, BLOCK, 0]  # a block in one year, as compiled code sees it
Blocks = Annotated[Any, BLOCK, 1]


@bundle
class Layout(NamedTuple):
    """Where each block lies in the columns, and how many persons it has."""

    first_row: ByBlock
    size: ByBlock  # the dead keep their rows, so this only grows
    living: ByBlock  # at any time in the current year
    working: ByBlock  # likewise
    new_workers: ByBlock  # those who entered last
    new_retirees: ByBlock


@scalar
def block_key(birth_year: Any, group: Any) -> Any:
    return birth_year * GROUP_CODES + group


@scalar
def place(block: Block) -> tuple[int, int]:
    """Return the block's index in any array by [birth year, group]."""
    return block.birth_index, block.group


@scalar
def batch_starts(block: Block) -> range:
    return range(block.first_row, block.end_row, BATCH_ROWS)


@scalar
def first_new_row(block: Block) -> int:
    return block.end_row - block.new_workers - block.new_retirees


@scalar
def new_batch_starts(block: Block) -> range:
    """Return the batches that hold this year's entrants. The first may also hold earlier ones."""
    first = first_new_row(block)
    return range(first // BATCH_ROWS * BATCH_ROWS, block.end_row if first < block.end_row else 0, BATCH_ROWS)


@kernel
def describe_blocks(layout: Layout, year: int, chosen: Annotated[Any, np.int64, 1], blocks: Blocks) -> None:
    """Fill in a record for each of the `chosen` blocks, which are numbered by birth year and then by group."""
    for at, block in enumerate(blocks):
        block.birth_index, block.group = where = divmod(chosen[at], GROUPS)
        block.first_row, block.end_row = layout.first_row[where], layout.first_row[where] + layout.size[where]
        block.new_workers, block.new_retirees = layout.new_workers[where], layout.new_retirees[where]
        block.birth_year = FIRST_BIRTH_YEAR + block.birth_index
        block.key = block_key(block.birth_year, block.group)
        block.sex, block.occupation = GROUP_SEX[block.group], GROUP_OCCUPATION[block.group]
        block.fund = GROUP_FUND[block.group]
        block.year, block.year_index, block.age = year, year - FIRST_YEAR, year - block.birth_year
        block.january, block.december = 12 * year, 12 * year + 11


@kernel
def run_stages(blocks: Blocks, calls: Annotated[Any, np.int64, 2]) -> None:
    """Take one block at a time through all the stages, so that its rows are fetched from memory only once."""
    for block in blocks:
        for call in calls:
            call_stage(call, block)


@stage
def open_new_rows(block: Block, layout: Layout) -> None:
    entrants = block.new_workers + block.new_retirees
    block.end_row += entrants
    layout.size[place(block)] += entrants
    layout.living[place(block)] += entrants
    layout.working[place(block)] += block.new_workers
