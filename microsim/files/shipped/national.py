"""The official yearly series that ship with the model, in persons, yuan and fractions."""

from functools import cache
from pathlib import Path

import pandas as pd

from microsim.files.reader.units import unit_factor
from microsim.support.paths import DATA_DIR


def official_table() -> pd.DataFrame:
    return shipped_series(DATA_DIR / "national_series.csv")


@cache
def shipped_series(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path)
    value = (table["value"] * table["unit"].map(unit_factor)).map(lambda number: float(f"{number:.12g}"))
    return table.assign(value=value).drop(columns="unit")


@cache
def official(series: str) -> pd.Series:
    """One series, indexed by year."""
    table = official_table()
    return table[table["series"] == series].set_index("year")["value"].sort_index()


def official_interest(fund: str) -> pd.Series:
    """Interest and investment income in a fund's final accounts. The public-sector fund has deposits only."""
    return official(f"mof_{fund}_interest").add(official(f"mof_{fund}_investment_income"), fill_value=0)


@cache
def last_official_year() -> int:
    """The last year with every figure that a projection starts from."""
    needed = (
        *("insured_workers", "retirees", "balance", "revenue", "gdp_nominal", "cpi_inflation"),
        *("wage_urban_nonprivate", "wage_urban_private"),
    )
    return min(int(official(series).index.max()) for series in needed)
