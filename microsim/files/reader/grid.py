"""Hold a file's cells as uninterpreted text, and limit a table's size."""

from dataclasses import dataclass, field

import pyarrow as pa

from microsim.files.reader.text import MEGABYTE
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

MAX_TABLE_BYTES = 1024 * MEGABYTE
MAX_ROWS = 10_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 50_000_000
HEADER_SEARCH_ROWS = 100


@dataclass
class Grid:
    place: str  # The name for messages: the file, and the sheet if there are several.
    columns: list[pa.Array]
    first_row: int = 1  # Parquet and Stata count from the first record, so their header is row 0.
    separator: str | None = None  # This and `cell_counts` exist for text files only.
    cell_counts: Integers | None = None
    notes: list[str] = field(default_factory=list)
    turned: bool = False  # Whether the grid's rows, below any titles, are the file's columns.

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [column[index].as_py() for column in self.columns]

    def head(self) -> list[list[str]]:
        tops = (column[:HEADER_SEARCH_ROWS].to_pylist() for column in self.columns)
        return [list(row) for row in zip(*tops, strict=True)]


def check_size(place: str, rows: int, columns: int, max_cells: int = MAX_CELLS) -> None:
    sizes = (("rows", rows, MAX_ROWS), ("columns", columns, MAX_COLUMNS), ("cells", rows * columns, max_cells))
    for name, size, limit in sizes:
        if size > limit:
            raise InputError(f"{place}: the table has {size:,} {name}, and the limit is {limit:,}.")
