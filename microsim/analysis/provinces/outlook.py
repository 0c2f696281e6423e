"""Tabulate the provinces' runs: year by year, and as a ranking with one row for each province."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from microsim.analysis.provinces.pooling import transfers
from microsim.analysis.provinces.runs import ProvinceRun
from microsim.measures.fund.indicators import first_year, reserve_path
from microsim.scenario.schema import Scenario

YEARLY = ("workers", "retirees", "contributions", "subsidy", "expenditure", "transfer", "reserve")
_ALSO_YEARLY = ("other_income", "interest", "reserve_alone", "population", "gdp", "price_level")
_ADDED_UP = ("workers", "retirees", "contributions", "expenditure", "reserve")
NEAR_YEARS = 10


def yearly_table(scenario: Scenario, runs: Mapping[str, ProvinceRun]) -> pd.DataFrame:
    """Tabulate each province by year. `reserve` and `interest` count projected transfers; `reserve_alone` does not."""

    def column(name: str) -> pd.DataFrame:
        return pd.DataFrame({province: run.fund[name] for province, run in runs.items()})

    moved, returns = transfers(scenario, column), column("fund_return").iloc[:, 0].to_numpy()
    ahead = moved.mul(moved.index > scenario.run.base_year, axis="index")
    gained = pd.DataFrame(reserve_path(0, ahead.to_numpy().T, returns).T, moved.index, moved.columns)
    pooled = {
        "transfer": moved,
        "reserve": column("reserve") + gained,
        "interest": column("interest") + gained.shift(fill_value=0).mul(returns, axis="index"),
        "reserve_alone": column("reserve"),
    }
    long = {name: (pooled[name] if name in pooled else column(name)).unstack() for name in YEARLY + _ALSO_YEARLY}
    return pd.DataFrame(long).rename_axis(["province", "year"]).reset_index()


def ranking(scenario: Scenario, runs: Mapping[str, ProvinceRun], yearly: pd.DataFrame) -> pd.DataFrame:
    """Rank the provinces by the year in which each would run out without transfers, earliest first."""
    base_year, rows = scenario.run.base_year, []
    for province, years in yearly[yearly["year"] > base_year].groupby("province", sort=False):
        run, near = runs[str(province)], years.head(NEAR_YEARS)
        rows.append(
            {
                "province": province,
                "retirees_per_worker": run.fund["retirees"][base_year] / run.fund["workers"][base_year],
                "first_deficit_year_alone": run.summary["first_deficit_year"],
                "depletion_year_alone": run.summary["depletion_year"],
                "depletion_year": first_year(years["year"].to_numpy(), years["reserve"].to_numpy() < 0),
                "actuarial_balance_alone": run.summary["actuarial_balance"],
                "yearly_transfer": (near["transfer"] / near["price_level"]).mean(),
                "total_transfer": (years["transfer"] / years["price_level"]).sum(),
                "depletion_year_alone_without_subsidy": run.summary["without_subsidy"]["depletion_year"],
                **{f"depletion_year_alone_by_{rule}": year for rule, year in run.depletion_by_rule.items()},
            }
        )
    table = pd.DataFrame(rows)
    table = table.astype({name: "Int64" for name in table if "_year" in name})
    return table.sort_values(["depletion_year_alone", "actuarial_balance_alone"], ignore_index=True)


def beside_current_law(ranked: pd.DataFrame, current: pd.DataFrame) -> pd.DataFrame:
    figures = ["depletion_year_alone", "depletion_year", "actuarial_balance_alone", "yearly_transfer", "total_transfer"]
    return ranked.merge(current[["province", *figures]], on="province", suffixes=("", "_current_law"))


def against_the_nation(yearly: pd.DataFrame, nation: ProvinceRun) -> pd.DataFrame:
    """Compare the provinces' sum with the national run, in the columns year, series, provinces and nation."""
    sums = yearly.groupby("year")[list(_ADDED_UP)].sum()
    table = pd.DataFrame({"provinces": sums.unstack(), "nation": nation.fund[list(_ADDED_UP)].unstack()})
    return table.rename_axis(["series", "year"]).reset_index()[["year", "series", "provinces", "nation"]]


def largest_gap(added_up: pd.DataFrame, first: int, last: int) -> float:
    """Return the largest relative gap between the provinces' sum and the national run, in headcounts and spending."""
    rows = added_up[added_up["year"].between(first, last)]
    rows = rows[rows["series"].isin(["workers", "retirees", "expenditure"])]
    return float(np.abs(rows["provinces"] / rows["nation"] - 1).max())
