"""The table of `fund.csv`, and the summary of it."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from microsim.engine.totals import BY_SEX
from microsim.measures.fund.flows import BENEFITS, YearlyTotals, ratio, yearly_flows
from microsim.measures.fund.indicators import assess
from microsim.measures.fund.reserve import project_reserves
from microsim.model.resolved import ResolvedScenario
from microsim.support.groups import FUNDS, SEXES
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import DEBTS, Floats

_AS_SUMMED = (
    *BENEFITS,
    *("pensions_old", "pensions_middle", "pensions_new", "lump_sum_contributions"),
    *("entrants", "direct_pensioners", "awards", "bought_in", "deaths", "leavers"),
    *("annuity_contributions", "annuity_pensions", "annuity_assets"),
)
_HEADLINE = ("first_deficit_year", "depletion_year", "actuarial_balance")


def fund_and_summary(
    totals: YearlyTotals, reference_totals: YearlyTotals | None, resolved: ResolvedScenario, opening_year: int
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The totals are `PensionModel.totals` and `.reference_totals`. The opening year has no flows, and gets no row."""
    totals = np.asarray(totals)
    flows, economy = yearly_flows(totals), resolved.economy
    years = opening_year + np.arange(len(flows["workers"]))
    at, projected = years - FIRST_YEAR, years > resolved.scenario.run.base_year
    reserves = project_reserves(years, totals, reference_totals, resolved)
    both = {name: by_fund.sum(axis=0) for name, by_fund in vars(reserves).items()}
    account_expenditure = _account_expenditure(flows)
    columns = {
        "year": years,
        **{name: flows[name] for name in ("workers", "contributors", "retirees", "payroll", "contributions")},
        "subsidy": both["subsidy"],
        "interest": both["interest"],
        "expenditure": flows["expenditure"],
        "reserve": both["balance"],
        "gdp": economy.gdp[at],
        "pool_contributions": flows["contributions"] - flows["account_contributions"],
        "pool_expenditure": flows["expenditure"] - account_expenditure,
        "pool_reserve": both["balance"] - flows["account_reserve"],
        "account_contributions": flows["account_contributions"],
        "account_expenditure": account_expenditure,
        **{name: flows[name] for name in ("account_interest", "account_forfeits", "account_reserve")},
        **{name: flows[name] for name in _AS_SUMMED},
        "contributions_middle": flows["contributions"] - flows["contributions_new"],
        "contributions_new": flows["contributions_new"],
        "mean_pension": 12 * ratio(flows["monthly_pensions"], flows["retirees"]),
        "mean_retirement_age": ratio(flows["award_age_sum"], flows["awards"]),
        "reserve_without_subsidy": both["without_subsidy"],
        "reconciliation": both["reconciliation"],
        "population": resolved.demography.persons[at].sum(axis=(1, 2)),
        "average_wage": economy.wage[at],
        "price_level": economy.price_level[at],
        "fund_return": economy.fund_return[at],
    }

    def assessed(own: dict[str, Floats], unearned: Floats, opening: float) -> dict[str, Any]:
        if not projected.any():
            return dict.fromkeys(_HEADLINE)
        income, returns = (own["contributions"] + unearned)[projected], economy.fund_return[at][projected]
        expenditure, payroll = own["expenditure"][projected], own["payroll"][projected]
        return asdict(assess(years[projected], income, expenditure, payroll, returns, float(opening)))

    summary = assessed(flows, both["other_income"] + both["subsidy"], both["opening"])
    summary["without_subsidy"] = assessed(flows, both["other_income"], both["opening"])
    # Columns that are added go last, so that the others keep their places.
    added = {
        "other_income": both["other_income"],
        "share_at_floor": ratio(flows["payers_at_floor"], flows["payers"]),
        "bought_in_by_leniency": flows["bought_in_by_leniency"],
    }
    for place, fund in enumerate(FUNDS):
        own = yearly_flows(totals, fund)
        money = {name: by_fund[place] for name, by_fund in vars(reserves).items()}
        for name in ("workers", "retirees", "payroll", "contributions", "expenditure"):
            columns[f"{fund}_{name}"] = own[name]
        columns[f"{fund}_mean_pension"] = 12 * ratio(own["monthly_pensions"], own["retirees"])
        from_base_year = years >= resolved.scenario.run.base_year
        columns[f"{fund}_reserve_without_subsidy"] = np.where(from_base_year, money["without_subsidy"], np.nan)
        added |= {f"{fund}_{name}": money[name] for name in ("subsidy", "other_income", "interest")}
        added[f"{fund}_reserve"] = money["balance"]
        summary[fund] = assessed(own, money["other_income"] + money["subsidy"], money["opening"])
        summary[f"{fund}_without_subsidy"] = assessed(own, money["other_income"], money["opening"])
    added |= {
        "transition_cost": flows["pensions_old"] + flows["transition_cost_middle"],
        "transition_cost_old": flows["pensions_old"],
        "transition_cost_middle": flows["transition_cost_middle"],
    }
    women = {name: flows[f"female_{name}"] for name in BY_SEX}
    for sex, own in zip(SEXES, ({name: flows[name] - women[name] for name in BY_SEX}, women), strict=True):
        added |= {f"{sex}_{name}": own[name] for name in ("account_contributions", "account_pensions")}
        added[f"{sex}_account_expenditure"] = _account_expenditure(own)
    return pd.DataFrame({name: values[1:] for name, values in (columns | added).items()}), summary


def with_debts(summary: dict[str, Any], debts: Floats | None) -> dict[str, Any]:
    """`debts` are by [fund, each of DEBTS] at the end of the base year, if the run got there."""

    def named(funds: slice) -> dict[str, Any]:
        return dict(
            zip(DEBTS, [None] * len(DEBTS) if debts is None else debts[funds].sum(axis=0).tolist(), strict=True)
        )

    by_fund = {fund: summary[fund] | named(slice(at, at + 1)) for at, fund in enumerate(FUNDS)}
    return summary | by_fund | named(slice(None))


def _account_expenditure(flows: dict[str, Floats]) -> Floats:
    return flows["account_draws"] + flows["inheritances"] + flows["transfers_out"]
