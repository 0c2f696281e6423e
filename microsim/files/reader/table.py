"""Find a table's header and data rows, and give access to its cells as text."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from microsim.files.reader.choices import choose
from microsim.files.reader.columns import is_skipped, refuse_lookalikes, refuse_missing, used_headings
from microsim.files.reader.findings import ColumnReading, Findings, Loaded, listed
from microsim.files.reader.formats import SheetChoice, read_grids
from microsim.files.reader.grid import HEADER_SEARCH_ROWS, Grid
from microsim.files.reader.headers import Header, Heading, Layout, find_header
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.rows import classify_rows
from microsim.files.reader.spelling import Flags, distinct, is_blank, plain, quoted
from microsim.files.reader.turning import with_years_down
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Table:
    grid: Grid
    titles: list[list[str]]
    headings: dict[str, Heading]  # The columns that the file has, by the layout's names for them.
    records: Integers  # The grid positions of the data rows.
    totals: Integers  # The grid positions of the totals rows.
    options: ReadOptions
    findings: Findings
    layout: Layout
    unused: list[Heading]  # Non-empty columns that were neither recognised nor skipped.
    # These two are filled in as numbers are read, and are shared with every table derived from this one.
    decimal_marks: dict[str, int] = field(default_factory=dict)  # The number of cells that fit only each mark.
    units: dict[str, str] = field(default_factory=dict)  # The unit in which each column was read.

    def __len__(self) -> int:
        return len(self.records)

    def __contains__(self, name: str) -> bool:
        return name in self.headings

    @property
    def row_numbers(self) -> Integers:
        return self.records + self.grid.first_row

    @property
    def title(self) -> str:
        return plain(" ".join(cell for row in self.titles for cell in row))

    def cells(self, name: str) -> pa.Array:
        """Return a column's text, or empty strings if the file lacks the column."""
        if name not in self:
            return pa.repeat("", len(self))
        cells = self.cells_under(self.headings[name])
        if self.options.missing and name != "id":
            codes = pa.array([code + zeros for code in self.options.missing for zeros in ("", ".0", ".00")])
            return pc.if_else(pc.is_in(cells, codes), "", cells)
        return cells

    def cells_under(self, heading: Heading) -> pa.Array:
        return self.grid.columns[heading.position].take(self.records)

    def with_heading(self, name: str, heading: Heading) -> "Table":
        """Return the table with `heading` used as the column `name`, whatever its header says."""
        column = next(column for column in self.layout.columns if column.name == name)
        headings = {other: own for other, own in self.headings.items() if own != heading}
        unused = [other for other in self.unused if other != heading]
        return replace(self, headings=headings | {name: replace(heading, column=column)}, unused=unused)

    def without(self, name: str) -> "Table":
        return replace(self, headings={other: own for other, own in self.headings.items() if other != name})

    def with_cells(self, name: str, cells: pa.Array, header: str) -> "Table":
        """Return the table with a column computed from others. Messages refer to it as `header`."""
        places = np.full(len(self.grid), len(cells))
        places[self.records] = np.arange(len(cells))
        grid = replace(self.grid, columns=[*self.grid.columns, pa.concat_arrays([cells, pa.array([""])]).take(places)])
        return replace(self, grid=grid).with_heading(name, Heading(len(self.grid.columns), header))

    def need(self, *names: str) -> None:
        """Raise an error if any of these columns is missing."""
        missing = (name for name in names if name not in self)
        refuse_missing(missing, self.unused, self.layout, self.options, self.findings.place)

    def chosen(self, name: str, wanted: str | None, always: Collection[str] = (), what: str = "") -> "Table":
        """Keep the rows whose cell in column `name` is `wanted`. `what` names the option, if not `name`."""
        if name not in self:
            return self
        self.require(name)
        self.findings.raise_errors()
        spellings, places = distinct(self.cells(name))
        kept = choose(spellings, what or name, wanted, self.findings, always, self.layout.usual_table if what else "")
        if len(kept) < len(spellings):
            self.findings.note(f"took only the rows whose {name} is {' or '.join(map(quoted, kept))}")
        return self.where(np.isin(spellings, kept)[places])

    def loaded(self, frame: pd.DataFrame) -> Loaded:
        """Raise any recorded errors, or else return `frame` with the notes on how it was read."""
        self.findings.raise_errors()
        labels = [quoted(each.text) if each.text else f"column {each.position + 1}" for each in self.unused]
        if labels:
            self.findings.note(f"columns not used: {listed(labels, 20)}")
        columns = [ColumnReading(own.text, name, self.units.get(name, "")) for name, own in self.headings.items()]
        return Loaded(frame, self.findings.notes, columns + [ColumnReading(each.text, "") for each in self.unused])

    def header(self, name: str) -> str:
        return quoted(self.headings[name].text if name in self else name)

    def where(self, chosen: Flags) -> "Table":
        return replace(self, records=self.records[chosen])

    def reject(self, faulty: Flags, name: str, cause: str | Callable[[int], str]) -> None:
        """Record an error for each faulty row: the cell's text, then `cause` or `cause(position of the row)`."""
        positions = np.flatnonzero(faulty)
        cells = self.cells(name) if len(positions) else []

        def message(at: int) -> str:
            text = cells[positions[at]].as_py()
            reason = cause if isinstance(cause, str) else cause(positions[at])
            return f"{quoted(text) if text else 'the empty cell'} {reason}"

        self.findings.add_errors(self.row_numbers[positions], self.header(name), message)

    def require(self, name: str, needed: Flags | bool = True) -> None:
        """Record an error for each blank cell in the rows where a value is `needed`."""
        self.reject(is_blank(self.cells(name)) & needed, name, "gives no value, and one is needed.")

    def reject_repeats(self, keys: Integers, name: str, what: str) -> None:
        """Record an error for each row whose key equals that of an earlier row."""
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        repeated = first[group] != np.arange(len(self))
        self.reject(repeated, name, lambda at: f"repeats the {what} of row {self.row_numbers[first[group[at]]]}.")


def as_paths(paths: FilePath | Sequence[FilePath]) -> list[FilePath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def read_table(path: FilePath, layout: Layout, options: ReadOptions) -> Table:
    found = _find_tables(path, layout, options)
    if len(found) > 1:
        raise InputError(
            f"{path}: several sheets have a table: {listed(map(quoted, found))}. Choose with --set read.sheet=NAME."
        )
    return _table(*found.popitem()[1], layout, options)


def read_sheets(path: FilePath, layout: Layout, options: ReadOptions, sheets: SheetChoice) -> dict[str, Table]:
    """Return the table of each chosen sheet that has one, by sheet name."""
    found = _find_tables(path, layout, options, sheets)
    return {name: _table(grid, header, layout, options) for name, (grid, header) in found.items()}


def header_of(path: FilePath, layout: Layout, options: ReadOptions) -> Header:
    """Return the header that fits the layout best, from any sheet."""
    headers = [header for _, header in _find_tables(path, layout, options).values()]
    return max(headers, key=lambda header: header.score)


def _find_tables(
    path: FilePath, layout: Layout, options: ReadOptions, sheets: SheetChoice = list
) -> dict[str, tuple[Grid, Header]]:
    path, layout = Path(path), replace(layout, own_headers=options.columns)
    grids = read_grids(path, options, lambda head: find_header(head, layout).score, sheets)
    grids = {name: with_years_down(grid) if layout.may_turn else grid for name, grid in grids.items()}
    headers = {name: find_header(grid.head(), layout) for name, grid in grids.items()}
    best = max(headers, key=lambda name: headers[name].score)
    if not any(headers[best].score):
        expected = listed([column.name for column in layout.columns], 12)
        first = next((row for row in grids[best].head() if any(row)), None)
        seen = f"It starts with {listed(map(quoted, first), 4)}" if first else "It is empty"
        raise InputError(
            f"{path}: no header in the first {HEADER_SEARCH_ROWS} rows names a column such as {expected}. {seen}. "
            "Name the file's own headers with --set read.columns.NAME=HEADER, or its encoding with read.encoding."
        )
    required = {column for column in layout.columns if column.required and column.name not in options.fill}
    complete = [
        name
        for name, header in headers.items()
        if required <= {heading.column for heading in header.headings}
        and sum(header.score) >= min(2, sum(headers[best].score))
        and len(grids[name]) > header.last_row + 1
    ]
    return {name: (grids[name], headers[name]) for name in complete or [best]}


def _table(grid: Grid, header: Header, layout: Layout, options: ReadOptions) -> Table:
    findings = Findings(grid.place, turned=grid.turned)
    for note in grid.notes:
        findings.note(note)
    if titles := [quoted(" ".join(filter(None, row))) for row in header.titles if any(row)]:
        findings.note(f"skipped the title above the header: {listed(titles, 3)}")
    if header.has_units_row:
        findings.note(f"took row {header.last_row + grid.first_row} as the columns' units")
    used = used_headings(header.headings, layout, options, findings)
    unused = [each for each in header.headings if each not in used.values() and not is_skipped(each, options)]
    needed = (column.name for column in layout.columns if column.required or column.name in options.columns)
    refuse_missing((name for name in needed if name not in (*used, *options.fill)), unused, layout, options, grid.place)
    refuse_lookalikes(used, unused, layout, options, findings)
    records, totals = classify_rows(grid, header, used, layout.record_columns, findings)
    if not len(records):
        raise findings.refusal("there are no rows below the header.")
    unused = [
        heading
        for heading in unused
        if heading.text or pc.any(pc.not_equal(grid.columns[heading.position].take(records), "")).as_py()
    ]
    table = Table(grid, header.titles, used, records, totals, options, findings, layout, unused)
    for column in layout.columns:
        if column.name in options.fill and column.name not in table:
            findings.note(f"every row's {column.name} is {quoted(options.fill[column.name])}, as read.fill says")
            table = table.with_cells(column.name, pa.repeat(options.fill[column.name], len(table)), "read.fill")
    return table
