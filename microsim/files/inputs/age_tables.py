"""Read what life tables and population tables share: age groups, sexes, locations and variants."""

import re

import numpy as np
import pandas as pd

from microsim.files.reader.choices import choose
from microsim.files.reader.dates import ABSENT, year_column
from microsim.files.reader.findings import Findings
from microsim.files.reader.headers import Column
from microsim.files.reader.labels import SEX_LABELS, read_labels
from microsim.files.reader.spelling import key, map_cells, whole_number
from microsim.files.reader.table import Table
from microsim.support.groups import SEXES
from microsim.support.vocabulary import Integers

OPEN_ENDED = 999  # The last age of a group such as 100+.
SEX_WORDS = {"male": "male males men 男 男性", "female": "female females women 女 女性"}

AGE = Column("age", "x ages age_group agegrp 年龄 年龄组 年龄别 年龄段", last_resorts="agegrpstart row_column")
LOCATION = Column(
    "location",
    "country country_or_area region_subregion_country_or_area major_area_region_country_or_area 国家 地区 省份",
    last_resorts="region province",
)
SHARED_COLUMNS = (year_column(required=False), Column("sex", "gender 性别"), LOCATION, Column("variant", "方案"))

_BOTH_SEXES = "total all both both_sexes 合计 总计 小计 男女合计"
_ALL_AGES = {"total", "all", "allages", "合计", "总计", "小计"}
_PAST = {"estimate", "estimates"}  # The UN's name for the years that all its variants share.
_AGES = re.compile(r"(?:ages?_?)?(\d{1,3})(?:(?:[-–—~至]|to)(\d{1,3})|(\+|及?以上|andover|plus))?")


def aliases_for_sex(sex: str, words: str) -> str:
    """Join each word for the sex to each of `words`, in both orders: maleqx, qxmale, 男qx and so on."""
    return " ".join(f"{a}{b} {b}{a}" for a in SEX_WORDS[sex].split() for b in words.split())


def parse_ages(text: str) -> tuple[int, int]:
    """Return the first and last age of 60, 60岁, 60-64 or 100+, and (ABSENT, ABSENT) for other text."""
    compact = re.sub(r"[\s']|周?岁|years?", "", whole_number(text))
    found = _AGES.fullmatch("0" if compact in ("<1", "under1", "不满1") else compact)
    if not found or not int(found[1]) <= int(found[2] or found[1]) <= 130:
        return ABSENT, ABSENT
    return int(found[1]), OPEN_ENDED if found[3] else int(found[2] or found[1])


def read_ages(table: Table) -> tuple[Integers, Integers]:
    first, last = map_cells(parse_ages, table.cells("age")).T
    hint = "A spreadsheet may have turned 5-9 into a date."
    table.reject(first == ABSENT, "age", f"is not an age such as 60, 60-64 or 100+. {hint}")
    return first, last


def read_sexes(table: Table) -> Integers:
    """Return each row's position in SEXES, or len(SEXES) for a row of both sexes together."""
    table.require("sex")
    return read_labels(table, "sex", SEX_LABELS | {"both": _BOTH_SEXES})


def titled_sex(table: Table, sheet_name: str = "") -> int | None:
    """Return the sex that the title or the sheet's name mentions, or None unless there is exactly one."""
    words = re.findall(r"[a-z]+|男|女", f"{sheet_name.lower()} {table.title}")
    named = [code for code, sex in enumerate(SEXES) if set(SEX_WORDS[sex].split()).intersection(words)]
    return named[0] if len(named) == 1 and "both" not in words else None


def chosen_rows(table: Table) -> Table:
    """Keep the rows of one location and variant, and drop those that add up all ages or both sexes."""
    table = table.chosen("location", table.options.location).chosen("variant", table.options.variant, _PAST)
    sums = map_cells(lambda text: key(text) in _ALL_AGES, table.cells("age"))
    if "sex" in table:
        both = read_sexes(table) == len(SEXES)
        table.findings.raise_errors()
        if both.all():
            table = table.without("sex")
        else:
            sums |= both
    if sums.all():
        raise table.findings.refusal("every row is for all ages together; figures by age are needed.")
    if sums.any():
        table.findings.note(f"skipped {sums.sum():,} rows for all ages or both sexes together")
    return table.where(~sums)


def un_sheets(names: list[str], variant: str | None, findings: Findings) -> list[str]:
    """Choose a UN workbook's sheet of estimates and that of one variant. Skipping the others saves minutes."""
    if not _PAST.intersection(map(key, names)):
        return names
    return choose([name for name in names if key(name) != "notes"], "variant", variant, findings, _PAST)


def check_ages_follow(groups: pd.DataFrame, what: str, findings: Findings) -> None:
    """Record an error for each gap or overlap in `groups`, which has first, last and row and is sorted by age."""
    first, last, rows = (groups[name].to_numpy() for name in ("first", "last", "row"))
    breaks = np.flatnonzero(first[1:] != last[:-1] + 1)

    def cause(at: int) -> str:
        before = breaks[at]
        if first[before + 1] <= last[before]:
            return f"age {first[before + 1]} of {what} is also in row {rows[before]}."
        return f"age {last[before] + 1} of {what} is missing. Write a group of ages as 60-64."

    findings.add_errors(rows[breaks + 1], None, cause)


def without_subtotals(groups: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Drop subtotals, such as a row for ages 0-4 beside one for age 0. `groups` has year, sex, first and last."""
    is_sum = groups["last"] > groups.groupby(["year", "sex", "first"])["last"].transform("min")
    if is_sum.any():
        findings.note(f"skipped {groups['row'][is_sum].nunique():,} subtotals of ages")
    return groups[~is_sum].reset_index(drop=True)
