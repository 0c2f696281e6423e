"""Columns of numbers, with either decimal mark, thousands separators, units and percent signs."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from microsim.inputs.headers import title_units
from microsim.inputs.spelling import Flags, distinct, is_blank, matches, plain, quoted
from microsim.inputs.table import Table
from microsim.inputs.units import Unit, conversion, parse_unit
from microsim.vocabulary import Floats

_DIGITS = {
    "point": r"(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)",
    "comma": r"(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?|,\d+)",
}
_EITHER_MARK = r"[^\d.,]*[1-9]\d{0,2}[.,]\d{3}[^\d.,]*"  # 1,234 and 1.234
_TO_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_FULL_NUMBER = {
    mark: re.compile(rf"'?([+-]?) ?(?:¥|rmb|cny)? ?(-?)({digits})(?:e([+-]?\d{{1,3}}))? ?(\D*)", re.ASCII)
    for mark, digits in _DIGITS.items()
}
_YEARS_AND_MONTHS = re.compile(r"(\d+) ?(?:年|y|years?) ?零?(\d+) ?(?:个?月|m|months?)")
_UNKNOWN_UNIT = re.compile(
    r"[百千万亿$€£]|美元|港|欧元|日元|usd|eur|hkd|dollar|thousand|illion|00|季|周|天|week|day|quarter"
)


def read_numbers(table: Table, name: str, low: float = 0, high: float = np.inf, unit: str = "") -> Floats:
    """The column in the unit that its layout wants, NaN where blank or faulty. `unit` holds if the file states none."""
    if name not in table:
        return np.full(len(table), np.nan)
    values, _ = _converted(table, name, stated_unit(table, name) or unit)
    return _within(table, name, values, low, high)


def read_rates(table: Table, name: str, low: float, high: float, surely_fraction: float) -> Floats:
    """Fractions. A bare number beyond `surely_fraction` might be a percentage, and needs `read.rate_unit`."""
    if name not in table:
        return np.full(len(table), np.nan)
    unit = stated_unit(table, name) or table.options.rate_unit or ""
    values, has_own_unit = _converted(table, name, unit)
    if not unit:
        unclear = ~has_own_unit & (np.abs(values) > surely_fraction)
        advice = "Write a % sign, or use --set read.rate_unit=percent (or fraction)."
        table.reject(unclear, name, f"is large for a fraction, and could be a percentage. {advice}")
        values[unclear] = np.nan
    return _within(table, name, values, low, high)


def stated_unit(table: Table, name: str) -> str:
    """The unit that the header gives a column, or else the title, or else the wording of the header."""
    heading, wanted = table.headings[name], _wanted_unit(table, name)
    implied = parse_unit(heading.implied_unit)
    if heading.unit or (implied and implied.power_of_ten):
        return heading.unit or heading.implied_unit
    for text in title_units(table.titles, heading.position):
        unit = parse_unit(text)
        if unit and unit.kind != "time" and wanted.kind in ([unit.kind] if unit.kind else ["money", "persons"]):
            return text
    return heading.implied_unit


def _wanted_unit(table: Table, name: str) -> Unit:
    column = table.headings[name].column
    return parse_unit(column.unit or "" if column else "") or Unit(None)


def _within(table: Table, name: str, values: Floats, low: float, high: float) -> Floats:
    def cause(at: int) -> str:
        if low == 0 and values[at] < 0:
            return "is negative."
        return f"is read as {values[at]:,.10g}, outside the range {low:,.10g} to {high:,.10g}."

    outside = (values < low) | (values > high)
    table.reject(outside, name, cause)
    return np.where(outside, np.nan, values) + 0.0  # Adding zero turns -0.0 into 0.0.


def _converted(table: Table, name: str, unit_text: str) -> tuple[Floats, Flags]:
    """The values, and which cells carry a unit of their own."""
    wanted, cells = _wanted_unit(table, name), table.cells(name)
    unit = _column_unit(table, name, unit_text)
    mark, unclear = _decimal_mark(table, name, cells)
    power, multiplier, divisor = conversion(unit, wanted) or (0, 1, 1)
    values, has_own_unit = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    simple = matches(cells, f"-?{_DIGITS[mark]}") & ~unclear
    values[simple] = _simple_numbers(cells.filter(simple), mark, power) * multiplier / divisor
    others = ~simple & ~unclear & ~is_blank(cells)
    if others.any():
        # Numbers that a workbook stores as such have a point, whatever mark its text cells use.
        marks = [mark] if table.grid.separator else [mark, *_DIGITS]
        texts, places = distinct(cells.filter(others))
        parsed = np.array([_parse(plain(text), marks, unit, wanted) for text in texts])
        values[others], has_own_unit[others] = parsed[places, 0], parsed[places, 1]
    faulty = (simple | others) & ~np.isfinite(values)
    mixed = faulty & matches(cells, "|".join(_DIGITS.values())) if faulty.any() else faulty
    table.reject(mixed, name, f"is not a number with a decimal {mark}, as the others are (see read.decimal).")
    table.reject(faulty & ~mixed, name, "is not a number.")
    values[faulty] = np.nan
    return values, has_own_unit


def _column_unit(table: Table, name: str, unit_text: str) -> Unit:
    heading, wanted = table.headings[name], _wanted_unit(table, name)
    unit, implied = parse_unit(unit_text) or Unit(None), parse_unit(heading.implied_unit)
    if implied and not unit.months:  # 年工资（元） is yearly.
        unit = Unit(unit.kind, unit.power_of_ten, implied.months)
    steps = conversion(unit, wanted)
    if steps is None or _UNKNOWN_UNIT.search(heading.remark):
        cause = f"the unit {quoted(heading.remark or unit_text)} is not one that {name} can be converted from"
        raise table.findings.refusal(
            f"column {table.header(name)}: {cause}. Convert the column, and change its header."
        )
    if heading.remark:
        table.findings.note(
            f"column {table.header(name)}: {quoted(heading.remark)} is not a known unit, and was ignored"
        )
    if steps != (0, 1, 1):
        factor = 10.0 ** steps[0] * steps[1] / steps[2]
        label = "each column of numbers" if len(table.headings) > 20 else f"column {table.header(name)}"
        table.findings.note(f"{label} is in {unit_text}, and was multiplied by {factor:,.10g}")
    return unit


def _simple_numbers(cells: pa.Array, mark: str, power: int) -> Floats:
    for old, new in sorted(_TO_PLAIN[mark].items(), key=lambda change: bool(change[1])):  # Removals come first.
        if pc.any(pc.match_substring(cells, chr(old))).as_py():
            cells = pc.replace_substring(cells, chr(old), chr(new) if new else "")
    if power:  # Moving the point in the text makes 14.82005 万元 exactly 148200.5 yuan.
        cells = pc.binary_join_element_wise(cells, f"e{power}", "")
    return cells.cast(pa.float64()).to_numpy()


def _parse(text: str, marks: list[str], unit: Unit, wanted: Unit) -> tuple[float, bool]:
    if wanted.kind == "time" and (span := _YEARS_AND_MONTHS.fullmatch(text)):
        return (float(span[1]) * 12 + float(span[2])) / (wanted.months or 1), True
    for mark in marks:
        if found := _FULL_NUMBER[mark].fullmatch(text):
            sign, late_sign, digits, exponent, suffix = found.groups()
            own = parse_unit(suffix) if suffix else unit
            steps = own and conversion(Unit(own.kind, own.power_of_ten, own.months or unit.months), wanted)
            if steps:
                number = f"{sign or late_sign}{digits.translate(_TO_PLAIN[mark])}e{int(exponent or 0) + steps[0]}"
                return float(number) * steps[1] / steps[2], bool(suffix)
    return np.nan, False


def _decimal_mark(table: Table, name: str, cells: pa.Array) -> tuple[str, Flags]:
    """The file's decimal mark, and the cells of this column that cannot be read without knowing it."""
    unclear = np.zeros(len(cells), bool)
    if table.options.decimal:
        return table.options.decimal, unclear
    votes = table.decimal_marks
    if not votes:
        votes.update(_count_marks(table))
    mark = max(votes, key=votes.__getitem__)
    if votes[mark] and (table.grid.separator or not min(votes.values())):
        return mark, unclear
    either = matches(_narrow(cells), _EITHER_MARK)
    if table.grid.separator == ",":
        if (either & matches(cells, ".*,.*")).any():
            table.findings.note("commas in numbers were taken to part thousands (see read.decimal)")
        return mark, unclear
    advice = "Say which the decimal mark is with --set read.decimal=point or read.decimal=comma."
    table.reject(either, name, f"could have a decimal mark or a thousands separator. {advice}")
    return mark, either


def _count_marks(table: Table) -> dict[str, int]:
    """How many cells, in all columns of numbers, make sense with only one of the marks."""
    votes = dict.fromkeys(_DIGITS, 0)
    for name, heading in table.headings.items():
        if heading.column and heading.column.unit is not None:
            cells = _narrow(table.cells(name))
            point, comma = (matches(cells, rf"[^\d.,]*{digits}([eE][+-]?\d+)?[^\d.,]*") for digits in _DIGITS.values())
            votes["point"] += int((point & ~comma).sum())
            votes["comma"] += int((comma & ~point).sum())
    return votes


def _narrow(cells: pa.Array) -> pa.Array:
    """Full-width digits and no-break spaces made ordinary."""
    return cells if pc.all(pc.string_is_ascii(cells)).as_py() else pc.utf8_normalize(cells, "NFKC")
