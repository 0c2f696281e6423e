"""The pension that a defined-contribution annuity plan buys, as a share of final pay.

Contributions are paid at the end of each year of age from entry to retirement. The balance then buys a level
pension, paid at the start of each year for life and priced at the plan's own return. `qx` is by exact age.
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
    """Rates are nominal and yearly. The contribution rate counts both sides; the fee is a share of contributions."""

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
    """What each year's contribution, net of the fee, has grown to at retirement, in years of final pay."""
    years = np.ones(plan.retirement_age - plan.entry_age)
    return grown_contributions(plan.contribution_rate * (1 - plan.fee), plan.wage_growth * years, plan.fund_return)


def grown_contributions(net_rate: Floats | float, pay_growth: Floats, returns: Floats | float) -> Floats:
    """The same from rates by year of membership. A year's pay growth and return act on the earlier years' sums."""
    gain_on_pay = (1 + returns) / (1 + pay_growth)
    return net_rate * np.append(np.cumprod(gain_on_pay[:0:-1])[::-1], 1)


def survival(qx: Floats, age: int) -> Floats:
    """The chance of being alive 0, 1, 2... years after `age`, up to the last age of the table."""
    _check_table(qx, age)
    return np.concatenate(([1.0], np.cumprod(1 - qx[age:-1])))


def _check_table(qx: Floats, age: int) -> None:
    if age >= len(qx):
        raise InputError(f"The life table ends at age {len(qx) - 1}, before age {age}.")
    unusable = np.flatnonzero(~((qx[age:] >= 0) & (qx[age:] <= 1)))
    if unusable.size:
        raise InputError(f"The life table has no probability of dying between 0 and 1 at age {age + unusable[0]}.")
    if qx[:age].max(initial=0) == 1:
        raise InputError(f"Nobody in the life table reaches age {age}.")


def annuity_factor(qx: Floats, age: int, interest: float) -> float:
    """The price at `age` of 1 a year for life, paid in advance."""
    _check_table(qx, age)
    return float(annuity_due(qx[age:], interest)[0])


def replacement_rate(plan: AnnuityPlan, qx: Floats) -> float:
    """Yearly pension over final pay for a member who reaches retirement, and so has paid every contribution."""
    return float(contribution_values(plan).sum()) / annuity_factor(qx, plan.retirement_age, plan.fund_return)


def survival_weighted_replacement_rate(plan: AnnuityPlan, qx: Floats) -> float:
    """The same, with each contribution weighted by the chance, seen from entry, of living to that year."""
    factor = annuity_factor(qx, plan.retirement_age, plan.fund_return)
    values = contribution_values(plan)
    return float(values @ survival(qx, plan.entry_age)[: len(values)]) / factor


def elasticity(before: float, after: float, parameter: float, step: float) -> float:
    """The relative change in a result over the relative change in the parameter that moved it."""
    return (after / before - 1) * parameter / step


def sensitivities(plan: AnnuityPlan, qx: Floats) -> pd.DataFrame:
    """The rate with each parameter one step down and one step up. A step out of the allowed range has no row."""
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
