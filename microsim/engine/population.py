"""Everyone who is or was simulated: their columns, where each block lies in them, and running stages on the blocks."""

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from microsim.engine import lives
from microsim.engine.blocks import (
    BIRTH_YEARS,
    BLOCK,
    BLOCK_SHAPE,
    FIRST_BIRTH_YEAR,
    Blocks,
    Layout,
    block_key,
    describe_blocks,
    open_new_rows,
    run_stages,
)
from microsim.engine.columns import column_types, copy_blocks, empty_columns
from microsim.engine.lives import LifeTables, Lives
from microsim.support.groups import GROUPS, ID_BASE, birth_year_in_id, group_in_id
from microsim.support.jit.batches import BATCH_ROWS
from microsim.support.jit.bundles import array_form, hints_of
from microsim.support.jit.stages import Call, Stage, call_table, is_debugging
from microsim.support.runtime.threads import run_in_threads
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

Columns = TypeVar("Columns")
_BLOCK_KEYS = block_key(BIRTH_YEARS[:, None], np.arange(GROUPS))
_PARTS_PER_THREAD = 5  # so that no thread is left with much to do after the others have finished


class Population:
    """A block's rows lie together in order of entry, so a person's serial number within the block never changes."""

    def __init__(
        self,
        tables: LifeTables,
        year: int,
        capacity: Integers,
        entrant_weight: float,
        threads: int,
        equal_weights: bool,
    ) -> None:
        """`capacity` is about how many rows each block will need. A block that needs more is moved."""
        self.tables, self.year, self.entrant_weight, self.threads = tables, year, float(entrant_weight), threads
        self._layout = Layout(*(np.zeros(BLOCK_SHAPE, np.int64) for _ in Layout._fields))
        self.last_birth_year = int(BIRTH_YEARS[-1])  # time stands still for anyone born later
        self.moves = 0  # how often rows have been moved, so that anyone who remembers a row can tell
        self._columns: dict[str, np.ndarray] = {}
        self._views: dict[type, Any] = {}
        self._queued: list[Call] = []
        self._lay_out(capacity)
        self.add_columns(Lives, leave_out=["weight"] if equal_weights else [])

    def __getstate__(self) -> dict:
        return vars(self) | {"_views": {}}

    def add_columns(self, columns: type, leave_out: Collection[str] = ()) -> None:
        """Add the columns that a bundle declares, unless the population has them already."""
        skipped = {*leave_out, *self._columns}
        if dtypes := {name: dtype for name, dtype in column_types(columns).items() if name not in skipped}:
            self._columns = self._columns | empty_columns(dtypes, self._rows_allocated)
            self._views = {}

    def view(self, columns: type[Columns]) -> Columns:
        """Return these columns as a bundle. A column that was never added is an empty array, and costs no memory."""
        self.finish_queue()
        return self._view(columns)

    def _view(self, columns: type[Columns]) -> Columns:
        if columns not in self._views:
            numbers = {"seed": self.tables.seed, "entrant_weight": self.entrant_weight}

            def field(name: str, hint: Any) -> Any:
                if form := array_form(hint):
                    return self._columns.get(name, np.zeros(0, form[0]))
                return numbers[name] if name in numbers else self._view(hint)

            self._views[columns] = columns(*(field(name, hint) for name, hint in hints_of(columns).items()))
        return self._views[columns]

    @property
    def lives(self) -> Lives:
        return self.view(Lives)

    @property
    def columns(self) -> Mapping[str, np.ndarray]:
        self.finish_queue()
        return self._columns

    @property
    def layout(self) -> Layout:
        self.finish_queue()
        return self._layout

    def values(self, column: str, rows: Integers | int, default: float = 0.0) -> Floats:
        """Return a column's values in these rows, or the default if the population does without that column."""
        return self.columns[column][rows] if column in self._columns else np.full(np.shape(rows), default)

    def weights(self, rows: Integers | int) -> Floats:
        return self.values("weight", rows, self.entrant_weight)

    def blocks(self, year: int, chosen: np.ndarray) -> Blocks:
        """Describe, as they are in that year, the blocks that are true in an array by [birth year, group]."""
        numbers = np.flatnonzero(chosen)
        blocks = np.empty(len(numbers), BLOCK)
        describe_blocks(self.layout, year, numbers, blocks)
        return blocks

    def begin_year(self, year: int) -> None:
        """Draw everyone's pay and death for a new year."""
        self.year = year
        self._layout.new_workers[:] = self._layout.new_retirees[:] = 0
        self.queue(lives.draw_pay, lives.draw_deaths)

    def add_rows(self, workers: Integers, retirees: Integers) -> None:
        """Give each block rows for so many entrants, once a year at most. Later stages fill the rows in."""
        needed = self._layout.size + workers + retirees
        if (full := needed > self._capacity).any():
            self._move(full, _padded(needed[full] * 5 // 4))
        self._layout.new_workers[:], self._layout.new_retirees[:] = workers, retirees
        self.queue(open_new_rows)

    def queue(self, *stages: Stage, bundles: Iterable[Any] = ()) -> None:
        """Queue stages, which will run on every block with anyone living before the population is next read.

        A stage is given the bundles that its annotations name: columns, life tables, layout or any of `bundles`.
        """
        known = {type(each): each for each in (self.tables, self._layout, *bundles)}
        for stage in stages:
            self._queued.append(Call(stage, [known.get(kind) or self._view(kind) for kind in stage.bundle_types]))

    def finish_queue(self) -> None:
        calls, self._queued = self._queued, []
        if calls and is_debugging():
            self.in_threads(lambda blocks: run_stages.function(blocks, calls))
        elif calls:
            table = call_table(calls)
            self.in_threads(lambda blocks: run_stages(blocks, table))

    def in_threads(self, work: Callable[[Blocks], None]) -> None:
        """Share out the blocks with anyone living or joining. `work` must change nothing outside its own blocks."""
        chosen = self.layout.living + self.layout.new_workers + self.layout.new_retirees > 0
        chosen[: self.year - MAX_AGE - FIRST_BIRTH_YEAR] = chosen[self.last_birth_year + 1 - FIRST_BIRTH_YEAR :] = False
        blocks, parts = self.blocks(self.year, chosen), 1 if self.threads == 1 else _PARTS_PER_THREAD * self.threads
        ends = [len(blocks) * part // parts for part in range(parts + 1)]
        run_in_threads(lambda part, thread: work(blocks[ends[part] : ends[part + 1]]), parts, self.threads)

    def rows(self, skipped: Integers | int = 0) -> Integers:
        """Return the rows in use, in order of birth year, group and entry, less the first `skipped` of each block."""
        starts, sizes = (self.layout.first_row + skipped).ravel(), (self.layout.size - skipped).ravel()
        return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())

    def rows_where(self, condition: np.ndarray) -> Integers:
        """Return the rows in use for which a condition on whole columns is true, in no particular order."""
        rows = np.flatnonzero(condition)
        return rows[self.lives.death_month[rows] != 0]

    def ids(self, rows: Integers) -> Integers:
        used = self.layout.size > 0
        order = np.argsort(self.layout.first_row[used])
        first_rows = self.layout.first_row[used][order]
        found = np.searchsorted(first_rows, rows, side="right") - 1
        return (rows - first_rows[found]) * ID_BASE + _BLOCK_KEYS[used][order][found]

    def groups(self, rows: Integers) -> Integers:
        return group_in_id(self.ids(rows))

    def row_of(self, person_id: int) -> int | None:
        """Return None for someone who has not entered."""
        serial, at = person_id // ID_BASE, (birth_year_in_id(person_id) - FIRST_BIRTH_YEAR, group_in_id(person_id))
        if not (0 <= at[0] < len(BIRTH_YEARS) and at[1] < GROUPS and 0 <= serial < self.layout.size[at]):
            return None
        return int(self.layout.first_row[at]) + serial

    def continued(self, tables: LifeTables, capacity: Integers) -> "Population":
        """Return a copy of everyone, who will live on under these tables."""
        other = copy.copy(self)
        other.tables, other._layout, other._queued = tables, copy.deepcopy(self.layout), []
        other._lay_out(np.maximum(capacity, self.layout.size))
        other._copy_columns(self.layout.first_row)
        return other

    def _lay_out(self, capacity: Integers) -> None:
        self._capacity = _padded(capacity)
        self.layout.first_row[:] = (np.cumsum(self._capacity) - self._capacity.ravel()).reshape(BLOCK_SHAPE)
        self._rows_taken = int(self._capacity.sum())
        self._rows_allocated = _with_spare_rows(self._rows_taken)

    def _copy_columns(self, old_first_rows: Integers) -> None:
        old, dtypes = self._columns, {name: column.dtype for name, column in self._columns.items()}
        self._columns, self._views = empty_columns(dtypes, self._rows_allocated), {}
        copy_blocks(old, old_first_rows, self._columns, self.layout.first_row, self.layout.size)

    def _move(self, moving: np.ndarray, capacity: Integers) -> None:
        """Give some blocks a larger place, after all the others."""
        first_rows, sizes = self.layout.first_row, self.layout.size
        old_first_rows, old_rows = first_rows.copy(), self.rows(skipped=np.where(moving, 0, sizes))
        self.moves += 1
        first_rows[moving] = self._rows_taken + np.cumsum(capacity) - capacity
        self._capacity[moving] = capacity
        self._rows_taken += int(capacity.sum())
        if self._rows_taken > self._rows_allocated:
            self._rows_allocated = _with_spare_rows(self._rows_taken)
            self._copy_columns(old_first_rows)
        else:
            copy_blocks(self._columns, old_first_rows, self._columns, first_rows, np.where(moving, sizes, 0))
            self.lives.death_month[old_rows] = 0


def _padded(rows: Integers) -> Integers:
    """Round up to whole batches. The vacant rows at the end of a block change no result."""
    return (rows + (BATCH_ROWS - 1)) // BATCH_ROWS * BATCH_ROWS


def _with_spare_rows(rows: int) -> int:
    """Leave room for blocks that outgrow their place. Spare rows cost no memory until they are written."""
    return rows * 9 // 8 + 2
