"""Transfers between the provinces' enterprise funds. Tables are by [year, province], with receipts positive."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from microsim.files.shipped.province_record import shares
from microsim.scenario.dated import by_year
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR

NATIONAL_POOLING_FROM = 2022
_LEVIED_SHARE_OF_WAGE = 0.9  # 国发〔2018〕18号

Column = Callable[[str], pd.DataFrame]  # one of fund.csv, for every province


def central_adjustment(
    rate: pd.Series, wage: pd.DataFrame, workers: pd.DataFrame, retirees: pd.DataFrame
) -> pd.DataFrame:
    """Each pays on its wage and its workers, and the pool goes back at one amount for each retiree."""
    paid = (_LEVIED_SHARE_OF_WAGE * wage * workers).mul(rate, axis="index")
    return (shares(retirees).mul(paid.sum(axis="columns"), axis="index") - paid).fillna(0)


def national_pooling(balance: pd.DataFrame) -> pd.DataFrame:
    """The year's surpluses cover the year's deficits as far as they go, each in proportion. No reserve is drawn on."""
    surplus, deficit = balance.clip(lower=0), (-balance).clip(lower=0)
    moved = np.minimum(surplus.sum(axis="columns"), deficit.sum(axis="columns"))
    return (shares(deficit).fillna(0) - shares(surplus).fillna(0)).mul(moved, axis="index")


def transfers(scenario: Scenario, column: Column) -> pd.DataFrame:
    """By the rules of the time up to the base year, and by the scenario's choice after it."""
    income = column("enterprise_contributions") + column("enterprise_subsidy") + column("enterprise_other_income")
    years = income.index
    rate = pd.Series(by_year(scenario.province.adjustment_rate)[years - FIRST_YEAR], years)
    central = central_adjustment(
        rate, column("average_wage").shift(), column("enterprise_workers"), column("enterprise_retirees")
    )
    national = national_pooling(income - column("enterprise_expenditure"))
    earlier = np.where(years < NATIONAL_POOLING_FROM, "central", "national")
    regime = np.where(years <= scenario.run.base_year, earlier, scenario.province.pooling)[:, None]
    return central * (regime == "central") + national * (regime == "national") + 0.0
