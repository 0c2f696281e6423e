"""The provinces' record for every year of the nation's. Whatever is not published is derived here, as an estimate.

- Years before 2001 keep the first share of the nation, and 2025 follows the last two years' trend. Reserves before 2017
  come from revenue less spending.
- The public sector's staff follow population, and its pensioners the mean of population and retirees. A province
  enrolled them in the years of 2015-19 in which its retirees jumped.
- The non-private wage gives the path, and the all-calibre wage of 2024 the level.
"""

from functools import cache

import numpy as np
import pandas as pd

from microsim.files.shipped.national import last_official_year, official
from microsim.files.shipped.provinces import published
from microsim.support.timeline import FIRST_YEAR

MERGER_YEARS = range(2015, 2020)  # The provinces enrolled their public sectors in these years, with back-payments.
_YEARS_AROUND_MERGER = slice(2012, 2021)
_DRIFT_YEARS = 2
_TOTAL_OF = {"enterprise_workers": "insured_workers", "enterprise_retirees": "retirees"}


def official_in(province: str, series: str) -> pd.Series:
    """As `official`, which it is for no province."""
    return record(series)[province].dropna() if province else official(series)


@cache
def record(series: str) -> pd.DataFrame:
    """By year and province."""
    if series in _TOTAL_OF:
        return (record(_TOTAL_OF[series]) - public_heads(_TOTAL_OF[series])).dropna()
    return _balances() if series == "balance" else _extended(published(series), official(series))


def shares(table: pd.DataFrame) -> pd.DataFrame:
    return table.div(table.sum(axis="columns"), axis="index")


def _years() -> pd.RangeIndex:
    return pd.RangeIndex(FIRST_YEAR, last_official_year() + 1)


def _filled(table: pd.DataFrame) -> pd.DataFrame:
    """In a line between known years, and held outside them."""
    return table.reindex(_years()).interpolate(limit_direction="both")


def _extended(known: pd.DataFrame, nation: pd.Series) -> pd.DataFrame:
    """Earlier years have the first shares of the nation. In later ones the shares move on as they lately have."""
    own = known.div(nation, axis="index").dropna(how="all")
    last = own.index[-1]
    drift = (own.loc[last] - own.loc[last - _DRIFT_YEARS]) / _DRIFT_YEARS
    estimates = _filled(own) + np.outer(np.maximum(_years() - last, 0), drift)
    return known.reindex(_years()).fillna(estimates.mul(nation.reindex(_years()), axis="index"))


def net_receipts() -> pd.DataFrame:
    """Balances include transfers between provinces, and revenue and expenditure do not."""
    return (published("balance").diff() - published("revenue") + published("expenditure")).dropna()


def _balances() -> pd.DataFrame:
    """Back from the first published year by revenue and expenditure; on from the last with its transfers too."""
    known, surplus = published("balance"), record("revenue") - record("expenditure")
    first, last = known.index[[0, -1]]
    earlier = known.loc[first] - (surplus.cumsum().loc[first] - surplus.cumsum().loc[: first - 1])
    later = known.loc[last] + (surplus.loc[last + 1 :] + net_receipts().loc[last]).cumsum()
    return pd.concat([earlier, known, later]).loc[_years()]


@cache
def public_heads(series: str) -> pd.DataFrame:
    """The nation's public-sector workers or retirees, shared out. NaN for years with no national figure.

    A province enrolled them in the years in which its retirees rose by more than usual. The rest were in pilots.
    """
    part = next(name for name, whole in _TOTAL_OF.items() if whole == series)
    nation, last = official(series) - official(part), MERGER_YEARS[-1]
    rises = record("retirees").diff()
    enrolled = (rises - rises.loc[_YEARS_AROUND_MERGER].median()).loc[MERGER_YEARS].clip(lower=0).cumsum()
    enrolled /= (official("retirees") - official("enterprise_retirees"))[last]
    residents = shares(published("population_census")).iloc[0]
    of_retirees = (residents + shares(record("retirees")).loc[last]) / 2
    still_to_enrol = enrolled.loc[last] - enrolled.reindex(_years()).ffill().fillna(0)
    progress = 1 - still_to_enrol / np.maximum(of_retirees, enrolled.loc[last])
    final = np.maximum(of_retirees if series == "retirees" else residents, enrolled.loc[last])
    return shares(progress * final).mul(nation.reindex(_years()), axis="index")


@cache
def relative_wages() -> pd.DataFrame:
    """Over the nation's. The level is that of the published all-calibre wage, and the path that of non-private pay."""
    early = published("wage_staff_on_post").div(official("wage_staff_and_workers"), axis="index").loc[:2005]
    late = published("wage_urban_nonprivate").div(official("wage_urban_nonprivate"), axis="index").loc[2006:]
    path = _filled(pd.concat([early, late]))
    nation = official("wage_all_calibre_weighted")
    year = nation.index[-1]
    # The all-calibre wage is filed under the year in which it is used, one year after it was earned.
    return path / path.loc[year] * 12 * published("all_calibre_wage").loc[year + 1] / nation[year]
