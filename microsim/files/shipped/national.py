"""Load the official national series, in persons, yuan and fractions."""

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
    """Return one series, indexed by year."""
    table = official_table()
    return table[table["series"] == series].set_index("year")["value"].sort_index()


def official_interest(fund: str) -> pd.Series:
    """Return interest plus investment income from a fund's final accounts. The public fund has only interest."""
    return official(f"mof_{fund}_interest").add(official(f"mof_{fund}_investment_income"), fill_value=0)


@cache
def last_official_year() -> int:
    """Return the last year that has every figure from which a projection starts."""
    needed = (
        *("insured_workers", "retirees", "balance", "revenue", "gdp_nominal", "cpi_inflation"),
        *("wage_urban_nonprivate", "wage_urban_private"),
    )
    return min(int(official(series).index.max()) for series in needed)
