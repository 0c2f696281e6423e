"""A thread's working space for one block at a time. It stays in the cache, and lets every loop be short."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import uint64

from microsim.compiling import bundle, loop
from microsim.compiling.intrinsics import eight_bytes, trailing_zeros
from microsim.people import draws
from microsim.people.columns import Amounts, Block, Numbers, People, Ratios


@bundle
class Scratch(NamedTuple):
    """Indexed by serial number in the block."""

    numbers: Ratios
    more_numbers: Ratios
    months_open: Ratios
    flags: Annotated[Any, np.uint8, 1]
    serials: Numbers
    weight: Amounts  # stands in for the weight column while all weights are equal, to spare the memory traffic


def empty_scratch(block_rows: int, weight: float) -> Scratch:
    size = (block_rows // 64 + 2) * 64
    numbers, flags, serials = np.zeros((3, size), np.float32), np.zeros(size, np.uint8), np.zeros(size, np.uint32)
    return Scratch(numbers[0], numbers[1], numbers[2], flags, serials, np.full(size, weight))


@loop
def fill_uniforms(people: People, block: Block, key: int) -> None:
    for row in range(block.first_row, block.end_row):
        block.scratch.numbers[row - block.first_row] = draws.uniform(key, people.draw_number[row])


@loop
def list_flagged(scratch: Scratch, size: int) -> int:
    """Put the serial numbers whose flag is 1 in `serials`, and return how many. It skips eight at a time."""
    count = uint64(0)
    for at in range(uint64(0), size >> uint64(3)):
        word = eight_bytes(scratch.flags, at * uint64(8))
        while word:
            scratch.serials[count] = at * uint64(8) + (trailing_zeros(word) >> uint64(3))
            count += uint64(1)
            word &= word - uint64(1)
    return count


@loop
def fill_normals(people: People, block: Block, key: int) -> None:
    """Into `more_numbers`. The rare draws in the tails are redone one by one."""
    scratch, size = block.scratch, block.size
    fill_uniforms(people, block, key)
    for serial in range(size):
        scratch.more_numbers[serial] = draws.tail_depth(scratch.numbers[serial])
    for serial in range(size):
        depth = scratch.more_numbers[serial]
        scratch.flags[serial] = depth >= draws.TAIL_DEPTH
        scratch.more_numbers[serial] = draws.central_quantile(scratch.numbers[serial], depth)
    for at in range(list_flagged(scratch, size)):
        scratch.more_numbers[scratch.serials[at]] = draws.normal_quantile(scratch.numbers[scratch.serials[at]])
