"""Zhao and Sutcliffe (2021): its groups, moments, limits and portfolio, which are also the defaults of `alm`."""

import math
import tomllib
from dataclasses import replace
from typing import Any

import pandas as pd

from microsim.analysis.alm.average_members import (
    MONTHS_PER_YEAR,
    ActiveGroup,
    RetiredGroup,
    SalaryCurve,
    Valuation,
    accumulated_account,
    liability_table,
)
from microsim.analysis.alm.checks import read_settings
from microsim.analysis.alm.limits import Limit
from microsim.analysis.alm.moments import Moments
from microsim.analysis.alm.moments_table import MomentsTable
from microsim.files.shipped.national import official
from microsim.support.paths import DATA_DIR

PAPER = "zhao2021"
LATER_RETIREMENT_AGE = 65


def valuation() -> Valuation:
    """The six groups in 2016. Past salaries follow the official urban average, as in the paper."""
    inputs = paper_inputs()
    year = inputs["year"]
    wage = official("wage_urban_nonprivate")
    active, retired = [], []
    for name, group in inputs["groups"].items():
        at_work, pensioners = dict(group["active"]), group["retired"]
        salary, years = at_work.pop("salary_yuan"), range(year - int(at_work.pop("service_years")) + 1, year + 1)
        account = accumulated_account(
            [float(salary * wage[past] / wage[year]) for past in years],
            [inputs["notional_rates"].get(str(past), inputs["earlier_notional_rate"]) for past in years],
            inputs["contribution_rate"],
        )
        rules = {key: group[key] for key in ("retirement_age", "divisor_months")}
        active.append(ActiveGroup(name, account_yuan=account, **rules, **at_work))
        pension = inputs["account_share_of_pension"] * pensioners["pension_yuan"]
        retired.append(RetiredGroup(name, pensioners["members"], pension, pensioners["years_left"]))
    basis = {key: inputs[key] for key in ("year", "assets_yuan", "discount_rate", "inflation")}
    return Valuation(
        **basis, active=tuple(active), retired=tuple(retired), salary_curve=SalaryCurve(**inputs["salary_curve"])
    )


def published_liabilities(groups: Valuation) -> pd.DataFrame:
    """The liability table with `as_published` added: equation 1a pays a monthly pension once a year."""
    table = liability_table(groups)
    payments = table["status"].map({"active": MONTHS_PER_YEAR, "retired": 1})
    return table.assign(as_published=table["liability"] / payments)


def moments(*, retire_at_65: bool = False) -> Moments:
    return moments_table(retire_at_65=retire_at_65).moments()


def moments_table(*, retire_at_65: bool = False) -> MomentsTable:
    """Table 3 as the frontiers use it: it prints sample deviations, and they use population covariances.

    At 65 the active members' amounts and deviations are Appendix 2's. Their correlations are not printed, and are
    assumed not to change.
    """
    inputs = paper_inputs()
    table = read_settings(DATA_DIR / "papers" / f"{PAPER}_moments.toml", MomentsTable)
    if retire_at_65:
        later = inputs["retirement_at_65"]
        liabilities = tuple(
            replace(group, size=new["yuan"] / inputs["assets_yuan"], volatility=new["volatility"])
            if (new := later.get(group.name))
            else group
            for group in table.liability
        )
        table = replace(table, liability=liabilities, liability_volatility=later["liability_volatility"])
    shrink = math.sqrt(1 - 1 / inputs["observations"])
    return replace(
        table,
        asset=tuple(replace(asset, volatility=asset.volatility * shrink) for asset in table.asset),
        liability=tuple(replace(group, volatility=group.volatility * shrink) for group in table.liability),
    )


def named_limits() -> dict[str, list[Limit]]:
    """Table 2, and `none`."""
    return {
        name: [Limit(**{**limit, "assets": tuple(limit["assets"])}) for limit in limits]
        for name, limits in paper_inputs()["limits"].items()
    }


def actual_weights() -> dict[str, float]:
    return dict(paper_inputs()["actual_portfolio"])


def paper_inputs() -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "papers" / f"{PAPER}.toml").read_text(encoding="utf-8"))
