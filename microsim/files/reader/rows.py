"""Separate a table's data rows from empty rows, totals, footnotes and repeated headers."""

import numpy as np
import pyarrow.compute as pc

from microsim.files.reader.findings import Findings, listed
from microsim.files.reader.grid import Grid
from microsim.files.reader.headers import Header, Heading
from microsim.files.reader.spelling import Flags, flags, is_blank, matches, quoted
from microsim.support.vocabulary import Integers

_GAP = r"[ \x{3000}]*"
_TOTAL = rf"(?i:(grand |sub-? ?)?totals?|sum|[合总小共]{_GAP}计|汇总|总和)([ :：(（].*)?"
_STATISTIC = r"(?i:mean|average|std\.?( dev\.?)?|平均值?|均值|标准差)[:：]?"
_FOOTNOTE = (
    r"(?s:[#*©注]|```|备注|说明|(数据|资料)?来源|[制填]表|审核|(?i:notes?\b|sources?\b)|\D[^:：]*[:：]|\D\S* \S+ \S).*"
)


def classify_rows(
    grid: Grid, header: Header, used: dict[str, Heading], record_columns: tuple[str, ...], findings: Findings
) -> tuple[Integers, Integers]:
    """Return the grid positions of the data rows and of the totals rows."""
    filled = np.zeros(len(grid), np.int16)
    first_text = grid.columns[-1]
    for cells in reversed(grid.columns):
        has_text = pc.not_equal(cells, "")
        filled += flags(has_text)
        first_text = pc.if_else(has_text, cells, first_text)
    remaining = (filled > 0) & (np.arange(len(grid)) > header.last_row)

    def skip(kind: str, chosen: Flags) -> Integers:
        positions = np.flatnonzero(chosen & remaining)
        remaining[positions] = False
        if len(positions):
            example = quoted(first_text[positions[0]].as_py())
            findings.note(f"skipped {kind} in row {listed(positions + grid.first_row)} ({example})")
        return positions

    present = [name for name in record_columns if name in used]
    is_record = np.full(len(grid), bool(present))
    for name in present:
        is_record &= ~is_blank(grid.columns[used[name].position])
    repeats = [flags(pc.equal(grid.columns[heading.position], heading.text)) for heading in used.values()]
    skip("the header repeated", np.all(repeats, axis=0))
    totals = skip("totals", matches(first_text, _TOTAL) & ~is_record)
    skip("summary figures", matches(first_text, _STATISTIC) & ~is_record)
    skip("a remark", (filled <= max(1, len(used) // 3)) & ~is_record & matches(first_text, _FOOTNOTE))
    valueless = remaining.copy()  # For example a row of dashes, or a form's spare row with only a serial number.
    for heading in used.values():
        if valueless.any():
            valueless &= is_blank(grid.columns[heading.position])
    skip("cells without figures", valueless)
    _check_widths(grid, header, used, remaining, findings)
    return np.flatnonzero(remaining), totals


def _check_widths(grid: Grid, header: Header, used: dict[str, Heading], records: Flags, findings: Findings) -> None:
    """Refuse rows with too many or too few cells, whose shifted values could otherwise pass as valid."""
    counts = grid.cell_counts
    if counts is None or not records.any():
        return
    named = max(heading.position for heading in header.headings if heading.text) + 1
    needed = max((heading.position for heading in used.values()), default=0) + 1
    uneven = counts < needed
    for cells in grid.columns[named:]:
        uneven |= flags(pc.not_equal(cells, ""))
    if needed < named:  # An unused last column, often empty, would hide the overflow.
        uneven |= counts > max(counts[header.last_row], np.bincount(counts[records]).argmax())
    positions = np.flatnonzero(uneven & records)

    def cause(at: int) -> str:
        count = counts[positions[at]]
        hint = f"A value that holds {grid.separator!r} needs quotation marks." if count > named else "Is it cut short?"
        return f"the row has {count} {'cell' if count == 1 else 'cells'}, and the header has {named}. {hint}"

    findings.add_errors(positions + grid.first_row, None, cause)
    findings.raise_errors()
