"""Everyone who is or was a member: the columns, and where each block lies in them."""

from collections.abc import Sequence
from functools import reduce
from typing import Annotated, Any

import numpy as np
from numba import uint64

from microsim.engine import stages
from microsim.engine.columns import (
    BIRTH_YEARS,
    BLOCK_SHAPE,
    FIRST_BIRTH_YEAR,
    VACANT,
    People,
    block_key,
    empty_people,
    padded,
)
from microsim.engine.rounds import YEARS_AHEAD, Calendar, move_sums, run_lane
from microsim.engine.scratch import Scratch, empty_scratch
from microsim.engine.stages import ByBlock
from microsim.engine.terms import Tables
from microsim.engine.totals import BY_SEX, TOTAL_NAMES, TOTALS
from microsim.support.groups import FEMALE, FUNDS, GROUP_FUND, GROUP_SEX, GROUPS, ID_BASE
from microsim.support.jit import kernel
from microsim.support.runtime.threads import run_in_lanes
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

Bytes = Annotated[Any, np.uint8, 1]
_BLOCK_KEYS = block_key(BIRTH_YEARS[:, None], np.arange(GROUPS))
_GROUPS_BY_FUND = np.argsort(GROUP_FUND, kind="stable")
_FIRST_OF_FUND = np.searchsorted(GROUP_FUND[_GROUPS_BY_FUND], range(len(FUNDS)))
_BY_SEX, _OF_WOMEN = (np.array([TOTAL_NAMES.index(start + name) for name in BY_SEX]) for start in ("", "female_"))


class Roster:
    """A block's rows lie together in order of entry, so a person's place in the block never changes.

    Stages wait until someone looks at their result, and then run together on each block while it is in the cache.
    """

    def __init__(
        self,
        capacity: Integers,
        entrant_weight: float,
        threads: int = 1,
        *,
        equal_weights: bool = True,
        lifetimes: bool = True,
    ) -> None:
        """Without `lifetimes` nobody's flows are added up over life, which saves a fifth of the time and memory."""
        self.entrant_weight, self.threads = float(entrant_weight), threads
        self.layout = 0  # counts the times that rows have moved
        self.lifetimes, self._equal_weights = lifetimes, equal_weights
        self._capacity = capacity = padded(capacity)
        self._rows_taken = int(capacity.sum())
        self._people = self._new_people()
        first_row = (np.cumsum(capacity) - capacity.ravel()).reshape(BLOCK_SHAPE)
        self._blocks = stages.Blocks(first_row, *(np.zeros(BLOCK_SHAPE, np.int64) for _ in range(5)))
        totals, joining = (
            np.zeros((YEARS_AHEAD, MAX_AGE + 1, GROUPS), TOTALS),
            np.zeros((YEARS_AHEAD, 2, *BLOCK_SHAPE), np.int64),
        )
        self._calendar = Calendar(totals, joining, self.entrant_weight)
        self._oldest_first, self._expected_to = True, 0  # the last year whose entrants are in the calendar
        self._scratch = self._new_scratch()
        self._waiting: tuple[int, int, Tables] | None = None

    def __getstate__(self) -> dict:
        self._catch_up()
        return {name: value for name, value in vars(self).items() if name != "_scratch"}

    def __setstate__(self, state: dict) -> None:
        vars(self).update(state)
        loaded, self._people = self._people, self._new_people()
        _copy_blocks(loaded, self._blocks.first_row, self._people, self._blocks.first_row, self._blocks.size)
        self._scratch = self._new_scratch()

    @property
    def people(self) -> People:
        self._catch_up()
        return self._people

    @property
    def blocks(self) -> stages.Blocks:
        self._catch_up()
        return self._blocks

    def run(self, stage: int, year: int, tables: Tables) -> None:
        if self._waiting and (self._waiting[0] >= stage or self._waiting[1] != year):
            self._catch_up()
        self._waiting = (stage | (self._waiting[0] if self._waiting else 0), year, tables)

    def admit(self, actives: Integers, pensioners: Integers, year: int, tables: Tables) -> None:
        """Add so many agents to each block."""
        if self._waiting and self._waiting[0] >= stages.ADMIT:
            self._catch_up()
        if year > self._expected_to:
            self._expect(year, [(actives, pensioners)])
        self.run(stages.ADMIT, year, tables)

    def run_ahead(self, first_year: int, joining: Sequence[tuple[Integers, Integers]], tables: Tables) -> None:
        """Take the young through the years of `joining` now. Nobody may look at their rows before the last is over."""
        self._catch_up()
        self._expect(first_year, joining)
        self._run(stages.WORKING_YEAR, first_year, self._expected_to, tables)

    def take_totals(self, year: int) -> Floats:
        """What the stages have added up in the year, by [fund, total]. `totals_by_group` keeps the finer sums."""
        self._catch_up()
        self.totals_by_group = by_group = np.zeros((GROUPS, len(TOTAL_NAMES)))
        move_sums(self._calendar.totals.view(np.float64)[year % YEARS_AHEAD].reshape(MAX_AGE + 1, -1), by_group.ravel())
        by_group[:, _OF_WOMEN] = by_group[:, _BY_SEX] * (GROUP_SEX == FEMALE)[:, None]
        return _by_fund(by_group)

    def heads_at_year_end(self, year: int, tables: Tables) -> tuple[Floats, Floats]:
        """Workers and retirees by fund, on what is settled so far."""
        self.run(stages.COUNT_HEADS, year, tables)
        self._catch_up()
        totals = self._calendar.totals[year % YEARS_AHEAD]
        heads = _by_fund(totals["workers"].sum(axis=0)), _by_fund(totals["retirees"].sum(axis=0))
        totals["workers"] = totals["contributors"] = totals["retirees"] = 0
        return heads

    def _expect(self, first_year: int, joining: Sequence[tuple[Integers, Integers]]) -> None:
        needed = self._blocks.size.copy()
        self._expected_to = first_year + len(joining) - 1
        for year, (actives, pensioners) in enumerate(joining, first_year):
            self._calendar.joining[year % YEARS_AHEAD] = actives, pensioners
            needed += actives + pensioners
        full = needed > self._capacity
        if full.any():
            self._move(full, padded(needed[full] * 5 // 4))

    def _new_people(self) -> People:
        """With spare rows for blocks that outgrow their place. They cost no memory until they are written."""
        return empty_people(
            self._rows_taken * 9 // 8 + 2, self.entrant_weight if self._equal_weights else None, self.lifetimes
        )

    def _new_scratch(self) -> list[Scratch]:
        return [empty_scratch(int(self._capacity.max())) for _ in range(self.threads)]

    def _catch_up(self) -> None:
        if self._waiting:
            (stage_bits, year, tables), self._waiting = self._waiting, None
            self._run(stage_bits, year, 0, tables)

    def _run(self, stage_bits: int, year: int, ahead_to: int, tables: Tables) -> None:
        self._oldest_first = not self._oldest_first  # the rows run last are still in the cache
        shared = (stage_bits, year, ahead_to, self._oldest_first, self._people, tables, self._blocks, self._calendar)
        taken = np.zeros(1, np.int64)
        run_in_lanes(lambda lane: run_lane.unchecked(*shared, self._scratch[lane], taken), self.threads)

    def rows(self, skipped: Integers | int = 0) -> Integers:
        """The rows in use, in order of birth year, group and entry, less the first `skipped` of each block."""
        starts, sizes = (self.blocks.first_row + skipped).ravel(), (self.blocks.size - skipped).ravel()
        return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())

    def rows_with_status(self, *statuses: int) -> Integers:
        """In no order that lasts."""
        status = self.people.status[: self._rows_taken]
        return np.flatnonzero(reduce(np.logical_or, (status == wanted for wanted in statuses)))

    def places(self, rows: Integers) -> tuple[Integers, Integers]:
        """Each row's block key and serial number."""
        used = self.blocks.size > 0
        order = np.argsort(self.blocks.first_row[used])
        first_rows = self.blocks.first_row[used][order]
        found = np.searchsorted(first_rows, rows, side="right") - 1
        return _BLOCK_KEYS[used][order][found], rows - first_rows[found]

    def ids(self, rows: Integers) -> Integers:
        keys, serials = self.places(rows)
        return serials * ID_BASE + keys

    def row_of(self, person_id: int) -> int | None:
        """None for someone who has not joined."""
        serial, key = divmod(person_id, ID_BASE)
        at = (key // 10 - FIRST_BIRTH_YEAR, key % 10)
        if not (0 <= at[0] < len(BIRTH_YEARS) and at[1] < GROUPS and 0 <= serial < self.blocks.size[at]):
            return None
        return int(self.blocks.first_row[at]) + serial

    def copy(self, capacity: Integers) -> "Roster":
        """The same persons in new columns."""
        other = Roster(
            np.maximum(capacity, self.blocks.size),
            self.entrant_weight,
            self.threads,
            equal_weights=self._equal_weights,
            lifetimes=self.lifetimes,
        )
        for mine, theirs in zip(self.blocks[1:], other.blocks[1:], strict=True):
            theirs[:] = mine
        _copy_blocks(self.people, self.blocks.first_row, other.people, other.blocks.first_row, self.blocks.size)
        return other

    def _move(self, moving: np.ndarray, capacity: Integers) -> None:
        """Give blocks a larger place after all the others."""
        old_people, old_starts, sizes, taken = (
            self.people,
            self.blocks.first_row.copy(),
            self.blocks.size,
            self._rows_taken,
        )
        old_rows = self.rows(skipped=sizes * ~moving)
        self.layout += 1
        self.blocks.first_row[moving] = taken + np.cumsum(capacity) - capacity
        outgrows_scratch = capacity.max() > self._capacity.max()
        self._capacity[moving] = capacity
        if outgrows_scratch:
            self._scratch = self._new_scratch()
        self._rows_taken += int(capacity.sum())
        if self._rows_taken > len(old_people.status):
            self._people = self._new_people()
        else:
            sizes = sizes * moving
        _copy_blocks(old_people, old_starts, self.people, self.blocks.first_row, sizes)
        self.people.status[old_rows] = VACANT


def _by_fund(by_group: Floats) -> Floats:
    return np.add.reduceat(by_group[_GROUPS_BY_FUND], _FIRST_OF_FUND)


def _copy_blocks(source: People, source_rows: Integers, target: People, target_rows: Integers, sizes: Integers) -> None:
    """From and to these first rows."""
    rows = np.array([source_rows.ravel(), target_rows.ravel(), sizes.ravel()])
    for old, new in zip(source, target, strict=True):
        if new.flags.writeable and len(new):
            copy_spans(old.view(np.uint8), new.view(np.uint8), rows * new.itemsize)


@kernel
def copy_spans(source: Bytes, target: Bytes, spans: ByBlock) -> None:
    for at in range(spans.shape[1]):
        old, new = source[spans[0, at] :], target[spans[1, at] :]
        for place in range(uint64(spans[2, at])):
            new[place] = old[place]
