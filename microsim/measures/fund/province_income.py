"""Estimate a province's part of the national subsidy, other income and public-sector reserve, which are unpublished."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import public_heads, record, relative_wages, shares
from microsim.measures.fund.past_income import contributions_and_subsidy, past_income
from microsim.scenario.schema import Scenario
from microsim.support.groups import FUNDS
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats, Integers


class Parts(NamedTuple):
    """A province's shares of the national amounts, by year. After the base year they stay as they were in it."""

    subsidy: Floats  # by [fund, year]
    payroll: Floats  # for other income
    revenue: Floats
    public_payroll: Floats  # for the public sector's reserve


def parts_of_nation(scenario: Scenario, years: Integers) -> Parts:
    if not (province := scenario.province.name) or not scenario.is_national:
        return Parts(np.ones((len(FUNDS), len(years))), *np.ones((3, len(years))))
    at = np.minimum(years, scenario.run.base_year) - FIRST_YEAR
    enterprise, public, *others = (table[province].to_numpy()[at] for table in _shares(scenario.province.subsidy_by))
    return Parts(np.array([enterprise, public]), *others)


@cache
def _shares(subsidy_by: str) -> tuple[pd.DataFrame, ...]:
    """Return the shares in `Parts`, each by [year, province].

    The public sector's subsidy is shared by its deficit, and the enterprises' by `subsidy_by`. For `deficit` and
    `revenue`, a province is taken to collect the same share of its wages as the nation does. Its weight is then the
    amount by which its expenditure, or its published revenue, exceeds that income.
    """
    nation, revenue = past_income(), shares(record("revenue"))
    payroll = shares(record("insured_workers") * relative_wages())
    pensions, staff = (
        shares(public_heads(name).ffill().bfill() * relative_wages()) for name in ("retirees", "insured_workers")
    )
    subsidised = (official("mof_public_subsidy") / official("mof_public_revenue")).dropna().iloc[-1]
    public = shares((pensions - (1 - subsidised) * staff).clip(lower=0))
    own_income = contributions_and_subsidy() - nation["subsidy"] + nation["other_income"]
    public_subsidy = nation["subsidy"] * nation["public_subsidy"]
    income = payroll.mul(own_income, axis="index") + public.mul(public_subsidy, axis="index")
    national_interest = official("revenue") - own_income - nation["subsidy"]
    interest = shares(record("balance").clip(lower=0).shift()).mul(national_interest, axis="index")
    weights = {
        "deficit": record("expenditure") - income,
        "revenue": record("revenue") - income - interest,
        "retirees": record("retirees") - public_heads("retirees").ffill() + 0 * income,
    }[subsidy_by]
    # In the years before the subsidy was published, it is shared like revenue.
    return shares(weights.loc[revenue.index].clip(lower=0)).fillna(revenue), public, payroll, revenue, staff
