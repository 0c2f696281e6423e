"""Run a kernel that tabulates persons, adding them in the same order on any number of threads."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.blocks import BIRTH_YEARS, Block
from microsim.engine.columns import Counts
from microsim.engine.population import Population
from microsim.measures.distribution.cells import PERSONAL, PERSONAL_SHAPE, QUINTILES, Cells
from microsim.measures.distribution.moments import MOMENTS, OPEN_MOMENTS
from microsim.support.groups import GROUPS
from microsim.support.jit import bundle, scalar
from microsim.support.runtime.threads import run_in_threads
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import COHORTS, Floats, Integers


@bundle
class Tally(NamedTuple):
    """Where one thread's kernel adds up its persons."""

    thread: int
    slots: Counts  # for each birth year, the place of its sums
    quintiles: Annotated[Any, np.uint16, 1]  # by row
    sums: Annotated[Any, np.float64, 6]  # by [slot, group, cohort, quintile, statistic, moment]


@scalar
def cells_of(tally: Tally, block: Block) -> Floats:
    """Return the block's sums, by [cohort, quintile, statistic, moment]."""
    return tally.sums[tally.slots[block.birth_index], block.group]


class BirthYears:
    """This selects the `wanted` birth years that have anyone in them, and divides them among the threads.

    Neighbouring birth years with the same number in `slots` share their sums, so one thread takes them all. By default
    a slot is a birth decade.
    """

    def __init__(self, population: Population, wanted: Any = True, slots: Integers = BIRTH_YEARS // 10) -> None:
        chosen = wanted & population.layout.size.any(axis=1)
        _, firsts, own_slots = np.unique(slots[chosen], return_index=True, return_inverse=True)
        self.slot_starts: Integers = BIRTH_YEARS[chosen][firsts]
        self._slots, self._threads = np.zeros(len(BIRTH_YEARS), np.int64), population.threads
        self._slots[chosen] = own_slots
        # These kernels take any year that they need from elsewhere, so that of the blocks does not matter.
        self._parts = np.split(population.blocks(FIRST_YEAR, np.repeat(chosen, GROUPS)), firsts[1:] * GROUPS)

    def run(self, kernel: Callable[..., None], quintiles: Any, statistics: int, *arguments: Any) -> Floats:
        """Run the kernel, and return its `Tally.sums`. They have an extra quintile, which `close_run` needs."""
        sums = np.zeros((len(self.slot_starts), GROUPS, len(COHORTS), QUINTILES + 1, statistics, OPEN_MOMENTS))
        tallies = [Tally(thread, self._slots, quintiles, sums) for thread in range(self._threads)]
        run_in_threads(
            lambda part, thread: kernel(self._parts[part], tallies[thread], *arguments), len(self._parts), self._threads
        )
        return sums

    def cells(self, sums: Floats, **codes: Any) -> Cells:
        grid = sums.reshape(len(sums), *PERSONAL_SHAPE[:2], *sums.shape[2:])
        cells = Cells.from_grid(grid, ("birth_decade", *PERSONAL), birth_decade=self.slot_starts // 10, **codes)
        return Cells(cells.codes, np.ascontiguousarray(cells.sums[..., :MOMENTS]))
