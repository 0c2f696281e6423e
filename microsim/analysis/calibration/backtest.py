"""Compare the model's simulated past with the official record."""

import numpy as np
import pandas as pd

from microsim.analysis.calibration.record import official_record
from microsim.files.shipped.national import official

ALIGNED = ("workers", "retirees", "enterprise_workers", "enterprise_retirees")
# Each of these is derived from a fitted series, so it is in sample in the same years as that series.
_DERIVED_FROM = {"average_pension": "expenditure", "implied_subsidy": "contributions"}


def backtest_table(simulated: pd.DataFrame, fitted_to: pd.DataFrame, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """Tabulate simulated against official figures. `use` says whether each was aligned, fitted or only a check."""
    table = simulated.rename_axis(index="year", columns="series").melt(value_name="simulated", ignore_index=False)
    record = official_record() if known is None else known
    table = table.reset_index().merge(record, how="left").rename(columns={"value": "official"})
    table["error"] = table["simulated"] / table["official"] - 1
    fitted = set(zip(fitted_to["series"], fitted_to["year"], strict=True))
    in_sample = [pair in fitted for pair in zip(table["series"].replace(_DERIVED_FROM), table["year"], strict=True)]
    use = np.where(table["series"].isin(ALIGNED), "aligned", np.where(in_sample, "fitted", "check"))
    table["use"] = pd.Series(use).where(table["official"].notna())
    return table.dropna(subset="simulated")[["year", "series", "official", "simulated", "error", "status", "use"]]


def subsidy_table(simulated: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the subsidy that the model's contributions imply, beside the published subsidy where there is one."""
    years = simulated.index
    table = pd.DataFrame({"implied": simulated["implied_subsidy"], "official": official("fiscal_subsidy")}, years)
    for name, whole in (("revenue", official("revenue")), ("gdp", official("gdp_nominal"))):
        for part in ("implied", "official"):
            table[f"{part}_share_of_{name}"] = table[part] / whole.reindex(years)
    return table.rename_axis("year").reset_index()


def error_summary(table: pd.DataFrame, series: str, first_year: int, last_year: int) -> tuple[float, float, int] | None:
    """Return the mean absolute error, the worst error and its year, or None if those years have no official figure."""
    errors = table[table["series"] == series].set_index("year")["error"].loc[first_year:last_year].dropna()
    return (errors.abs().mean(), errors[errors.abs().idxmax()], int(errors.abs().idxmax())) if len(errors) else None
