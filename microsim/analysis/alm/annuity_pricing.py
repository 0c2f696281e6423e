"""Compute the pension that a defined-contribution annuity plan buys, as a share of final pay.

Contributions are paid at the end of each year of age from entry to retirement. The balance then buys a level pension,
paid at the start of each year for life and priced at the plan's own return. `qx` is indexed by exact age.
"""

from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from microsim.analysis.alm.checks import YEARLY_RATE_RANGE, check_fraction, check_range
from microsim.demography.life_tables import annuity_due
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats

SENSITIVITY_STEPS = {
    "entry_age": 1,
    "retirement_age": 1,
    "wage_growth": 0.01,
    "fund_return": 0.01,
    "contribution_rate": 0.01,
    "fee": 0.01,
}


@dataclass(frozen=True)
class AnnuityPlan:
    """Rates are nominal and yearly. Contributions are employer's plus employee's, and the fee is a share of them."""

    entry_age: int
    retirement_age: int
    wage_growth: float
    fund_return: float
    contribution_rate: float
    fee: float

    def __post_init__(self) -> None:
        check_range("The entry age", self.entry_age, 14, 99)
        check_range("The retirement age", self.retirement_age, 15, 100)
        if self.retirement_age <= self.entry_age:
            raise InputError(
                f"The retirement age ({self.retirement_age}) must be above the entry age ({self.entry_age})."
            )
        check_fraction("Wage growth", self.wage_growth, *YEARLY_RATE_RANGE)
        check_fraction("The return", self.fund_return, *YEARLY_RATE_RANGE)
        check_fraction("The contribution rate", self.contribution_rate, 0.001, 0.5)
        check_fraction("The fee", self.fee, 0, 0.25)


def contribution_values(plan: AnnuityPlan) -> Floats:
    """Return the value at retirement of each year's contribution, net of the fee, in years of final pay."""
    years = np.ones(plan.retirement_age - plan.entry_age)
    return grown_contributions(plan.contribution_rate * (1 - plan.fee), plan.wage_growth * years, plan.fund_return)


def grown_contributions(net_rate: Floats | float, pay_growth: Floats, returns: Floats | float) -> Floats:
    """Return `contribution_values` for rates that vary by year. A year's rates act only on earlier contributions."""
    gain_on_pay = (1 + returns) / (1 + pay_growth)
    return net_rate * np.append(np.cumprod(gain_on_pay[:0:-1])[::-1], 1)


def _check_table(qx: Floats, age: int) -> None:
    if age >= len(qx):
        raise InputError(f"The life table ends at age {len(qx) - 1}, before age {age}.")
    unusable = np.flatnonzero(~((qx[age:] >= 0) & (qx[age:] <= 1)))
    if unusable.size:
        raise InputError(f"The life table has no probability of dying between 0 and 1 at age {age + unusable[0]}.")
    if qx[:age].max(initial=0) == 1:
        raise InputError(f"Nobody in the life table reaches age {age}.")


def annuity_factor(qx: Floats, age: int, interest: float) -> float:
    """Return the price at `age` of 1 a year for life, paid in advance."""
    _check_table(qx, age)
    return float(annuity_due(qx[age:], interest)[0])


def replacement_rate(plan: AnnuityPlan, qx: Floats) -> float:
    """Return yearly pension over final pay for a member who reaches retirement, and so paid every contribution."""
    return float(contribution_values(plan).sum()) / annuity_factor(qx, plan.retirement_age, plan.fund_return)


def survival_weighted_replacement_rate(plan: AnnuityPlan, qx: Floats) -> float:
    """Return the replacement rate with each contribution weighted by the chance of surviving from entry to pay it."""
    factor = annuity_factor(qx, plan.retirement_age, plan.fund_return)
    _check_table(qx, plan.entry_age)
    survival = np.append(1.0, np.cumprod(1 - qx[plan.entry_age : plan.retirement_age - 1]))
    return float(contribution_values(plan) @ survival) / factor


def elasticity(before: float, after: float, parameter: float, step: float) -> float:
    """Return the relative change in a result divided by the relative change in the parameter that caused it."""
    return (after / before - 1) * parameter / step


def sensitivities(plan: AnnuityPlan, qx: Floats) -> pd.DataFrame:
    """Tabulate the replacement rate with each parameter a step lower and higher, skipping values out of range."""
    base = replacement_rate(plan, qx)
    rows = []
    for parameter, value in asdict(plan).items():
        for step in (-SENSITIVITY_STEPS[parameter], SENSITIVITY_STEPS[parameter]):
            try:
                rate = replacement_rate(replace(plan, **{parameter: value + step}), qx)
            except InputError:
                continue
            rows.append((parameter, value, step, rate, rate - base, elasticity(base, rate, value, step)))
    return pd.DataFrame(rows, columns=["parameter", "value", "step", "replacement_rate", "change", "elasticity"])
