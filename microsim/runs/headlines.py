"""Put a run's headline figures into one row of a table."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from microsim.support.groups import FUNDS

WITHOUT_SUBSIDY = "_without_subsidy"
EVENT_YEARS = ("first_deficit_year", "depletion_year")
FIGURES = (*EVENT_YEARS, "actuarial_balance")
_SUFFIXES = ("", WITHOUT_SUBSIDY, *(f"_{fund}" for fund in FUNDS))  # a fund's figures include its own subsidy


def fund_cases(summary: Mapping[str, Any], fund: str = "") -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    """Return the figures with and without the subsidy, for one fund or by default for both together."""
    return (summary[fund], summary[fund + WITHOUT_SUBSIDY]) if fund else (summary, summary["without_subsidy"])


def headline_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    cases = zip(_SUFFIXES, (*fund_cases(summary), *(summary[fund] for fund in FUNDS)), strict=True)
    figures = {name + suffix: case[name] for suffix, case in cases for name in FIGURES}
    return figures | {name: summary[name] for name in ("valuation_years", "payroll_value")}


def headline_table(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Return the rows as a table, in which years stay integers even where an event that never happens is blank."""
    kinds = {name + suffix: "Int64" if name in EVENT_YEARS else "float64" for suffix in _SUFFIXES for name in FIGURES}
    return pd.DataFrame(list(rows)).astype(kinds)
