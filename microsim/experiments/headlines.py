"""A run's headline figures as one row of a table."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

WITHOUT_SUBSIDY = "_without_subsidy"
_YEARS = ("first_deficit_year", "depletion_year")
_FIGURES = (*_YEARS, "actuarial_balance")


def headline_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    cases = {"": summary, WITHOUT_SUBSIDY: summary["without_subsidy"]}
    figures = {name + suffix: case[name] for suffix, case in cases.items() for name in _FIGURES}
    return figures | {name: summary[name] for name in ("valuation_years", "payroll_value")}


def headline_table(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Years stay whole numbers beside the blanks of what never happens."""
    kinds = {name: "Int64" if name in _YEARS else "float64" for name in _FIGURES}
    return pd.DataFrame(list(rows)).astype(kinds | {name + WITHOUT_SUBSIDY: kind for name, kind in kinds.items()})
