"""Running a kernel over birth years. Each has one lane, and so one order of summing, on any number of threads."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import int64, uint64

from microsim.engine.columns import BIRTH_YEARS, Listed, is_living
from microsim.engine.roster import Roster
from microsim.engine.stages import ByBlock
from microsim.measures.distribution.cells import PERSONAL, PERSONAL_SHAPE, QUINTILES, Cells
from microsim.measures.distribution.moments import MOMENTS, OPEN_MOMENTS, RUN_ROWS
from microsim.support.groups import GROUPS
from microsim.support.jit import bundle, rule
from microsim.support.jit.intrinsics import trailing_zeros
from microsim.support.jit.vectors import LANES
from microsim.support.runtime.threads import run_in_lanes
from microsim.support.vocabulary import COHORTS, MAX_AGE, Floats, Integers

Sums = Annotated[Any, np.float64, 6]  # as `BirthYears.run` returns them
Quintiles = Annotated[Any, np.uint16, 1]  # by row


@bundle
class Lane(NamedTuple):
    """One thread's birth years. The arrays run along them."""

    number: int
    birth_years: Listed
    slots: Listed  # where each one's sums go
    first_rows: ByBlock  # by [birth year, group]
    sizes: ByBlock
    actives: ByBlock
    pensioners: ByBlock
    quintiles: Quintiles
    sums: Sums


@rule
def block_rows(lane: Lane, at: int, group: int, step: int) -> range:
    first_row = lane.first_rows[at, group]
    return range(first_row, first_row + lane.sizes[at, group], step)


@rule
def vectors_of_run(lane: Lane, at: int, group: int, run_start: int) -> range:
    return range(run_start, min(run_start + RUN_ROWS, lane.first_rows[at, group] + lane.sizes[at, group]), LANES)


@rule
def next_row(run_start: int, chosen: int) -> tuple[int, int]:
    """The first of a run's rows that have a bit in `chosen`, and the bits of the others."""
    return run_start + int64(trailing_zeros(chosen)), chosen & chosen - uint64(1)


def with_living(roster: Roster, year: int) -> Any:
    """Along `BIRTH_YEARS`. Someone who joins at the highest age draws no death, but is gone from the next year."""
    return (roster.blocks.actives + roster.blocks.pensioners).any(axis=1) & (year - MAX_AGE <= BIRTH_YEARS)


def living_rows(roster: Roster, year: int) -> Integers:
    """In order of birth year, group and entry."""
    rows = roster.rows(skipped=roster.blocks.size * ~with_living(roster, year)[:, None])
    return rows[is_living(roster.people.status[rows])]


class BirthYears:
    """Those of `BIRTH_YEARS` that are `wanted` and have members. Those with one number in `slots` share their sums."""

    def __init__(self, roster: Roster, wanted: Any = True, slots: Integers = BIRTH_YEARS // 10) -> None:
        blocks = roster.blocks
        chosen = np.flatnonzero(wanted & blocks.size.any(axis=1))
        _, first, slots = np.unique(slots[chosen], return_index=True, return_inverse=True)
        self.slot_starts: Integers = BIRTH_YEARS[chosen][first]
        by_block = (blocks.first_row, blocks.size, blocks.actives, blocks.pensioners)
        columns = (BIRTH_YEARS[chosen], slots, *(counts[chosen] for counts in by_block))
        lanes = _lanes_of_equal_work(np.bincount(slots, blocks.size[chosen].sum(axis=1)), roster.threads)[slots]
        self._lanes = [[column[lanes == number] for column in columns] for number in range(roster.threads)]

    def run(self, kernel: Callable[..., None], quintiles: Any, statistics: int, *arguments: Any) -> Floats:
        """Return its sums, by [slot, group, cohort, quintile, statistic, moment]. See `close_run` for the quintiles."""
        sums = np.zeros((len(self.slot_starts), GROUPS, len(COHORTS), QUINTILES + 1, statistics, OPEN_MOMENTS))
        lanes = [Lane._make((number, *columns, quintiles, sums)) for number, columns in enumerate(self._lanes)]
        run_in_lanes(lambda number: kernel(lanes[number], *arguments), len(lanes))
        return sums

    def cells(self, sums: Floats, **codes: Any) -> Cells:
        grid = sums.reshape(len(sums), *PERSONAL_SHAPE[:2], *sums.shape[2:])
        cells = Cells.from_grid(grid, ("birth_decade", *PERSONAL), birth_decade=self.slot_starts // 10, **codes)
        return Cells(cells.codes, np.ascontiguousarray(cells.sums[..., :MOMENTS]))


def _lanes_of_equal_work(sizes: np.ndarray, threads: int) -> Integers:
    lanes, work = np.zeros(len(sizes), np.int64), [0.0] * threads
    for slot in np.argsort(-sizes).tolist():
        lanes[slot] = lane = work.index(min(work))
        work[lane] += sizes[slot]
    return lanes
