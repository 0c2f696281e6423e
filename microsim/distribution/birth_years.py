"""Running a kernel over birth years. Each has one lane, and so one order of summing, on any number of threads."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import uint64

from microsim.compiling import bundle, rule
from microsim.distribution.cells import PERSONAL, PERSONAL_SHAPE, Cells
from microsim.distribution.moments import MOMENTS
from microsim.people.columns import BIRTH_YEARS, GROUPS, Listed, is_living
from microsim.people.lanes import run_in_lanes
from microsim.people.roster import Roster
from microsim.people.stages import ByBlock
from microsim.vocabulary import MAX_AGE, Floats, Integers

Sums = Annotated[Any, np.float64, 6]  # as `BirthYears.empty_sums` makes them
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


@rule
def block_rows(lane: Lane, at: int, group: int) -> range:
    first_row = lane.first_rows[at, group]
    return range(uint64(first_row), uint64(first_row + lane.sizes[at, group]))


def with_living(roster: Roster, year: int) -> Any:
    """Along `BIRTH_YEARS`. Someone who joins at the highest age draws no death, but is gone from the next year."""
    return (roster.blocks.actives + roster.blocks.pensioners).any(axis=1) & (year - MAX_AGE <= BIRTH_YEARS)


def living_rows(roster: Roster, year: int) -> Integers:
    """In order of birth year, group and entry."""
    rows = roster.rows(skipped=roster.blocks.size * ~with_living(roster, year)[:, None])
    return rows[is_living(roster.people.status[rows])]


class BirthYears:
    """Those of `BIRTH_YEARS` that are `wanted` and have members. The years of one slot share their sums."""

    def __init__(self, roster: Roster, wanted: Any = True, slot_years: int = 1) -> None:
        blocks = roster.blocks
        chosen = np.flatnonzero(wanted & blocks.size.any(axis=1))
        starts, slots = np.unique(BIRTH_YEARS[chosen] // slot_years * slot_years, return_inverse=True)
        self.slot_starts: Integers = starts
        by_block = (blocks.first_row, blocks.size, blocks.actives, blocks.pensioners)
        columns = (BIRTH_YEARS[chosen], slots, *(counts[chosen] for counts in by_block))
        self.lanes = [
            Lane(number, *(column[slots % roster.threads == number] for column in columns))
            for number in range(roster.threads)
        ]

    def run(self, kernel: Callable[..., None], *arguments: Any) -> None:
        run_in_lanes(lambda number: kernel(self.lanes[number], *arguments), len(self.lanes))

    def empty_sums(self, statistics: int) -> Floats:
        """By [slot, group, cohort, quintile, statistic, moment]."""
        return np.zeros((len(self.slot_starts), GROUPS, *PERSONAL_SHAPE[2:], statistics, MOMENTS))

    def cells(self, sums: Floats, **codes: Any) -> Cells:
        grid = sums.reshape(len(sums), *PERSONAL_SHAPE, *sums.shape[-2:])
        return Cells.from_grid(grid, ("birth_decade", *PERSONAL), birth_decade=self.slot_starts // 10, **codes)
