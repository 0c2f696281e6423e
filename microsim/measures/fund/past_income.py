"""Estimate the fund's past income other than contributions, and each fund's part of it.

The Ministry of Finance's accounts cover only some years. The years between are estimates: amounts are interpolated as
shares of GDP, and the public sector's part as a share of the whole.

Other income is revenue less contributions, subsidy and interest. Before 2003, the subsidy is revenue less simulated
contributions and interest. The public sector has neither until 2014. Revenue of 2020 leaves out 50 billion yuan from
the National Social Security Fund. The accounts of 2019 and 2024 come from the next year's printed ratio, and the
subsidy of 2024 is that of all basic schemes less the residents'.
"""

from functools import cache

import numpy as np
import pandas as pd

from microsim.files.shipped.national import last_official_year, official, official_interest
from microsim.scenario.dated import by_year
from microsim.scenario.loading import baseline
from microsim.support.timeline import FIRST_YEAR, YEARS, parse_month


def interest_on_official_reserve() -> pd.Series:
    return pd.Series(by_year(baseline().economy.fund_return), YEARS) * official("balance").rename(lambda year: year + 1)


@cache
def past_income() -> pd.DataFrame:
    """Return a row for each year. `subsidy` is NaN until first published, and the `public_` columns are shares."""
    years, gdp = pd.RangeIndex(FIRST_YEAR, last_official_year() + 1), official("gdp_nominal")

    def between(known: pd.Series, before: float) -> pd.Series:
        known = known.dropna()
        return pd.Series(np.interp(years, known.index, known, left=before), years)

    def public_part(public: pd.Series, whole: pd.Series) -> pd.Series:
        """The public sector's pilots are taken to have had no such income before the merger."""
        merger_year = parse_month(baseline().law.public_merger) // 12
        return between(pd.concat([pd.Series({merger_year: 0.0}), public / whole]), 0)

    def other(fund: str) -> pd.Series:
        parts = (official(f"mof_{fund}_contributions"), official(f"mof_{fund}_subsidy"), official_interest(fund))
        return official(f"mof_{fund}_revenue") - sum(parts)

    subsidy = official("fiscal_subsidy")
    unnamed = official("revenue") - official("contributions") - subsidy - interest_on_official_reserve()
    by_fund = other("enterprise") + other("public")
    enterprise_reserve = official("mof_enterprise_balance")
    reserve = (enterprise_reserve + official("mof_public_balance")).combine_first(official("balance"))
    return pd.DataFrame(
        {
            "subsidy": subsidy.combine_first(between(subsidy / gdp, np.nan) * gdp),
            "other_income": between(by_fund.combine_first(unnamed).clip(lower=0) / gdp, 0) * gdp,
            "public_subsidy": public_part(official("mof_public_subsidy"), subsidy),
            "public_other_income": public_part(other("public"), by_fund),
            "public_reserve": between(1 - enterprise_reserve / reserve, np.nan).bfill(),
        }
    ).loc[years]


def contributions_and_subsidy() -> pd.Series:
    """Return official revenue less interest and other income."""
    return official("revenue") - interest_on_official_reserve() - past_income()["other_income"]


def implied_subsidy(contributions: pd.Series) -> pd.Series:
    return contributions_and_subsidy().reindex(contributions.index) - contributions
