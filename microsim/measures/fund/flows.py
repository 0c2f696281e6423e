"""The members' yearly totals as named series."""

from collections.abc import Sequence

import numpy as np

from microsim.engine.totals import TOTAL_NAMES
from microsim.support.groups import FUNDS
from microsim.support.vocabulary import Floats

BENEFITS = (
    *("basic_pensions", "account_pensions", "transitional_pensions"),
    *("death_grants", "inheritances", "transfers_out"),
)


YearlyTotals = Sequence[Floats] | Floats  # by [year from the opening, fund, total]


def yearly_flows(totals: YearlyTotals, fund: str | None = None) -> dict[str, Floats]:
    """Each total by year from the opening, for one fund or both, with `pensions` and `expenditure` added."""
    by_year = np.asarray(totals)
    chosen = by_year[:, FUNDS.index(fund)] if fund else by_year.sum(axis=1)
    flows = dict(zip(TOTAL_NAMES, chosen.T, strict=True))
    flows["pensions"] = flows["pensions_old"] + flows["pensions_middle"] + flows["pensions_new"]
    flows["expenditure"] = np.sum([flows[name] for name in BENEFITS], axis=0)
    return flows


def flow_by_fund(totals: YearlyTotals, name: str) -> Floats:
    """By [fund, year]."""
    return np.array([yearly_flows(totals, fund)[name] for fund in FUNDS])


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.divide(numerator, denominator, out=np.full(np.shape(numerator), np.nan), where=denominator != 0)
