"""Read columns of numbers, with either decimal mark, thousands separators, units and percent signs."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from microsim.files.reader.decimal_mark import DIGITS, decimal_mark, with_point
from microsim.files.reader.findings import option
from microsim.files.reader.headers import title_units
from microsim.files.reader.spelling import Flags, distinct, is_blank, matches, narrowed, plain, quoted
from microsim.files.reader.table import Table
from microsim.files.reader.units import Unit, conversion, parse_unit
from microsim.support.vocabulary import Floats

_SHAPE = re.compile(r"'?([+-]?) ?(?:¥|rmb|cny)? ?(-?)0(?:e([+-]?\d+))? ?(\D*)")
_YEARS_AND_MONTHS = r"^(?P<years>\d+) ?(?:年|y|years?) ?零?(?P<months>\d+) ?(?:个?月|m|months?)$"
_LOWEST_CODE = -9999  # Surveys mark missing values with negative codes, down to this one.
_UNKNOWN_UNIT = re.compile(
    r"[百千万亿$€£]|美元|港|欧元|日元|usd|eur|hkd|dollar|thousand|illion|00|季|周|天|week|day|quarter"
)


def read_numbers(table: Table, name: str, low: float = 0, high: float = np.inf, unit: str = "") -> Floats:
    """Read a column in its layout's unit, with NaN where blank or faulty. `unit` applies if the file has none."""
    if name not in table:
        return np.full(len(table), np.nan)
    values, _ = _converted(table, name, stated_unit(table, name) or unit)
    return _within(table, name, values, low, high)


def read_rates(table: Table, name: str, low: float, high: float, surely_fraction: float) -> Floats:
    """Read rates as fractions. A bare number beyond `surely_fraction` may be a percentage, so it needs a unit."""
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


def number_in(text: str) -> float:
    """Parse one number such as 8,000, 1.2万, ¥6900, 3% or 33年6个月 (in years). Return NaN for anything else."""
    cell = narrowed(pa.array([text.strip()]))
    value = _decorated_numbers(cell, "point", Unit(), Unit())[0][0]
    if re.search(r"/|per|月|month", plain(text)):  # Otherwise the period in "8000/year" would be silently ignored.
        value = np.nan
    return float(_months_in(cell)[0] / 12 if np.isnan(value) else value)


def states_period(table: Table, name: str) -> bool:
    heading = table.headings[name]
    return heading.is_exact or any(_unit_of(text).months for text in (stated_unit(table, name), heading.implied_unit))


def stated_unit(table: Table, name: str) -> str:
    """Return a column's unit from an option, or else from its header, the title or the header's wording."""
    if name in table.options.units:
        return table.options.units[name]
    heading = table.headings[name]
    wanted = _unit_of(heading.wanted_unit)
    if heading.unit or _unit_of(heading.implied_unit).power_of_ten:
        return heading.unit or heading.implied_unit
    for text in title_units(table.titles, heading.position):
        unit = _unit_of(text)
        # A bare number in a title, as in "Sample (1000)", never scales money. A title's % never applies to an index.
        bare_kinds = ["persons"] if re.search(r"\d", text) else ["persons", "money"]
        kinds = [unit.kind] if unit.kind else bare_kinds
        if wanted.kind in kinds and unit.kind != "time" and heading.wanted_unit != "index":
            return text
    return heading.implied_unit


def _unit_of(text: str) -> Unit:
    return parse_unit(text) or Unit()


def _within(table: Table, name: str, values: Floats, low: float, high: float) -> Floats:
    def cause(at: int) -> str:
        if low != 0 or values[at] >= 0:
            return f"is read as {values[at]:,.10g}, outside the range {low:,.10g} to {high:,.10g}."
        codes = [f"{code:g}" for code in np.unique(values[values < 0]) if code.is_integer() and code >= _LOWEST_CODE]
        advice = f"If it stands for a missing value, use {option('missing', *table.options.missing, *codes)}."
        return f"is negative. {advice}" if f"{values[at]:g}" in codes else "is negative."

    outside = (values < low) | (values > high)
    table.reject(outside, name, cause)
    return np.where(outside, np.nan, values) + 0.0  # Adding zero turns -0.0 into 0.0.


def _converted(table: Table, name: str, unit_text: str) -> tuple[Floats, Flags]:
    """Return the values in the wanted unit, and which cells carry a unit of their own."""
    wanted, cells = _unit_of(table.headings[name].wanted_unit), table.cells(name)
    unit = _column_unit(table, name, unit_text)
    mark, unclear = decimal_mark(table, name, cells)
    power, multiplier, divisor = conversion(unit, wanted) or (0, 1, 1)
    values, has_own_unit = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    simple = matches(cells, f"-?{DIGITS[mark]}") & ~unclear
    simple_cells = cells if simple.all() else cells.filter(pa.array(simple))
    values[simple] = _scaled(simple_cells, mark, str(power)) * multiplier / divisor
    if simple.all() and np.isfinite(values).all():
        return values, has_own_unit
    given = ~unclear & ~is_blank(cells)
    # Numbers that a workbook stores as such have a point, whatever mark its text cells use.
    for style in [mark] if table.grid.separator else dict.fromkeys([mark, *DIGITS]):
        if (left := given & np.isnan(values)).any():
            values[left], has_own_unit[left] = _decorated_numbers(
                narrowed(cells.filter(pa.array(left))), style, unit, wanted
            )
    if wanted.kind == "time" and (left := given & np.isnan(values)).any():
        values[left] = _months_in(narrowed(cells.filter(pa.array(left)))) / (wanted.months or 1)
    faulty = given & ~np.isfinite(values)
    mixed = faulty & np.isnan(values) & matches(cells, "|".join(DIGITS.values())) if faulty.any() else faulty
    table.reject(mixed, name, f"is not a number with a decimal {mark}, as the others are (see read.decimal).")
    table.reject(faulty & ~mixed, name, "is not a number.")
    values[faulty] = np.nan
    return values, has_own_unit


def _column_unit(table: Table, name: str, unit_text: str) -> Unit:
    heading, unit = table.headings[name], _unit_of(unit_text)
    if not unit.months:  # The wording may give the period: 年工资（元） is yearly.
        unit = replace(unit, months=_unit_of(heading.implied_unit).months)
    steps = conversion(unit, _unit_of(heading.wanted_unit))
    if steps is None or (_UNKNOWN_UNIT.search(heading.remark) and name not in table.options.units):
        cause = f"the unit {quoted(heading.remark or unit_text)} is not one that {name} can be converted from"
        raise table.findings.refusal(
            f"column {table.header(name)}: {cause}. Convert the column and change its header, or state a known unit "
            f"with {option(f'units.{name}', 'UNIT')}."
        )
    table.units[name] = unit_text if steps != (0, 1, 1) else heading.wanted_unit
    if heading.remark:
        table.findings.note(
            f"column {table.header(name)}: {quoted(heading.remark)} is not a known unit, and was ignored"
        )
    if steps != (0, 1, 1):
        factor = 10.0 ** steps[0] * steps[1] / steps[2]
        label = "each column of numbers" if len(table.headings) > 20 else f"column {table.header(name)}"
        table.findings.note(f"{label} is in {unit_text}, and was multiplied by {factor:,.10g}")
    return unit


def _decorated_numbers(cells: pa.Array, mark: str, unit: Unit, wanted: Unit) -> tuple[Floats, Flags]:
    """Parse numbers with a currency sign, exponent or unit. Each distinct decoration is parsed only once."""
    pattern = rf"^(?P<before>[^\d.,]*)(?P<digits>{DIGITS[mark]})(?P<after>(?:[eE][+-]?\d{{1,3}})?\D*)$"
    before, digits, after = pc.extract_regex(cells, pattern).flatten()
    shapes, places = distinct(pc.binary_join_element_wise(before, after, "0").fill_null(""))
    readings = np.array([_read_shape(plain(shape), unit, wanted) for shape in shapes])
    power, multiplier, divisor, has_own_unit = readings[places].T
    values = _scaled(digits.fill_null("0"), mark, pa.array(power.astype(int)).cast(pa.string()))
    return values * multiplier / divisor, has_own_unit > 0


def _read_shape(shape: str, unit: Unit, wanted: Unit) -> tuple[int, float, float, bool]:
    """Parse a shape such as -¥0万 (0 stands for the digits) into (power, multiplier, divisor, has own unit)."""
    if accounting := re.fullmatch(r"\(([^-+]+)\)", shape) or re.fullmatch(r"([^-+]+)-", shape):
        shape = f"-{accounting[1]}"
    if found := _SHAPE.fullmatch(shape):
        sign, late_sign, exponent, suffix = found.groups()
        own = parse_unit(suffix) if suffix else unit
        if steps := own and conversion(replace(own, months=own.months or unit.months), wanted):
            multiplier = -steps[1] if "-" in (sign, late_sign) else steps[1]
            return int(exponent or 0) + steps[0], multiplier, steps[2], bool(suffix)
    return 0, np.nan, 1, False


def _scaled(digits: pa.Array, mark: str, power: pa.Array | str) -> Floats:
    """Scale by a power of ten in the text, so that 14.82005 万元 is exactly 148200.5 yuan. Multiplying rounds."""
    texts = with_point(digits, mark)
    if not (isinstance(power, str) and power == "0"):
        texts = pc.binary_join_element_wise(texts, power, "e")
    return texts.cast(pa.float64()).to_numpy()


def _months_in(cells: pa.Array) -> Floats:
    """Convert years and months to months: 33年6个月 gives 402. Any other text gives NaN."""
    years, months = (part.cast(pa.float64()) for part in pc.extract_regex(cells, _YEARS_AND_MONTHS).flatten())
    return pc.add(pc.multiply(years, 12), months).to_numpy(zero_copy_only=False)
