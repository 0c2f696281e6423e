"""A thread's working space for one block at a time. What happens to few persons lists them here, and visits those."""

from typing import Any, NamedTuple

import numpy as np
from numba import uint64

from microsim.engine.columns import Block, Listed, Ratios
from microsim.support.jit import bundle, rule
from microsim.support.jit.intrinsics import trailing_zeros
from microsim.support.jit.vectors import true_lanes


@bundle
class Scratch(NamedTuple):
    listed_rows: Listed
    numbers: Ratios  # by serial number in the block


def empty_scratch(block_rows: int) -> Scratch:
    return Scratch(np.zeros(block_rows, np.int64), np.zeros(block_rows, np.float32))


@rule
def list_rows(block: Block, listed: int, first_row: int, chosen: Any) -> int:
    """Add the `chosen` of a vector's rows to the `listed` so far, and return how many there are now."""
    lanes = true_lanes(chosen)
    while lanes:
        block.scratch.listed_rows[listed] = uint64(first_row) + trailing_zeros(lanes)
        listed += 1
        lanes &= lanes - uint64(1)
    return listed
