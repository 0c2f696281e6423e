"""Compare the provinces' simulated past with their published record."""

import numpy as np
import pandas as pd

from microsim.analysis.provinces.pooling import NATIONAL_POOLING_FROM
from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import MERGER_YEARS, net_receipts
from microsim.files.shipped.provinces import published
from microsim.measures.fund.indicators import cash_income

FIRST_SCORED_YEAR, LAST_FITTED_YEAR = 2005, MERGER_YEARS[-1]
_WIDE_GAP_YUAN = 1e10
_TRANSFERS_KNOWN = [2019, 2022, 2023, 2024]  # in other years the balances hold other adjustments too


def revenue(yearly: pd.DataFrame) -> pd.Series:
    return cash_income(yearly) + yearly["interest"]


def _published() -> dict[str, pd.DataFrame]:
    tables = {name: published(name) for name in ("retirees", "expenditure", "revenue")}
    return {"workers": published("insured_workers"), **tables}


def province_record(province: str) -> pd.DataFrame:
    """Return a province's published figures, in the layout of the national record."""
    table = pd.DataFrame({name: table[province] for name, table in _published().items()}).reset_index()
    return table.melt("year", var_name="series").dropna().assign(status="checked")


def backtest_table(yearly: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Return the columns province, year, series, official and simulated, for every published figure."""
    known = {**_published(), "transfer": net_receipts().loc[_TRANSFERS_KNOWN]}
    figures = pd.concat({name: table.unstack() for name, table in known.items()}, names=["series", "province", "year"])
    past = yearly.assign(revenue=revenue(yearly))[yearly["year"] <= base_year]
    table = past.melt(["province", "year"], list(known), "series", "simulated")
    table = table.merge(figures.rename("official").reset_index())
    return table[["province", "year", "series", "official", "simulated"]]


def naive_spending() -> pd.DataFrame:
    """Predict spending after 2019 by holding each province's spending per retiree at its ratio to the nation's."""
    usual = published("retirees").mul(official("expenditure") / official("retirees"), axis="index").dropna()
    return (usual * (published("expenditure") / usual).loc[LAST_FITTED_YEAR]).loc[LAST_FITTED_YEAR + 1 :]


def spending_errors(backtest: pd.DataFrame) -> pd.DataFrame:
    """Return mean absolute errors by province. `merger` (the error of the 2015-19 sum) and the bias keep their sign."""
    rows = backtest[(backtest["series"] == "expenditure") & (backtest["year"] >= FIRST_SCORED_YEAR)]
    known, model = (rows.pivot(index="year", columns="province", values=name) for name in ("official", "simulated"))
    errors, merger = model / known - 1, slice(MERGER_YEARS[0], MERGER_YEARS[-1])
    later = errors.loc[LAST_FITTED_YEAR + 1 :]
    table = {
        "all_years": errors.abs().mean(),
        "before_merger": errors.loc[: MERGER_YEARS[0] - 1].abs().mean(),
        "merger": model.loc[merger].sum() / known.loc[merger].sum() - 1,
        "predicted": later.abs().mean(),
        "predicted_bias": later.mean(),
        "naive": (naive_spending() / known - 1).loc[later.index].abs().mean(),
    }
    return pd.DataFrame(table).loc[rows["province"].unique()].rename_axis("province").reset_index()


def revenue_errors(backtest: pd.DataFrame) -> pd.Series:
    """Return each province's relative error in revenue in the last published year."""
    last = backtest[backtest["series"] == "revenue"].groupby("province").last()
    return last["simulated"] / last["official"] - 1


def on_the_wrong_side(backtest: pd.DataFrame) -> list[str]:
    """List the provinces that paid under national pooling but receive in the model, or the reverse, by a wide gap."""
    rows = backtest[(backtest["series"] == "transfer") & (backtest["year"] >= NATIONAL_POOLING_FROM)]
    known, model = (rows.groupby("province", sort=False)[name].mean() for name in ("official", "simulated"))
    return list(known.index[(known * model < 0) & ((known - model).abs() > _WIDE_GAP_YUAN)])


def transfer_scores(backtest: pd.DataFrame) -> pd.DataFrame:
    """Score each year's transfers: the totals, their correlation and error, and the share with the right sign."""

    def scored(rows: pd.DataFrame) -> dict[str, float]:
        known, model = rows["official"], rows["simulated"]
        return {
            "official": known.clip(lower=0).sum(),
            "simulated": model.clip(lower=0).sum(),
            "correlation": known.corr(model),
            "right_side": known.abs()[np.sign(known) == np.sign(model)].sum() / known.abs().sum(),
            "error": (model - known).abs().sum() / known.abs().sum(),
        }

    by_year = backtest[backtest["series"] == "transfer"].groupby("year")
    return pd.DataFrame([{"year": year, **scored(rows)} for year, rows in by_year])
