"""Compute transfers between the provinces' enterprise funds. Tables are [year, province], and receipts are positive."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from microsim.files.shipped.province_record import shares
from microsim.measures.fund.indicators import cash_income
from microsim.scenario.dated import by_year
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import INCOMES

NATIONAL_POOLING_FROM = 2022
_LEVIED_SHARE_OF_WAGE = 0.9  # 国发〔2018〕18号

Column = Callable[[str], pd.DataFrame]  # returns the named column of fund.csv for every province


def central_adjustment(
    rate: pd.Series, wage: pd.DataFrame, workers: pd.DataFrame, retirees: pd.DataFrame
) -> pd.DataFrame:
    """Levy each province on its wage times its workers, and share the pool out equally per retiree."""
    paid = (_LEVIED_SHARE_OF_WAGE * wage * workers).mul(rate, axis="index")
    return (shares(retirees).mul(paid.sum(axis="columns"), axis="index") - paid).fillna(0)


def national_pooling(balance: pd.DataFrame) -> pd.DataFrame:
    """Cover each year's deficits from that year's surpluses as far as possible, pro rata. Reserves are not used."""
    surplus, deficit = balance.clip(lower=0), (-balance).clip(lower=0)
    moved = np.minimum(surplus.sum(axis="columns"), deficit.sum(axis="columns"))
    return (shares(deficit).fillna(0) - shares(surplus).fillna(0)).mul(moved, axis="index")


def transfers(scenario: Scenario, column: Column) -> pd.DataFrame:
    """Return the transfers under the rules then in force up to the base year, and under `province.pooling` after it."""
    income = cash_income({name: column(f"enterprise_{name}") for name in INCOMES})
    years = income.index
    rate = pd.Series(by_year(scenario.province.adjustment_rate)[years - FIRST_YEAR], years)
    last_wage = column("average_wage").shift()
    central = central_adjustment(rate, last_wage, column("enterprise_workers"), column("enterprise_retirees"))
    national = national_pooling(income - column("enterprise_expenditure"))
    earlier = np.where(years < NATIONAL_POOLING_FROM, "central", "national")
    regime = np.where(years <= scenario.run.base_year, earlier, scenario.province.pooling)[:, None]
    return central * (regime == "central") + national * (regime == "national") + 0.0  # adding 0.0 turns -0.0 into 0.0
