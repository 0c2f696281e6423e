"""Load the member groups, moments, limits and portfolio of Zhao and Sutcliffe (2021), which `alm` uses by default.

"Asset-liability models and the Chinese basic pension fund", Economic and Political Studies 9(2), 186-216.
"""

import math
from dataclasses import replace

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
from microsim.analysis.papers.cohorts import paper_inputs
from microsim.files.shipped.national import official
from microsim.support.paths import DATA_DIR

PAPER = "zhao2021"
INPUTS = paper_inputs(PAPER)
LATER_RETIREMENT_AGE = 65


def valuation() -> Valuation:
    """Return the paper's six groups in 2016. Past salaries follow the official urban average, as in the paper."""
    year = INPUTS["year"]
    wage = official("wage_urban_nonprivate")
    active, retired = [], []
    for name, group in INPUTS["groups"].items():
        at_work, pensioners = dict(group["active"]), group["retired"]
        salary, years = at_work.pop("salary_yuan"), range(year - int(at_work.pop("service_years")) + 1, year + 1)
        account = accumulated_account(
            [float(salary * wage[past] / wage[year]) for past in years],
            [INPUTS["notional_rates"].get(str(past), INPUTS["earlier_notional_rate"]) for past in years],
            INPUTS["contribution_rate"],
        )
        rules = {key: group[key] for key in ("retirement_age", "divisor_months")}
        active.append(ActiveGroup(name, account_yuan=account, **rules, **at_work))
        pension = INPUTS["account_share_of_pension"] * pensioners["pension_yuan"]
        retired.append(RetiredGroup(name, pensioners["members"], pension, pensioners["years_left"]))
    basis = {key: INPUTS[key] for key in ("year", "assets_yuan", "discount_rate", "inflation")}
    curve = SalaryCurve(**INPUTS["salary_curve"])
    return Valuation(**basis, active=tuple(active), retired=tuple(retired), salary_curve=curve)


def published_liabilities(groups: Valuation) -> pd.DataFrame:
    """Return the liability table, adding `as_published`, in which equation 1a pays a monthly pension once a year."""
    table = liability_table(groups)
    payments = table["status"].map({"active": MONTHS_PER_YEAR, "retired": 1})
    return table.assign(as_published=table["liability"] / payments)


def moments(*, retire_at_65: bool = False) -> Moments:
    return moments_table(retire_at_65=retire_at_65).moments()


def moments_table(*, retire_at_65: bool = False) -> MomentsTable:
    """Return Table 3 with its sample covariances scaled by 14/15, since the paper's frontiers use population ones.

    With retirement at 65, the active members' liabilities and standard deviations come from Appendix 2. Their
    correlations are not printed, and are assumed not to change.
    """
    table = read_settings(DATA_DIR / "papers" / f"{PAPER}_moments.toml", MomentsTable)
    if retire_at_65:
        later = INPUTS["retirement_at_65"]
        liabilities = tuple(
            replace(group, size=new["yuan"] / INPUTS["assets_yuan"], volatility=new["volatility"])
            if (new := later.get(group.name))
            else group
            for group in table.liability
        )
        table = replace(table, liability=liabilities, liability_volatility=later["liability_volatility"])
    shrink = math.sqrt(1 - 1 / INPUTS["observations"])
    return replace(
        table,
        asset=tuple(replace(asset, volatility=asset.volatility * shrink) for asset in table.asset),
        liability=tuple(replace(group, volatility=group.volatility * shrink) for group in table.liability),
    )


def named_limits() -> dict[str, list[Limit]]:
    """Return the sets of investment limits in Table 2, and an empty set called `none`."""
    return {
        name: [Limit(**{**limit, "assets": tuple(limit["assets"])}) for limit in limits]
        for name, limits in INPUTS["limits"].items()
    }


def actual_weights() -> dict[str, float]:
    return dict(INPUTS["actual_portfolio"])
