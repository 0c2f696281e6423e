"""Parse and evaluate values that change over time. Each holds from its date ("2019" or "2019-05") until the next."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from microsim.support.timeline import FIRST_YEAR, LAST_YEAR, YEARS, format_month, parse_month
from microsim.support.vocabulary import Floats

Dated = dict[str, float | str]
RULE = "rule"


@dataclass(frozen=True)
class Range:
    """A key accepts numbers in this range. With `rule`, it also accepts "rule": the model works the value out."""

    low: float
    high: float
    rule: bool = False

    def checked(self, value: Any) -> float | str:
        if self.rule and value == RULE:
            return RULE
        if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
            hint = " Rates are fractions: write 16% as 0.16." if "%" in str(value) else ""
            raise ValueError(f"{value!r} is not a number" + (' or "rule"' if self.rule else "") + f".{hint}")
        if not self.low <= value <= self.high:
            is_percent = self.high <= 1.5 and abs(value) >= 1 and self.low <= value / 100 <= self.high
            hint = f" Rates are fractions: did you mean {value / 100:g}?" if is_percent else ""
            raise ValueError(f"{value} is not between {self.low:,.10g} and {self.high:,.10g}.{hint}")
        return value


def parse_dated(given: Any, allowed: Range, bare_from_year: int) -> Dated:
    """Return a bare value, or a table of dates and ramps ("2026-2035" = [first, last]), as steps in date order."""
    table = given if isinstance(given, dict) else {bare_from_year: given}
    if not table:
        raise ValueError("the table of years is empty.")
    by_month: dict[int, float | str] = {}
    for date, value in table.items():
        for month, number in _entries(str(date), value, allowed):
            if month in by_month:
                raise ValueError(f"{_date_key(month)} is given twice.")
            by_month[month] = number if isinstance(number, str) else float(number)
    return {_date_key(month): by_month[month] for month in sorted(by_month)}


def _entries(date: str, value: Any, allowed: Range) -> list[tuple[int, float | str]]:
    ramp = re.fullmatch(r"(\d{4})-(\d{4})", date)
    if not ramp:
        return [(_first_month(date), allowed.checked(value))]
    years = range(_first_month(ramp[1]) // 12, _first_month(ramp[2]) // 12 + 1)
    if len(years) < 2 or not isinstance(value, list) or len(value) != 2 or RULE in value:
        raise ValueError(f'"{date}" needs an earlier and a later year and two numbers: "2026-2035" = [0.04, 0.03].')
    first, last = (float(allowed.checked(end)) for end in value)
    steps = np.linspace(first, last, len(years))
    return [(year * 12, round(step, 12)) for year, step in zip(years, steps, strict=True)]


@lru_cache(maxsize=4096)
def _first_month(date: str) -> int:
    if not re.fullmatch(r"\d{4}(-\d\d)?", date) or not FIRST_YEAR < int(date[:4]) <= LAST_YEAR:
        raise ValueError(f"'{date}' is not a year, or a month such as 2019-05, from {FIRST_YEAR + 1} to {LAST_YEAR}.")
    return parse_month(date if "-" in date else f"{date}-01")


def _date_key(month: int) -> str:
    return format_month(month).removesuffix("-01")


def replaced_from_first_date(earlier: Dated, later: Dated) -> Dated:
    """Return `earlier` up to the first date of `later`, and `later` from then on. Dates sort correctly as text."""
    start = next(iter(later))
    merged = {date: value for date, value in earlier.items() if date < start} | later
    for (_, before), (date, value) in pairwise(merged.items()):
        if "-" in date and (before == RULE) != (value == RULE):
            raise ValueError(f'{date}: a change to or from "rule" must fall in January. Give a year.')
    return merged


def after_year(dated: Dated, year: int) -> Dated:
    """Return the values that are in force from January of the next year on."""
    start = str(year + 1)
    in_force = [value for date, value in dated.items() if date <= start][-1]
    return {start: in_force} | {date: value for date, value in dated.items() if date > start}


def by_year(dated: Dated) -> Floats:
    """Return the mean over the months of each year in `timeline.YEARS`, or NaN where the value is "rule"."""
    return _by_year(tuple(dated.items())).copy()


def by_year_or_rule(dated: Dated, rule: Floats | float) -> Floats:
    given = by_year(dated)
    return np.where(np.isnan(given), rule, given)


@lru_cache(maxsize=256)
def _by_year(entries: tuple[tuple[str, float | str], ...]) -> Floats:
    starts = [_first_month(date) for date, _ in entries]
    values = np.array([np.nan if value == RULE else value for _, value in entries], dtype=float)
    months = YEARS[:, None] * 12 + np.arange(12)
    monthly = values[np.maximum(np.searchsorted(starts, months, side="right") - 1, 0)]
    # A value that holds all year is taken as it is, because the mean of twelve copies could be rounded.
    return np.where((monthly == monthly[:, :1]).all(axis=1), monthly[:, 0], monthly.mean(axis=1))
