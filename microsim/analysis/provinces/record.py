"""The provinces' simulated past beside their record."""

import numpy as np
import pandas as pd

from microsim.analysis.provinces.pooling import NATIONAL_POOLING_FROM
from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import MERGER_YEARS, net_receipts
from microsim.files.shipped.provinces import published

FIRST_SCORED_YEAR, LAST_FITTED_YEAR = 2005, MERGER_YEARS[-1]
_TELLING_YUAN = 1e10
_TRANSFERS_KNOWN = [2019, 2022, 2023, 2024]  # in other years the balances hold other adjustments too


def revenue(yearly: pd.DataFrame) -> pd.Series:
    return yearly["contributions"] + yearly["subsidy"] + yearly["other_income"] + yearly["interest"]


def _published() -> dict[str, pd.DataFrame]:
    return {"workers": published("insured_workers")} | {
        name: published(name) for name in ("retirees", "expenditure", "revenue")
    }


def province_record(province: str) -> pd.DataFrame:
    """Laid out like the nation's record."""
    table = pd.DataFrame({name: table[province] for name, table in _published().items()}).reset_index()
    return table.melt("year", var_name="series").dropna().assign(status="checked")


def backtest_table(yearly: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Columns province, year, series, official and simulated, wherever a figure is published."""
    known = {**_published(), "transfer": net_receipts().loc[_TRANSFERS_KNOWN]}
    figures = pd.concat({name: table.unstack() for name, table in known.items()}, names=["series", "province", "year"])
    past = yearly.assign(revenue=revenue(yearly))[yearly["year"] <= base_year]
    table = past.melt(["province", "year"], list(known), "series", "simulated").merge(
        figures.rename("official").reset_index()
    )
    return table[["province", "year", "series", "official", "simulated"]]


def naive_spending() -> pd.DataFrame:
    """After the fitted years, had each province's spending for a retiree kept its ratio to the nation's."""
    usual = published("retirees").mul(official("expenditure") / official("retirees"), axis="index").dropna()
    return (usual * (published("expenditure") / usual).loc[LAST_FITTED_YEAR]).loc[LAST_FITTED_YEAR + 1 :]


def spending_errors(backtest: pd.DataFrame) -> pd.DataFrame:
    """By province. Each is a mean absolute error, but for `merger`, which is that of the years' sum, and the `bias`."""
    rows = backtest[(backtest["series"] == "expenditure") & (backtest["year"] >= FIRST_SCORED_YEAR)]
    known, own = (rows.pivot(index="year", columns="province", values=name) for name in ("official", "simulated"))
    errors, merger = own / known - 1, slice(MERGER_YEARS[0], MERGER_YEARS[-1])
    later = errors.loc[LAST_FITTED_YEAR + 1 :]
    table = {
        "all_years": errors.abs().mean(),
        "before_merger": errors.loc[: MERGER_YEARS[0] - 1].abs().mean(),
        "merger": own.loc[merger].sum() / known.loc[merger].sum() - 1,
        "predicted": later.abs().mean(),
        "predicted_bias": later.mean(),
        "naive": (naive_spending() / known - 1).loc[later.index].abs().mean(),
    }
    return pd.DataFrame(table).loc[rows["province"].unique()].rename_axis("province").reset_index()


def revenue_errors(backtest: pd.DataFrame) -> pd.Series:
    """By province, in the last year."""
    last = backtest[backtest["series"] == "revenue"].groupby("province").last()
    return last["simulated"] / last["official"] - 1


def on_the_wrong_side(backtest: pd.DataFrame) -> list[str]:
    """Those that paid under national pooling and receive in the model, or the reverse, by a sum that matters."""
    rows = backtest[(backtest["series"] == "transfer") & (backtest["year"] >= NATIONAL_POOLING_FROM)]
    known, own = (rows.groupby("province", sort=False)[name].mean() for name in ("official", "simulated"))
    return list(known.index[(known * own < 0) & ((known - own).abs() > _TELLING_YUAN)])


def transfer_scores(backtest: pd.DataFrame) -> pd.DataFrame:
    """By year: the sums moved, how well the provinces' amounts agree, and the share of the money on the right side."""

    def scored(rows: pd.DataFrame) -> dict[str, float]:
        known, own = rows["official"], rows["simulated"]
        return {
            "official": known.clip(lower=0).sum(),
            "simulated": own.clip(lower=0).sum(),
            "correlation": known.corr(own),
            "right_side": known.abs()[np.sign(known) == np.sign(own)].sum() / known.abs().sum(),
            "error": (own - known).abs().sum() / known.abs().sum(),
        }

    by_year = backtest[backtest["series"] == "transfer"].groupby("year")
    return pd.DataFrame([{"year": year, **scored(rows)} for year, rows in by_year])
