"""Hold sums that add up across groups and shards. A cell is one group in one year, such as women in 2050."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from microsim.support.groups import OCCUPATIONS, SEXES
from microsim.support.jit import kernel
from microsim.support.timeline import LAST_YEAR
from microsim.support.vocabulary import COHORTS, MAX_AGE, Floats, Integers

QUINTILES = 5
AGE_GROUP_YEARS = 5
ALL = -1  # the code of a dimension that is not split

# A label's code is its position here. A year is its own code.
LABELS = {
    "sex": SEXES,
    "occupation": OCCUPATIONS,
    "cohort": COHORTS,
    "quintile": tuple(str(rank + 1) for rank in range(QUINTILES)),
    "birth_decade": tuple(f"{decade}s" for decade in range(0, LAST_YEAR, 10)),
    "age_group": tuple(f"{age}-{age + AGE_GROUP_YEARS - 1}" for age in range(0, MAX_AGE + 1, AGE_GROUP_YEARS)),
}
DIMENSIONS = ("year", *LABELS)
PERSONAL = ("sex", "occupation", "cohort", "quintile")
PERSONAL_SHAPE = tuple(len(LABELS[name]) for name in PERSONAL)
_PLACE_VALUES = np.cumprod([1, *(len(labels) + 2 for labels in reversed(LABELS.values()))])[::-1]


@dataclass(frozen=True)
class Cells:
    """The cells of the table that have anyone in them, each with its codes and its sums."""

    codes: Integers  # by [cell, dimension]
    sums: Floats  # by [cell, ...]

    @classmethod
    def from_grid(cls, grid: Floats, axes: Sequence[str], **codes: Any) -> "Cells":
        """Make cells from an array whose leading `axes` are dimensions.

        Each of `codes` gives a further dimension, as one code for all cells or as an array along the first axis.
        """
        cell_count = int(np.prod(grid.shape[: len(axes)]))
        used = np.flatnonzero(grid.reshape(cell_count, grid.size // max(cell_count, 1)).any(axis=1))
        places = np.unravel_index(used, grid.shape[: len(axes)])
        columns = dict(zip(axes, places, strict=True))
        columns |= {name: code[places[0]] if np.ndim(code) else code for name, code in codes.items()}
        table = np.empty((len(used), len(DIMENSIONS)), np.int64)
        for at, name in enumerate(DIMENSIONS):
            table[:, at] = columns.get(name, ALL)
        return cls(table, grid.reshape(cell_count, *grid.shape[len(axes) :])[used])

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        return cls(np.concatenate([part.codes for part in parts]), np.concatenate([part.sums for part in parts]))

    def code(self, dimension: str) -> Integers:
        return self.codes[:, DIMENSIONS.index(dimension)]

    def by(self, *dimensions: str) -> "Cells":
        """Sum over every dimension but these and the year. The order of summing is fixed, and the result is sorted."""
        kept = np.array([name == "year" or name in dimensions for name in DIMENSIONS])
        keys = np.einsum("cd,d->c", self.codes, _PLACE_VALUES * kept)
        _, first, groups = np.unique(keys, return_index=True, return_inverse=True)
        sums = np.zeros((len(first), *self.sums.shape[1:]))
        width = int(np.prod(sums.shape[1:]))
        add_rows(self.sums.reshape(-1, width), groups, sums.reshape(-1, width))
        return Cells(np.where(kept, self.codes[first], ALL), sums)

    def split(self, splits: Sequence[Sequence[str]]) -> "Cells":
        return Cells.joined(self.each_by(splits))

    def each_by(self, splits: Sequence[Sequence[str]]) -> list["Cells"]:
        """Return the cells for each split. To save time, a coarse split is summed from the smallest finer one."""
        done: dict[frozenset[str], Cells] = {}
        for dimensions in sorted(map(frozenset, splits), key=len, reverse=True):
            finer = (cells for others, cells in done.items() if dimensions <= others)
            done[dimensions] = min(finer, key=lambda cells: len(cells.codes), default=self).by(*dimensions)
        return [done[frozenset(dimensions)] for dimensions in splits]


@kernel
def add_rows(
    rows: Annotated[Any, np.float64, 2], groups: Annotated[Any, np.int64, 1], sums: Annotated[Any, np.float64, 2]
) -> None:
    for row in range(len(rows)):
        source, target = rows[row], sums[groups[row]]
        for column in range(len(source)):
            target[column] += source[column]
