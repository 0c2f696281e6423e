"""Transpose a table whose years run across the top, as they often do in official statistics."""

from dataclasses import replace

import pyarrow as pa

from microsim.files.reader.grid import MAX_COLUMNS, Grid
from microsim.files.reader.spelling import is_year, looks_numeric


def with_years_down(grid: Grid) -> Grid:
    """Transpose the grid if a row holds labels and then only years, with named series below it."""
    head = grid.head()
    for index, row in enumerate(head):
        first = next((at for at, cell in enumerate(row) if is_year(cell)), 0)
        years = [cell for cell in row[first:] if cell]
        if first and len(years) > 1 and all(map(is_year, years)) and len(grid) <= MAX_COLUMNS:
            below = [grid.row(at) for at in range(index + 1, len(grid))]
            series = [own for own in below if any(own[first:])]
            if series and not any(own[0][:1].isdigit() for own in series):
                return _turned(grid, head[:index], row, series, first)
        if any(map(looks_numeric, row)):
            break
    return grid


def _turned(grid: Grid, titles: list[list[str]], years: list[str], series: list[list[str]], first: int) -> Grid:
    """Build the transposed grid. A second column of labels is usually the unit, so it joins the header."""
    above = [" ".join(filter(None, row)) for row in titles]
    columns = [[*above, "year", *years[first:]]]
    for name, *rest in series:
        header = name + "".join(f"({label})" for label in rest[: first - 1] if label)
        columns.append([*[""] * len(above), header, *rest[first - 1 :]])
    arrays, notes = [pa.array(cells, pa.string()) for cells in columns], [*grid.notes, "the years run across the top"]
    return replace(grid, columns=arrays, first_row=first - len(above), cell_counts=None, notes=notes, turned=True)
