"""Work out which months each row of a contribution statement covers."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from microsim.files.reader.dates import ABSENT, parse_year, read_months, read_years
from microsim.files.reader.headers import Column
from microsim.files.reader.spelling import is_blank, matches, plain
from microsim.files.reader.table import Table

SPELL_COLUMNS = (
    Column("month", "date 月份 月 年月 缴费月份 缴费年月 费款所属期 所属期 所属年月 缴费所属期 对应费款所属期"),
    Column("period", "缴费起止年月 起止年月 起止时间 缴费起止时间 缴费期间 缴费时段"),
    Column("first_month", "start from start_month 起始年月 开始年月 起始时间 开始时间 缴费起始年月"),
    Column("last_month", "end to end_month 终止年月 截止年月 结束年月 终止时间 截止时间 缴费终止年月"),
)
_RANGE = re.compile(r"(.*\d{4}.*?\d月?日?) ?(?:至|到|to|[-~—–]+) ?((?:19|20)\d\d.*)")
_EARLIEST_YEAR = 1950  # This only settles the century of two-digit years.


def read_spells(table: Table) -> pd.DataFrame:
    """Return each row's first and last month and its span in months. `last` is ABSENT if only a year is given."""
    name = _date_column(table)
    table.need("last_month" if name == "first_month" else name)
    cells = table.cells(name)
    if name == "year" and any(parse_year(text) != ABSENT for text in cells.to_pylist()):
        return pd.DataFrame({"first": 12 * read_years(table), "last": ABSENT, "span": 12})
    if "year" in table and name != "year" and (alone := matches(cells, r"\d\d?(\.0+|月份?)?")).any():
        month = pc.replace_substring_regex(cells, r"(\.0+|月份?)$", "")
        years = pa.array(read_years(table)).cast(pa.string())
        cells = pc.if_else(alone, pc.binary_join_element_wise(years, month, "-"), cells)
    table.require(name)
    ranges = [
        (found.groups() if (found := _RANGE.fullmatch(plain(text))) else (text, text)) for text in cells.to_pylist()
    ]
    starts, ends = (pa.array(part, pa.string()) for part in zip(*ranges, strict=True))
    header = table.headings[name].text
    first = read_months(table.with_cells("first_month", starts, header), "first_month", _EARLIEST_YEAR)
    table.findings.raise_errors()
    dated = table if name == "first_month" else table.with_cells("last_month", ends, header)
    dated.require("last_month")
    last = read_months(dated, "last_month", _EARLIEST_YEAR)
    table.findings.raise_errors()
    table.reject(last < first, name, "ends before it starts.")
    table.findings.raise_errors()
    return pd.DataFrame({"first": first, "last": last, "span": last - first + 1})


def by_calendar_year(table: Table, spells: pd.DataFrame) -> pd.DataFrame:
    """Split spells at each new year. `spells` is the frame of `read_spells`, plus months and deemed_months."""
    worked, is_dated = spells.months + spells.deemed_months, (spells["last"] != ABSENT).all()
    name = _date_column(table)
    counted = "deemed_months" if spells.deemed_months.any() else "months"
    table.reject(
        worked > spells.span, counted, lambda at: f"makes more than {spells.span[at]} months, paid and deemed."
    )
    table.findings.raise_errors()
    if is_dated:
        order = spells.sort_values("first", kind="stable")
        overlaps = (order["first"] <= order["last"].cummax().shift()).sort_index()
        advice = "Make one row of them, with the month's whole base."
        table.reject(overlaps, name, f"has a month that another row has too. {advice}")
        crosses = spells["first"] // 12 < spells["last"] // 12
        is_even = (spells.months == spells.span) | (spells.deemed_months == spells.span) | (worked == 0)
        table.reject(crosses & ~is_even, name, "spans a new year and is only partly paid. Give each year a row.")
    else:
        years = spells["first"] // 12
        over = (worked.groupby(years).cumsum() > 12) & years.duplicated()
        advice = " Give each row its months." if is_blank(table.cells("months")).any() else ""
        cause = "repeats the year of an earlier row, and together they have more than 12 months."
        table.reject(over, name, cause + advice)
    table.findings.raise_errors()
    spells = spells.sort_values("first", kind="stable")
    rows = spells.loc[spells.index.repeat(spells["last"] // 12 - spells["first"] // 12 + 1 if is_dated else 1)]
    years = rows["first"] // 12 + rows.groupby(level=0).cumcount()
    last = np.minimum(rows["last"], 12 * years + 11)
    share = (last - np.maximum(rows["first"], 12 * years) + 1) / rows.span if is_dated else 1
    counts = {column: (rows[column] * share).round().astype("int64") for column in ("months", "deemed_months")}
    rows = rows.assign(**counts, last_month=last % 12 if is_dated else np.nan).drop(columns=["first", "last", "span"])
    rows.insert(0, "year", years)
    return rows.reset_index(drop=True)


def _date_column(table: Table) -> str:
    return next((name for name in ("first_month", "period", "month") if name in table), "year")
