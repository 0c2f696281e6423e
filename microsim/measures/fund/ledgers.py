"""Make the table of `fund.csv` and the indicators of `summary.json`."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from microsim.measures.fund.flows import BENEFITS, YearlyTotals, ratio, yearly_flows
from microsim.measures.fund.indicators import project_fund
from microsim.measures.fund.reserve import project_reserves
from microsim.model.resolved import ResolvedScenario
from microsim.schemes.annuity.columns import TOTALS as ANNUITY_TOTALS
from microsim.schemes.employee.state import BY_SEX
from microsim.support.groups import FUNDS, SEXES
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import DEBTS, Floats

_AS_SUMMED = (
    *BENEFITS,
    *("pensions_old", "pensions_middle", "pensions_new", "lump_sum_contributions"),
    *("entrants", "direct_pensioners", "awards", "bought_in", "deaths", "leavers"),
)
_HEADLINE = ("first_deficit_year", "depletion_year", "actuarial_balance")


def fund_and_summary(
    totals: YearlyTotals, reference_totals: YearlyTotals | None, resolved: ResolvedScenario
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The totals are `PensionModel.totals` and `.reference_totals`. The opening year has no flows, so it has no row."""
    flows, economy = yearly_flows(totals), resolved.economy
    years = resolved.opening_year + np.arange(len(flows["workers"]))
    at = years - FIRST_YEAR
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
        **{name: flows.get(name, np.zeros(len(years))) for name in ANNUITY_TOTALS.names or ()},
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

    def assessed(own: dict[str, Floats], money: dict[str, Floats], with_subsidy: bool) -> dict[str, Any]:
        if years[-1] <= resolved.scenario.run.base_year:
            return dict.fromkeys(_HEADLINE)
        table = own | {"year": years, "fund_return": economy.fund_return[at], "reserve": money["balance"]}
        table |= {"other_income": money["other_income"], "subsidy": money["subsidy"] * with_subsidy}
        return asdict(project_fund(table, resolved.scenario.run.base_year)[1])

    summary = assessed(flows, both, with_subsidy=True)
    summary["without_subsidy"] = assessed(flows, both, with_subsidy=False)
    # Later releases' columns go last, so that the earlier ones keep their places.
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
        summary[fund] = assessed(own, money, with_subsidy=True)
        summary[f"{fund}_without_subsidy"] = assessed(own, money, with_subsidy=False)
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
    """Add the debts to the summary. They are by [fund, each of DEBTS], or None for a run that ends in the past."""
    if debts is None:
        in_all, by_fund = [None] * len(DEBTS), [[None] * len(DEBTS)] * len(FUNDS)
    else:
        in_all, by_fund = debts.sum(axis=0).tolist(), debts.tolist()
    funds = {fund: summary[fund] | dict(zip(DEBTS, by_fund[at], strict=True)) for at, fund in enumerate(FUNDS)}
    return summary | funds | dict(zip(DEBTS, in_all, strict=True))


def _account_expenditure(flows: dict[str, Floats]) -> Floats:
    return flows["account_draws"] + flows["inheritances"] + flows["transfers_out"]
