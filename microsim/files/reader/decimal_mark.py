"""Decide whether a table writes 1,234.5 or 1.234,5."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from microsim.files.reader.spelling import Flags, matches, may_hold, narrowed
from microsim.files.reader.table import Table

_SPACED = r"[1-9]\d{0,2}(?:[ '’]\d{3})+"
DIGITS = {
    "point": rf"(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{3}})+|{_SPACED})(?:\.\d*)?|\.\d+)",
    "comma": rf"(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+|{_SPACED})(?:,\d*)?|,\d+)",
}
_EITHER_MARK = r"[^\d.,]*[1-9]\d{0,2}[.,]\d{3}[^\d.,]*"  # 1,234 and 1.234
_SAMPLE_ROWS = 5_000


def decimal_mark(table: Table, name: str, cells: pa.Array) -> tuple[str, Flags]:
    """Return the table's decimal mark, and which of these cells were rejected as ambiguous."""
    none = np.zeros(len(cells), bool)
    if table.options.decimal:
        return table.options.decimal, none
    votes = table.decimal_marks
    if not votes:
        votes.update(_votes(table))
    mark = max(votes, key=votes.__getitem__)
    # A workbook can mix stored numbers with text in the other style, and then neither settles 1,234.
    if votes[mark] and (table.grid.separator or not min(votes.values())):
        return mark, none
    either = matches(narrowed(cells), _EITHER_MARK)
    if table.grid.separator == ",":
        if (either & matches(cells, ".*,.*")).any():
            table.findings.note("commas in numbers were taken to part thousands (see read.decimal)")
        return mark, none
    advice = "Say which the decimal mark is with --set read.decimal=point or read.decimal=comma."
    table.reject(either, name, f"could have a decimal mark or a thousands separator. {advice}")
    return mark, either


def with_point(digits: pa.Array, mark: str) -> pa.Array:
    """Rewrite digits that use `mark` with a decimal point and no thousands separators."""
    changes = {",": ""} if mark == "point" else {".": "", ",": "."}
    for old, new in (dict.fromkeys(" '’", "") | changes).items():
        if may_hold(digits, old):
            digits = pc.replace_substring(digits, old, new)
    return digits


def _votes(table: Table) -> dict[str, int]:
    """Count, for each mark, the cells in all numeric columns that make sense only with that mark."""
    headings = table.headings.items()
    columns = [table.cells(name) for name, heading in headings if heading.column and heading.column.unit is not None]
    columns = columns or [pa.array([], pa.string())]
    sampled = _count(pa.concat_arrays([cells[:_SAMPLE_ROWS] for cells in columns]))
    may_mix = not table.grid.separator and any(may_hold(cells, ",") for cells in columns)
    return sampled if any(sampled.values()) and not may_mix else _count(pa.concat_arrays(columns))


def _count(cells: pa.Array) -> dict[str, int]:
    cells = narrowed(cells)
    point, comma = (matches(cells, rf"[^\d.,]*{digits}([eE][+-]?\d+)?[^\d.,]*") for digits in DIGITS.values())
    return {"point": int((point & ~comma).sum()), "comma": int((comma & ~point).sum())}
