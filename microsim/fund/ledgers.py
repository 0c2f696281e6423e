"""The table of `fund.csv`, and the summary of it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from microsim.fund.flows import BENEFITS, ratio, yearly_flows
from microsim.fund.indicators import assess, reserve_path
from microsim.fund.reserve import project_reserve, public_share_of_reserve
from microsim.model.setting import Setting
from microsim.people.totals import FUNDS
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import Floats

_AS_SUMMED = (
    *BENEFITS,
    *("pensions_old", "pensions_middle", "pensions_new", "lump_sum_contributions"),
    *("entrants", "direct_pensioners", "awards", "bought_in", "deaths", "leavers"),
    *("annuity_contributions", "annuity_pensions", "annuity_assets"),
)
_HEADLINE = ("first_deficit_year", "depletion_year", "actuarial_balance")

YearlyTotals = Sequence[Floats] | Floats


def fund_and_summary(
    totals: YearlyTotals, reference_totals: YearlyTotals | None, setting: Setting, opening_year: int
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The totals are `PensionModel.totals` and `.reference_totals`. The opening year has no flows, and gets no row."""
    flows, economy = yearly_flows(totals), setting.economy
    years = opening_year + np.arange(len(flows["workers"]))
    at, projected = years - FIRST_YEAR, years > setting.scenario.run.base_year
    reserve = project_reserve(
        years, flows, flows if reference_totals is None else yearly_flows(reference_totals), setting
    )
    account_expenditure = flows["account_draws"] + flows["inheritances"] + flows["transfers_out"]
    columns = {
        "year": years,
        **{name: flows[name] for name in ("workers", "contributors", "retirees", "payroll", "contributions")},
        "subsidy": reserve.subsidy,
        "interest": reserve.interest,
        "expenditure": flows["expenditure"],
        "reserve": reserve.balance,
        "gdp": economy.gdp[at],
        "pool_contributions": flows["contributions"] - flows["account_contributions"],
        "pool_expenditure": flows["expenditure"] - account_expenditure,
        "pool_reserve": reserve.balance - flows["account_reserve"],
        "account_contributions": flows["account_contributions"],
        "account_expenditure": account_expenditure,
        **{name: flows[name] for name in ("account_interest", "account_forfeits", "account_reserve")},
        **{name: flows[name] for name in _AS_SUMMED},
        "contributions_middle": flows["contributions"] - flows["contributions_new"],
        "contributions_new": flows["contributions_new"],
        "mean_pension": 12 * ratio(flows["monthly_pensions"], flows["retirees"]),
        "mean_retirement_age": ratio(flows["award_age_sum"], flows["awards"]),
        "reserve_without_subsidy": reserve.without_subsidy,
        "reconciliation": reserve.reconciliation,
        "population": setting.demography.persons[at].sum(axis=(1, 2)),
        "average_wage": economy.wage[at],
        "price_level": economy.price_level[at],
        "fund_return": economy.fund_return[at],
    }

    def assessed(own: dict[str, Floats], subsidy: Floats | float, opening: float) -> dict[str, Any]:
        if not projected.any():
            return dict.fromkeys(_HEADLINE)
        income, returns = (own["contributions"] + subsidy)[projected], economy.fund_return[at][projected]
        expenditure, payroll = own["expenditure"][projected], own["payroll"][projected]
        return asdict(assess(years[projected], income, expenditure, payroll, returns, opening))

    summary = assessed(flows, reserve.subsidy, reserve.opening)
    summary["without_subsidy"] = assessed(flows, 0.0, reserve.opening)
    for fund, share in zip(FUNDS, _reserve_shares(totals, setting, int(projected.argmax()) - 1), strict=True):
        own = yearly_flows(totals, fund)
        for name in ("workers", "retirees", "payroll", "contributions", "expenditure"):
            columns[f"{fund}_{name}"] = own[name]
        columns[f"{fund}_mean_pension"] = 12 * ratio(own["monthly_pensions"], own["retirees"])
        own_reserve = np.where(years == setting.scenario.run.base_year, share * reserve.opening, np.nan)
        net = (own["contributions"] - own["expenditure"])[projected]
        own_reserve[projected] = reserve_path(share * reserve.opening, net, economy.fund_return[at][projected])
        columns[f"{fund}_reserve_without_subsidy"] = own_reserve
        summary[f"{fund}_without_subsidy"] = assessed(own, 0.0, share * reserve.opening)
    return pd.DataFrame({name: values[1:] for name, values in columns.items()}), summary


def _reserve_shares(totals: YearlyTotals, setting: Setting, base_index: int) -> tuple[float, float]:
    """Of the enterprise and the public fund. A user's reserve is split by members."""
    if setting.scenario.is_national:
        public = public_share_of_reserve()
    else:
        everyone, own = yearly_flows(totals), yearly_flows(totals, "public")
        members = (everyone["workers"] + everyone["retirees"])[base_index]
        public = (own["workers"] + own["retirees"])[base_index] / members if members else 0.0
    return 1 - public, public
