"""Read the average wage, or its growth, by year."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from microsim.files.inputs.age_tables import LOCATION
from microsim.files.reader.choices import choose
from microsim.files.reader.dates import ABSENT, read_years, year_column
from microsim.files.reader.findings import Loaded
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.numbers import read_numbers, read_rates
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.periods import AVERAGE_WAGE_RANGE, official_monthly_wage, period_factor, positive_median
from microsim.files.reader.spelling import is_blank, key
from microsim.files.reader.table import FilePath, Table, read_table
from microsim.files.reader.units import unit_in_name
from microsim.files.shipped.national import last_official_year

_YEARS_JUDGED = 5  # Only the first years are checked, since a path may later diverge from the official wage.
_AVERAGE_WAGE = "平均工资|社平工资|averagewages?"
LAYOUT = Layout(
    (
        year_column(required=True),
        Column(
            "wage",
            "wages average_wage annual_wage monthly_wage=yuan/month 工资 平均工资 年平均工资 年工资 社平工资 "
            "社会平均工资 职工平均工资 在岗职工平均工资 月平均工资=yuan/month 月工资=yuan/month",
            "yuan/year",
            pattern=_AVERAGE_WAGE,
        ),
        Column("growth", "wage_growth growth_rate 增长率 工资增长率 增速 工资增速", "fraction"),
        LOCATION,
    ),
    may_turn=True,
)


def read_wage_path(path: FilePath, options: ReadOptions) -> Loaded:
    """Return the columns year and either wage (yuan a year) or growth (a fraction), for consecutive years."""
    table = _with_wages_of_one_place(read_table(path, LAYOUT, options))
    name = "wage" if "wage" in table else "growth"
    if name not in table:
        raise table.findings.refusal(
            "there is no column 'wage' or 'growth'. Name the file's own with --set read.columns.wage=HEADER."
        )
    blank = is_blank(table.cells(name))
    if blank.all():
        table.require(name)
    elif blank.any():
        table.findings.note(f"{blank.sum()} years without a figure were left out")
        table = table.where(~blank)
    years = read_years(table)
    table.where(years != ABSENT).reject_repeats(years[years != ABSENT], "year", "year")
    if name == "wage":
        values = read_numbers(table, name, low=100, high=1e9)
        table.findings.raise_errors()
        nearest = np.argsort(np.maximum(years, last_official_year()), kind="stable")[:_YEARS_JUDGED]
        multiple = positive_median(values[nearest] / (12 * official_monthly_wage(years[nearest])))
        values *= period_factor(table, name, multiple, AVERAGE_WAGE_RANGE, "the national average wage", decisive=True)
        if "growth" in table:
            table.findings.note(f"column {table.header('growth')} was not used, since the wages are given")
    else:
        values = read_rates(table, name, low=-0.5, high=0.5, surely_fraction=0.5)
    table.findings.raise_errors()
    given = pd.Series(values, years, name=name).sort_index()
    path_by_year = given.reindex(range(years.min(), years.max() + 1)).rename_axis("year")
    if missing := len(path_by_year) - len(given):
        how = "at a steady rate of growth" if name == "wage" else "in a straight line"
        table.findings.note(f"{missing} years between those given were filled in {how}")
        filled = np.exp(np.log(path_by_year).interpolate()) if name == "wage" else path_by_year.interpolate()
        path_by_year = path_by_year.fillna(filled)
    return table.loaded(path_by_year.reset_index())


def _with_wages_of_one_place(table: Table) -> Table:
    """Keep one place's wages. Places have their own rows, or their own columns under a title about wages."""
    named = [heading for heading in table.unused if heading.text]
    titles = [" ".join(row) for row in table.titles if re.search(_AVERAGE_WAGE, key(" ".join(row)))]
    if "wage" in table or "growth" in table or not (named and titles):
        return table.chosen("location", table.options.location)
    place = choose([heading.text for heading in named], "location", table.options.location, table.findings)[0]
    heading = next(heading for heading in named if heading.text == place)
    period = "" if re.search(r"\d+ ?年", titles[0]) else unit_in_name(re.sub(r"\d+月", "", titles[0]), "yuan/year")
    return replace(table, unused=[]).with_heading("wage", replace(heading, implied_unit=period))
