"""Complete the provinces' series for every year of the national ones, by estimating what is not published.

- Years before 2001 keep each province's first known share of the nation, and 2025 follows the last two years' trend.
- Public-sector staff are shared out by population, and pensioners by the mean of the shares of population and retirees.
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
    """Return the province's official series, or the national one if no province is given."""
    return record(series)[province].dropna() if province else official(series)


@cache
def record(series: str) -> pd.DataFrame:
    """Return a series by year and province, with estimates for the unpublished years."""
    if series in _TOTAL_OF:
        return (record(_TOTAL_OF[series]) - public_heads(_TOTAL_OF[series])).dropna()
    return _balances() if series == "balance" else _extended(published(series), official(series))


def shares(table: pd.DataFrame) -> pd.DataFrame:
    return table.div(table.sum(axis="columns"), axis="index")


def _years() -> pd.RangeIndex:
    return pd.RangeIndex(FIRST_YEAR, last_official_year() + 1)


def _filled(table: pd.DataFrame) -> pd.DataFrame:
    """Interpolate linearly between known years, and hold the first and last values outside them."""
    return table.reindex(_years()).interpolate(limit_direction="both")


def _extended(known: pd.DataFrame, nation: pd.Series) -> pd.DataFrame:
    """Fill in missing years from shares of the nation: the first share before, and the recent trend after."""
    own = known.div(nation, axis="index").dropna(how="all")
    last = own.index[-1]
    drift = (own.loc[last] - own.loc[last - _DRIFT_YEARS]) / _DRIFT_YEARS
    estimates = _filled(own) + np.outer(np.maximum(_years() - last, 0), drift)
    return known.reindex(_years()).fillna(estimates.mul(nation.reindex(_years()), axis="index"))


def net_receipts() -> pd.DataFrame:
    """Return each province's net transfers from others, which balances include but revenue and spending omit."""
    return (published("balance").diff() - published("revenue") + published("expenditure")).dropna()


def _balances() -> pd.DataFrame:
    """Extend the published balances back before 2017 by the surplus, and forward by the surplus plus transfers."""
    known, surplus = published("balance"), record("revenue") - record("expenditure")
    first, last = known.index[[0, -1]]
    earlier = known.loc[first] - (surplus.cumsum().loc[first] - surplus.cumsum().loc[: first - 1])
    later = known.loc[last] + (surplus.loc[last + 1 :] + net_receipts().loc[last]).cumsum()
    return pd.concat([earlier, known, later]).loc[_years()]


@cache
def public_heads(series: str) -> pd.DataFrame:
    """Share out the nation's public-sector workers or retirees. Years with no national figure are NaN.

    A province is taken to have enrolled them in the years of 2015-19 in which its retirees rose by more than usual.
    Those whom such rises don't explain are taken to have been in pilot schemes already.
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
    """Return wages relative to the nation's: 2024's all-calibre wage sets the level, non-private pay the path."""
    early = published("wage_staff_on_post").div(official("wage_staff_and_workers"), axis="index").loc[:2005]
    late = published("wage_urban_nonprivate").div(official("wage_urban_nonprivate"), axis="index").loc[2006:]
    path = _filled(pd.concat([early, late]))
    nation = official("wage_all_calibre_weighted")
    year = nation.index[-1]
    # The all-calibre wage is filed under the year in which it is used, one year after it was earned.
    return path / path.loc[year] * 12 * published("all_calibre_wage").loc[year + 1] / nation[year]
