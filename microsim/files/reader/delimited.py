"""Split CSV and other delimited text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from microsim.files.reader.grid import HEADER_SEARCH_ROWS, Grid, check_size
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import flags, may_hold, trimmed
from microsim.files.reader.text import MEGABYTE, decode
from microsim.support.errors import InputError

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "wide": "，", "space": " "}
_WIDE_SEPARATOR_STAND_IN = "\x1f"  # Arrow takes one-byte separators only.

HeaderScore = Callable[[list[list[str]]], tuple[int, ...]]


def split_text(content: bytes, place: str, options: ReadOptions, header_score: HeaderScore) -> Grid:
    """Split the text into a grid, using the separator that gives the best header."""
    advice = "Save it as UTF-8, or name its encoding, as in --set read.encoding=cp1252."
    text, encoding = decode(content, place, advice, options.encoding)
    if re.match(r"\s*<(!doctype|html|table|\?xml|meta|head)", text[:200], re.IGNORECASE):
        raise InputError(f"{place}: this is HTML or XML. Open it in a spreadsheet and save it as xlsx or CSV.")
    if not text or text.isspace():
        raise InputError(f"{place}: the file is empty.")
    candidates = [_SEPARATORS[options.separator]] if options.separator else list(_SEPARATORS.values())
    heads = {separator: _head(text, separator) for separator in candidates}
    *others, by_space = (_usual_width(head) for head in heads.values())
    if others and (max(others) > 1 or by_space == 1):
        del heads[" "]  # Names of several words would make spaces look like the separator.
    separator = max(heads, key=lambda candidate: header_score(heads[candidate]))
    check_size(place, text.count("\n"), max(map(len, heads[separator]), default=0))
    try:
        grid = _split(text, separator, heads[separator], place)
    except (pa.ArrowInvalid, csv.Error):
        raise InputError(f"{place}: a cell never ends. Look for a quotation mark that is not closed.") from None
    _refuse_swallowed_rows(grid, separator, _usual_width(heads[separator]))
    if not encoding.startswith("utf"):
        grid.notes.append(f"read as {encoding.upper()} text")
    return grid


def _prepared(text: str, separator: str) -> tuple[str, str]:
    if separator == " ":
        return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t\u3000]+", " ", text)), separator
    if not separator.isascii():
        return text.replace(separator, _WIDE_SEPARATOR_STAND_IN), _WIDE_SEPARATOR_STAND_IN
    return text, separator


def _head(text: str, separator: str) -> list[list[str]]:
    start, delimiter = _prepared(text[: csv.field_size_limit()], separator)
    rows = csv.reader(io.StringIO(start), delimiter=delimiter, skipinitialspace=True)
    return [[cell.strip() for cell in row] for row in islice(rows, HEADER_SEARCH_ROWS)]


def _usual_width(head: list[list[str]]) -> int:
    widths = Counter(len(row) for row in head if any(row))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _split(text: str, separator: str, head: list[list[str]], place: str) -> Grid:
    """Read rows of the usual width quickly with Arrow, then parse the others and put them back in place."""
    text, delimiter = _prepared(text, separator)
    width = _usual_width(head)
    uneven: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        uneven[row.number - 1] = row.text
        return "skip"

    names = [str(position) for position in range(width)]
    even = pyarrow.csv.read_csv(
        pa.BufferReader(text.encode()),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=16 * MEGABYTE),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    )
    columns = [column.combine_chunks() for column in even.columns]
    counts = np.full(len(even) + len(uneven), width)
    if uneven:
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in uneven.values()]
        counts[list(uneven)] = [len(row) for row in rows]
        check_size(place, len(counts), counts.max())
        columns = _interleaved(columns, rows, list(uneven))
    return Grid(place, [_unquoted(column) for column in columns], separator=separator, cell_counts=counts)


def _interleaved(columns: list[pa.Array], rows: list[list[str]], positions: list[int]) -> list[pa.Array]:
    is_uneven = np.zeros(len(columns[0]) + len(rows), bool)
    is_uneven[positions] = True
    order = np.argsort(np.argsort(is_uneven, kind="stable"), kind="stable")
    padded = columns + [pa.repeat("", len(columns[0]))] * (max(map(len, rows)) - len(columns))
    return [
        pa.concat_arrays([column, pa.array([row[at] if at < len(row) else "" for row in rows])]).take(order)
        for at, column in enumerate(padded)
    ]


def _unquoted(cells: pa.Array) -> pa.Array:
    """Remove the quotes that Arrow keeps after a space, and those of ="007", which protects zeros in Excel."""
    if may_hold(cells, '"'):
        cells = pc.replace_substring_regex(cells, '^(?: +|=)"([^"]*)"$', r"\1")
    return trimmed(cells)


def _refuse_swallowed_rows(grid: Grid, separator: str, width: int) -> None:
    for position, cells in enumerate(grid.columns):
        if not may_hold(cells, "\n"):
            continue
        broken = np.flatnonzero(flags(pc.match_substring(cells, "\n")))
        swallowing = broken[pc.count_substring(cells.take(broken), separator).to_numpy() >= max(width - 1, 1)]
        if len(swallowing):
            where = f"{grid.place}, row {swallowing[0] + 1}, column {position + 1}"
            raise InputError(f"{where}: a quotation mark is not closed, so the cell takes in the rows below.")
