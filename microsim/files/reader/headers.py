"""Find a table's header, and work out each column's meaning and unit."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, zip_longest

from microsim.files.reader.spelling import key, looks_numeric, plain
from microsim.files.reader.units import parse_unit, unit_in_name

_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_STATED_UNITS = re.compile(r"(?:单位|\bunits?)\s*:\s*(.+)")
_EXACT_NAME, _ALIAS, _LAST_RESORT, _BY_PATTERN, _UNDER_OTHER_GROUP = range(1, 6)
_MOST_HEADER_ROWS = 4
_TOTAL_WORDS = frozenset(("合计", "总计", "小计", "全部", "total", "all"))
_LONGEST_NAME, _LONGEST_UNIT = 120, 20


@dataclass(frozen=True)
class Column:
    """A column that a kind of table may have, and the headers by which it is recognised."""

    name: str
    aliases: str = ""  # Other headers, separated by spaces. annual_wage=yuan/year also implies a unit.
    unit: str | None = None  # The unit to convert to: "" accepts any, and None marks a column without amounts.
    required: bool = False
    last_resorts: str = ""  # Headers that count only where no better one exists.
    pattern: str = ""  # A regular expression for the end of a header, tried when no name matches.
    clue: str = ""  # A regular expression for unknown headers that may be this column, so the user is asked.


@dataclass(frozen=True)
class Heading:
    """A column as it appears in a file, with the `Column` that it was recognised as, if any."""

    position: int
    text: str
    column: Column | None = None
    rank: int = 0  # If several headings give the same column, the lowest rank wins.
    unit: str = ""  # The unit stated in the header or in a row of units.
    implied_unit: str = ""  # The unit that the wording implies: annual_wage is in yuan/year.
    remark: str = ""  # Text in brackets that is not a known unit.
    group: str = ""  # The header above this one, such as the name of one of several tables.

    @property
    def is_exact(self) -> bool:
        """Whether the header is the model's own name for the column, which also fixes its unit."""
        return self.rank == _EXACT_NAME

    @property
    def wanted_unit(self) -> str:
        return (self.column.unit or "") if self.column else ""


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    columns: tuple[Column, ...]
    open_column: Callable[[str], Column | None] = lambda header: None  # Recognises ages, years or assets as headers.
    record_columns: tuple[str, ...] = ()  # A row with all of these filled is a record, even if its id is "Total".
    own_headers: Mapping[str, str] = field(default_factory=dict)  # The user's read.columns option.
    may_turn: bool = False  # Whether the years may run across the top.
    usual_table: str = ""  # A regular expression for the table to suggest when a file has several.

    @cached_property
    def _known(self) -> dict[str, tuple[Column, int, str]]:
        known = {}
        for column in self.columns:
            for rank, aliases in ((_LAST_RESORT, column.last_resorts), (_ALIAS, f"{column.name} {column.aliases}")):
                for alias, _, unit in (entry.partition("=") for entry in aliases.split()):
                    known[key(alias)] = (column, rank, unit)
        return known

    def heading(self, position: int, text: str) -> Heading:
        if not text or len(text) > _LONGEST_NAME:
            return Heading(position, text)
        name = plain(text)
        bare, bracketed = _BRACKETS.sub("", name), _BRACKETS.findall(name)
        unit = next((part for part in bracketed if parse_unit(part)), "")
        remark = " ".join(part for part in bracketed if part != unit)
        signed = bare.rstrip()[-1:] in ("%", "‰")
        found = Heading(position, text, unit=unit or (bare.rstrip()[-1] if signed else ""), remark=remark)
        for column in self.columns:
            if column.name in self.own_headers and plain(self.own_headers[column.name]) == name:
                return replace(found, column=column, remark="", implied_unit=unit_in_name(bare, column.unit))
        # "q(x)" is a name with brackets; "余额/万元" and "wage_yuan" end in a unit.
        readings = [(name.replace(unit, "") if bracketed else name, replace(found, remark="")), (bare, found)]
        readings += [
            (bare[:cut], replace(found, unit=bare[cut:].strip(" _/")))
            for cut in range(len(bare) - 1, max(0, len(bare) - _LONGEST_UNIT), -1)
            if key(bare[:cut]) in self._known and not found.unit and parse_unit(bare[cut:].strip(" _/"))
        ]
        for spelling, reading in readings:
            if known := self._known.get(key(spelling)):
                column, rank, implied_unit = known
                if text == column.name:
                    rank, implied_unit = _EXACT_NAME, ""
                else:
                    implied_unit = implied_unit or unit_in_name(spelling, column.unit)
                return replace(reading, column=column, rank=rank, implied_unit=implied_unit)
        for column in self.columns:
            if column.pattern and re.search(f"(?:{column.pattern})$", key(bare)) and ":" not in name:
                return replace(found, column=column, rank=_BY_PATTERN, implied_unit=unit_in_name(bare, column.unit))
        return replace(found, column=self.open_column(text), remark="")

    def score(self, headings: list[Heading]) -> tuple[int, int]:
        """Count the distinct columns that the headings give: first the fixed ones, then the open ones."""
        found = {heading.column for heading in headings if heading.column}
        fixed = len(found.intersection(self.columns))
        return fixed, len(found) - fixed


@dataclass(frozen=True)
class Header:
    titles: list[list[str]]
    headings: list[Heading]
    last_row: int
    score: tuple[int, int]
    has_units_row: bool = False


def find_header(head: list[list[str]], layout: Layout) -> Header:
    """Find the row, or stack of rows, that names the most columns. In a tie the last before any numbers wins."""
    best, numbers_since_best = Header([], [], -1, (0, 0)), False
    for index, row in enumerate(head):
        has_numbers = any(map(looks_numeric, row))
        if has_numbers and numbers_since_best and best.score[0] > 1:
            break
        if row and plain(row[0]).endswith(":"):  # The row describes the table, as in "Nation:,China".
            continue
        above = _filled_right(head[index - 1]) if index and sum(map(bool, head[index - 1])) > 1 else []
        headings = [
            replace(layout.heading(position, text), group=group)
            for position, (text, group) in enumerate(zip_longest(row, above[: len(row)], fillvalue=""))
        ]
        score = layout.score(headings)
        replaces_title = any(score) and not (numbers_since_best or has_numbers or _is_units_row(row))
        if score > best.score or (score == best.score and replaces_title):
            best, numbers_since_best = Header(head[:index], headings, index, score), False
        else:
            numbers_since_best |= has_numbers
        if has_numbers or not any(row):
            continue
        for top in range(index - 1, max(-1, index - _MOST_HEADER_ROWS), -1):
            if sum(map(bool, head[top])) < 2 or (top < index - 1 and any(map(looks_numeric, head[top]))):
                break
            stacked = _stacked(head[top:index], headings, layout)
            # A row may refine the best header above it, as qx does below 男 and 女, or 合计 below 平均工资.
            refines_best = top <= best.last_row < index and (score[0] > 0 or _continues_header(row))
            if layout.score(stacked)[0] + refines_best > best.score[0]:
                best, numbers_since_best = Header(head[:top], stacked, index, layout.score(stacked)), False
    below = head[best.last_row + 1] if 0 < best.last_row + 1 < len(head) else []
    return _with_units_row(best, below) if _is_units_row(below) else best


def title_units(titles: list[list[str]], position: int) -> list[str]:
    """List the units that titles give a column, nearest first: 单位：万元 anywhere, or (thousands) above it."""
    units = []
    for row in reversed(titles):
        units += _BRACKETS.findall(plain(_filled_right(row[: position + 1])[-1])) if row else []
        if stated := _STATED_UNITS.search(plain(" ".join(row))):
            units += [stated[1], *re.split(r"[、,;()]|\s{2,}", stated[1]), *stated[1].split()]
    return [unit.strip() for unit in units if parse_unit(unit)]


def _filled_right(row: list[str]) -> list[str]:
    """Copy each text into the empty cells to its right, since a merged cell has text only in its first column."""
    filled = list(row)
    for position in range(1, len(row)):
        filled[position] = row[position] or filled[position - 1]
    return filled


def _stacked(upper: list[list[str]], lower: list[Heading], layout: Layout) -> list[Heading]:
    """Combine several rows into one header, as when 男 stands above both qx and lx."""
    headings, groups = [], [""] * len(upper)
    for position in range(max(len(lower), *map(len, upper))):
        for level, row in enumerate(upper):
            if position < len(row) and row[position]:  # A new cell also ends the merged cells in the rows below it.
                groups[level:] = [row[position], *[""] * (len(upper) - level - 1)]
        below = lower[position] if position < len(lower) else Heading(position, "")
        if not (below.text or any(position < len(row) and row[position] for row in upper)):
            headings.append(below)
            continue
        path = [text for text in (*groups, below.text) if text]
        while len(path) > 1 and key(path[-1]) in _TOTAL_WORDS:
            path.pop()
        headings.append(_heading_of_path(path, position, layout))
    return headings


def _heading_of_path(path: list[str], position: int, layout: Layout) -> Heading:
    """Join as many of a column's stacked headers as together name a known column. The rest become its group."""
    *above, last = path
    unit = next(filter(None, (layout.heading(position, text).unit for text in reversed(path))), "")
    for count in range(len(above), 0, -1):
        for chosen in combinations(above, count):
            joined = layout.heading(position, " ".join([*chosen, last]))
            if joined.column in layout.columns and joined.rank != _BY_PATTERN:
                return replace(joined, unit=unit, group=" ".join(text for text in above if text not in chosen))
    alone = replace(layout.heading(position, last), unit=unit, group=" ".join(above))
    return replace(alone, rank=_UNDER_OTHER_GROUP) if above and alone.rank else alone


def _continues_header(row: list[str]) -> bool:
    return not row[0] and any(map(key, row)) and not _is_units_row(row)


def _is_units_row(row: list[str]) -> bool:
    cells = [plain(cell) for cell in row if cell]
    in_brackets = bool(cells) and all(map(_BRACKETS.fullmatch, cells))
    has_data = any(re.search(r"\d", cell) and (looks_numeric(cell) or not parse_unit(cell)) for cell in cells)
    return in_brackets or (any(map(parse_unit, cells)) and not has_data)


def _with_units_row(header: Header, row: list[str]) -> Header:
    headings = list(header.headings)
    for position, cell in enumerate(row[: len(headings)]):
        if text := plain(cell).strip("()[]【】-"):
            old = headings[position]
            headings[position] = replace(old, unit=text) if parse_unit(text) else replace(old, remark=text)
    return replace(header, headings=headings, last_row=header.last_row + 1, has_units_row=True)
