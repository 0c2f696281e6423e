"""Read a population by year, sex and age, in long form or as the UN's World Population Prospects lays it out.

An open age group is spread up to 110, with a force of mortality of 0.1 at 85 that grows 10% with each year of age.
"""

import os
import re
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from microsim.files.inputs.age_tables import (
    AGE,
    OPEN_ENDED,
    SEX_WORDS,
    SHARED_COLUMNS,
    aliases_for_sex,
    check_ages_follow,
    chosen_rows,
    parse_ages,
    read_ages,
    read_sexes,
    titled_sex,
    un_sheets,
    without_subtotals,
)
from microsim.files.reader.dates import ABSENT, parse_year, read_years
from microsim.files.reader.findings import Findings, Loaded, option
from microsim.files.reader.headers import Column, Layout
from microsim.files.reader.numbers import read_numbers, stated_unit
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import key
from microsim.files.reader.table import FilePath, Table, as_paths, read_sheets
from microsim.support.groups import SEXES
from microsim.support.vocabulary import MAX_AGE

_COUNT_WORDS = "persons population pop count value 人口 人口数 人数"
_YEAR_FRACTIONS = {"january_1": 0.0, "july_1": 0.5, "december_31": 1.0}
_MOST_PERSONS = 2e9
# This force of mortality serves only to spread an open group such as 100+ over its ages.
_HAZARD_AT_85, _HAZARD_GROWTH = 0.1, 1.1


def _age_or_year_column(header: str) -> Column | None:
    is_age_or_year = parse_ages(header)[0] != ABSENT or parse_year(header) != ABSENT
    return Column(header, unit="persons") if is_age_or_year else None


LAYOUT = Layout(
    (
        AGE,
        *SHARED_COLUMNS,
        Column("persons", f"{_COUNT_WORDS} thousands=thousands millions=millions 万人=万人", "persons"),
        *(Column(sex, f"{SEX_WORDS[sex]} {aliases_for_sex(sex, _COUNT_WORDS)}", "persons") for sex in SEXES),
    ),
    _age_or_year_column,
)


def read_population(paths: FilePath | Sequence[FilePath], options: ReadOptions) -> Loaded:
    """Return the columns year, sex, age, persons and year_fraction (0.5 for 1 July, 1 for 31 December).

    Several files can make one table, since the UN has separate files for each sex and for past and future years.
    """
    files = as_paths(paths)
    findings = Findings(" and ".join(map(str, files)))
    choose_sheets = partial(un_sheets, variant=options.variant, findings=findings)
    sheets = (sheet for path in files for sheet in read_sheets(path, LAYOUT, options, choose_sheets).items())
    return population_of(sheets, findings)


def population_of(sheets: Iterable[tuple[str, Table]], findings: Findings) -> Loaded:
    """Combine tables, each given with the name of its sheet, into one population."""
    parts: list[pd.DataFrame] = []
    columns = []
    for sheet_name, sheet in sheets:
        table = _with_year(chosen_rows(sheet))
        parts.append(_groups(table, sheet_name).assign(year_fraction=_year_fraction(table), part=len(parts)))
        read = table.loaded(parts[-1])
        findings.notes += read.notes
        columns += read.columns
    groups = _without_repeated_years(pd.concat(parts, ignore_index=True))
    for year, rows in groups.groupby("year"):
        _check_complete(year, rows, findings)
    findings.raise_errors()
    frame = _single_ages(groups, findings)
    first = frame[frame.year == frame.year.min()]
    findings.note(f"the population in {first.year.iloc[0]} is {first.persons.sum():,.0f}")
    return Loaded(frame, findings.notes, columns)


def _with_year(table: Table) -> Table:
    """Take the year from the title if no column gives it, as is usual in a census."""
    years = set(re.findall(r"(?<![\d-])(?:19|20)\d\d(?!\d)", table.title))
    if "year" in table or len(years) != 1 or any(parse_year(name) != ABSENT for name in table.headings):
        return table
    table.findings.note(f"the title says that the count is of {min(years)} (see read.fill.year)")
    return table.with_cells("year", pa.repeat(min(years), len(table)), "the title's year")


def _groups(table: Table, sheet_name: str) -> pd.DataFrame:
    """Return one row per year, sex and age group, whichever of the three runs across the top of the file."""
    across = _across_the_top(table)
    shared: dict[str, object] = {"row": table.row_numbers}
    given = set(next(iter(across.values())))
    if name := next((name for name in ("year", "age") if name not in given and name not in table), None):
        one_year = f" For a count of one year, use {option('fill.year', 'YEAR')}." if name == "year" else ""
        raise table.findings.refusal(
            f"there is no column '{name}'. If it has another name, use {option(f'columns.{name}', 'HEADER')}.{one_year}"
        )
    if "year" not in given:
        shared["year"] = read_years(table)
    if "age" not in given:
        shared["first"], shared["last"] = read_ages(table)
    if "sex" not in given:
        shared["sex"] = read_sexes(table) if "sex" in table else _sex_of_sheet(table, sheet_name)
    parts = []
    for name, labels in across.items():
        table.require(name)
        persons = read_numbers(table, name, high=_MOST_PERSONS, unit=_unit(table, name))
        parts.append(pd.DataFrame({**shared, **labels, "persons": persons}))
    table.findings.raise_errors()
    groups = pd.concat(parts, ignore_index=True)[["year", "sex", "first", "last", "persons", "row"]]
    return without_subtotals(groups, table.findings)


def _across_the_top(table: Table) -> dict[str, dict[str, int]]:
    """Map each column of counts to the sex, year or ages that its header gives."""
    if all(sex in table for sex in SEXES):
        return {sex: {"sex": code} for code, sex in enumerate(SEXES)}
    if "persons" in table:
        return {"persons": {}}
    if "age" in table:
        across = {name: {"year": parse_year(name)} for name in table.headings if parse_year(name) != ABSENT}
    else:
        ages = {name: parse_ages(name) for name in table.headings}
        across = {name: {"age": a, "first": a, "last": b} for name, (a, b) in ages.items() if a != ABSENT}
    if not across:
        raise table.findings.refusal(
            "there is no column persons, no pair male and female, and no ages or years across the top. "
            "Name the file's own with --set read.columns.persons=HEADER."
        )
    return across


def _is_from_the_un(table: Table) -> bool:
    headers = {key(heading.text) for heading in table.headings.values()}
    return "popmale" in headers or "world population prospects" in table.title


def _sex_of_sheet(table: Table, sheet_name: str) -> int:
    sex = titled_sex(table, sheet_name)
    if sex is None:
        raise table.findings.refusal(
            "the sexes are not given apart. Add a column sex, or give the UN's male and female files together."
        )
    table.findings.note(f"the title says that these are {SEXES[sex]}s")
    return sex


def _unit(table: Table, name: str) -> str:
    if stated_unit(table, name) or table.options.population_unit:
        return table.options.population_unit or ""
    if _is_from_the_un(table):
        return "thousands"
    table.findings.note("no unit is stated, so the figures were read as persons (see read.population_unit)")
    return ""


def _year_fraction(table: Table) -> float:
    day = table.options.population_date
    if not day:
        year_header = table.headings["year"].text if "year" in table else ""
        clues = key(f"{os.path.split(table.grid.place)[1]} {table.title} {year_header}")
        mid_year = _is_from_the_un(table) or re.search("1july|midyear|年中", clues)
        day = "july_1" if mid_year else "december_31"
        if re.search("1january|年初", clues):
            day = "january_1"
        table.findings.note(f"the counts were taken to be for {day} (see read.population_date)")
    return _YEAR_FRACTIONS[day]


def _without_repeated_years(groups: pd.DataFrame) -> pd.DataFrame:
    """Drop rows that an earlier sheet has too: the UN starts each projection with its last estimated year."""
    same = ["year", "year_fraction", "sex", "first", "last", "persons"]
    first_part = groups.groupby(same).part.transform("min")
    return groups[groups.part == first_part].sort_values(["year", "sex", "first", "row"], ignore_index=True)


def _check_complete(year: int, groups: pd.DataFrame, findings: Findings) -> None:
    if groups.year_fraction.nunique() > 1:
        raise findings.refusal(f"{year} is counted on different days. Choose with --set read.population_date=july_1.")
    for code, sex in enumerate(SEXES):
        rows = groups[groups.sex == code]
        if rows.empty:
            raise findings.refusal(f"there are no {sex}s in {year}. The UN has a file for each sex: give both.")
        if rows["first"].iloc[0] != 0 or rows["last"].iloc[-1] < 65:
            ages = f"{rows['first'].iloc[0]} to {min(rows['last'].iloc[-1], MAX_AGE)}"
            raise findings.refusal(f"{sex}s in {year} are aged {ages}; all ages are needed, the last written as 85+.")
        check_ages_follow(rows, f"{sex}s in {year}", findings)


def _single_ages(groups: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    is_open = groups["last"] == OPEN_ENDED
    span = groups["last"].mask(is_open, groups["first"].clip(lower=MAX_AGE)) - groups["first"] + 1
    if (span[~is_open] > 1).any():
        findings.note("each age group was split evenly among its ages")
    if is_open.any():
        findings.note(f"the group {groups['first'][is_open].min()}+ was spread up to age {MAX_AGE}, falling with age")
    if (oldest := groups.groupby(["year", "sex"])["last"].max().min()) < MAX_AGE:
        findings.note(f"nobody is older than {oldest}")
    rows = groups.loc[groups.index.repeat(span)]
    age = rows["first"] + rows.groupby(level=0).cumcount()
    survivors = np.exp(-_HAZARD_AT_85 * _HAZARD_GROWTH ** (age.clip(upper=MAX_AGE) - 85.0) / np.log(_HAZARD_GROWTH))
    weight = survivors.where(rows["last"] == OPEN_ENDED, 1.0)
    rows = rows.assign(
        age=age.clip(upper=MAX_AGE), persons=rows.persons * weight / weight.groupby(level=0).transform("sum")
    )
    totals = rows.groupby(["year", "sex", "age"]).agg({"persons": "sum", "year_fraction": "first"})
    return totals.reset_index()
