"""Derive the past values of scenario keys from the official series.

The fund's return is the one-year deposit rate until 2016, and then investment income over the opening reserve; 2017 and
2021-23 are assumed. Pension rises of 2005-15 are the announced 10%, though the mean pension rose about 12% a year, and
no rise is recorded before 2005. Fitted keys fill both gaps.
"""

from typing import Any

import numpy as np
import pandas as pd

from microsim.files.shipped.national import last_official_year, official, official_interest
from microsim.support.timeline import FIRST_YEAR

# From May 2019 the contribution limits follow the wage that includes private firms (国办发〔2019〕13号).
_ALL_CALIBRE_YEAR, ALL_CALIBRE_MONTH = 2019, "2019-05"


def average_wage() -> pd.Series:
    """Estimate the all-calibre yearly wage, which includes private firms. No national series is published.

    The estimate mixes the non-private and private wage in the proportion that gives the weighted provincial figure.
    Before private wages were surveyed, its ratio to the staff wage is interpolated linearly from 1 in 1997.
    """
    staff, non_private, private = (
        official(f"wage_{name}") for name in ("staff_and_workers", "urban_nonprivate", "urban_private")
    )
    weights = ((official("wage_all_calibre_weighted") - private) / (non_private - private)).dropna()
    weight = np.interp(private.index, weights.index, weights)
    mixed = (private + weight * (non_private.reindex(private.index) - private)).dropna()
    first = mixed.index[0]
    earlier = staff.loc[FIRST_YEAR - 1 : first - 1]
    ratio = np.interp(earlier.index, [FIRST_YEAR + 1, first], [1, mixed[first] / staff[first]])
    return pd.concat([earlier * ratio, mixed]).loc[: last_official_year()]


def official_history() -> dict[str, Any]:
    """Return the official figures as the tables of a scenario file."""
    wage = average_wage()
    last_years_wage = wage.rename(lambda year: year + 1)
    staff_wage = official("wage_staff_and_workers").rename(lambda year: year + 1).loc[:_ALL_CALIBRE_YEAR]
    # The pension base was the staff wage until 2018. It grows at a constant rate between the years that are known.
    known_base = pd.concat([staff_wage.loc[: _ALL_CALIBRE_YEAR - 1], 12 * official("pension_base_weighted")])
    pension_base = np.exp(np.log(known_base.loc[FIRST_YEAR:]).reindex(wage.index).interpolate(limit_area="inside"))
    # Until the rate became national, provinces mostly credited the one-year deposit rate.
    deposit_rate = official("deposit_rate_1y_year_end").rename(lambda year: year + 1)
    opening_reserve = official("balance").rename(lambda year: year + 1)
    earned = (official_interest("enterprise") + official_interest("public")) / opening_reserve
    return {
        "run": {"base_year": last_official_year()},
        "economy": {
            "wage_year": FIRST_YEAR,
            "wage_yuan": float(wage[FIRST_YEAR]),
            "wage_growth": _dated(wage.pct_change()),
            "inflation": _dated(official("cpi_inflation")),
            "fund_return": _dated(earned.combine_first(deposit_rate)),
        },
        "law": {
            "contribution_wage_ratio": _dated(staff_wage / last_years_wage) | {ALL_CALIBRE_MONTH: 1.0},
            "pension_base_ratio": _dated(pension_base / last_years_wage),
            "notional_rate": _dated(official("notional_rate").combine_first(deposit_rate)),
            "indexation": _dated(official("pension_adjustment")),
        },
    }


def _dated(series: pd.Series) -> dict[str, float]:
    return {str(year): round(value, 8) for year, value in series.dropna().items() if year > FIRST_YEAR}
