"""Turn the schemes' yearly totals into named series, such as expenditure."""

from collections.abc import Mapping

import numpy as np

from microsim.support.groups import FUNDS
from microsim.support.vocabulary import Floats

BENEFITS = (
    *("basic_pensions", "account_pensions", "transitional_pensions"),
    *("death_grants", "inheritances", "transfers_out"),
)

YearlyTotals = Mapping[str, Floats]  # as `PensionModel.totals`: each total by [fund, year from the opening]


def yearly_flows(totals: YearlyTotals, fund: str | None = None) -> dict[str, Floats]:
    """Return each total by year, for one fund or for all, with `pensions` and `expenditure` added."""
    flows = {name: by_fund[FUNDS.index(fund)] if fund else by_fund.sum(axis=0) for name, by_fund in totals.items()}
    flows["pensions"] = flows["pensions_old"] + flows["pensions_middle"] + flows["pensions_new"]
    flows["expenditure"] = expenditure(flows)
    return flows


def expenditure(totals: Mapping[str, Floats]) -> Floats:
    return np.sum([totals[name] for name in BENEFITS], axis=0)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, with NaN wherever the denominator is 0."""
    return np.divide(numerator, denominator, out=np.full(np.shape(numerator), np.nan), where=denominator != 0)
