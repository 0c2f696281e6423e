"""Compute the pooled fund's 75-year actuarial balance, by equation 4.1 and Appendix 2 of:

Xu, Boado-Penas and Turner, "A Financial Assessment of the Chinese Pay-As-You-Go Pension System".
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from microsim.analysis.papers.cohorts import AGES, paper_inputs, yearly_sum
from microsim.demography import tables
from microsim.demography.projection import project_population
from microsim.files.shipped.national import official
from microsim.measures.fund.indicators import Assessment, assess
from microsim.support.vocabulary import Floats, Integers

INPUTS = paper_inputs("xu2017")
FIRST_YEAR, LAST_YEAR = 2014, 2088
YEARS = np.arange(FIRST_YEAR - 1, LAST_YEAR + 1)  # the extra first year supplies the agents' opening members
_UN_STEP = 5  # years

Variant = Literal["optimistic", "normal", "pessimistic"]
Heads = Literal["own ages", "inferred ages"]


@dataclass(frozen=True)
class Case:
    """One set of assumptions. `heads` says which ages of the population the headcounts grow with.

    An "average" pension grows for ever, as in equation 4.1. The other kinds are indexed from each cohort's award, which
    is a share of that year's wage ("by cohort") or follows Appendix 2 ("statutory").
    """

    variant: Variant = "normal"
    pensions: Literal["average", "by cohort", "statutory"] = "average"
    wage: float = INPUTS["fitted"]["wage"]
    average_pension: float = INPUTS["fitted"]["pension"]
    wage_growth: float = INPUTS["wage_growth"]
    indexation: float = INPUTS["indexation"]
    contribution_rate: float = INPUTS["contribution_rate"]
    replacement_rate: float = INPUTS["replacement_rate"]
    retirement_age: float = INPUTS["retirement_age"]
    wage_index: float = 1.0
    heads: Heads = "own ages"


def statutory_pension(wage_index: float, last_average_wage: Floats | float, years_paid: float) -> Floats | float:
    """Return the yearly award under equation A2.1."""
    return (1 + wage_index) / 2 * last_average_wage * years_paid * INPUTS["accrual_rate"]


def unfitted_case(variant: Variant, heads: Heads = "own ages") -> Case:
    """Return a case that uses the official wage, and Appendix 2's award for 2014 as the average pension."""
    wage = official("wage_staff_and_workers")
    pension = statutory_pension(1, wage[FIRST_YEAR - 1], INPUTS["retirement_age"] - INPUTS["entry_age"])
    return Case(variant, wage=wage[FIRST_YEAR], average_pension=float(pension), heads=heads)


@cache
def population(variant: Variant, net_migration: bool = True) -> Floats:
    """Return the population on 31 December, indexed [year from 1996, sex, age on that day]."""
    assumed = INPUTS["fertility"]
    fertility = np.interp(tables.YEARS, assumed["years"], assumed["medium"])
    if variant == "pessimistic":
        fertility -= np.interp(tables.YEARS, assumed["low_years"], assumed["low_cut"])
    return project_population(fertility, base_year=FIRST_YEAR - 1, net_migration=net_migration).persons


def members(variant: Variant, heads: Heads = "own ages", net_migration: bool = True) -> Floats:
    """Return contributors and pensioners. Each group keeps its 2014 ratio to the population of certain ages."""
    years = np.full_like(YEARS, FIRST_YEAR) if variant == "optimistic" else YEARS
    persons = population(variant, net_migration)[years - tables.FIRST_YEAR, :, 1:]
    retired, insured = INPUTS["retirement_age"] <= AGES, np.zeros_like(persons)
    for name, ages in (("contributors", (INPUTS["entry_age"] <= AGES) & ~retired), ("pensioners", retired)):
        count = yearly_sum(persons * ages)
        followed = count if heads == "own ages" else followed_ages(un_population(variant), years, name)
        insured += persons * ages * (INPUTS[name] * followed / followed[1] / count)[:, None, None]
    return insured


def un_population(variant: Variant) -> pd.DataFrame:
    """Approximate the UN's 2015 revision in its own layout: mid-year, every fifth year, in five-year age groups."""
    known, ages = INPUTS["un_2015"], np.arange(len(AGES))
    born = tables.YEARS[:, None] - ages
    shares = np.array(known["shares"])[np.searchsorted(known["born_from"], born, side="right")]
    persons = pd.DataFrame(population(variant)[:, :, :-1].sum(axis=1) * shares, tables.YEARS)
    mid_year = persons.rolling(2).mean().loc[2010::_UN_STEP]
    return mid_year.T.groupby(ages // _UN_STEP * _UN_STEP).sum().T


def followed_ages(groups: pd.DataFrame, years: Integers, name: str) -> Floats:
    """Return the population that contributors or pensioners seem to grow with, interpolated by age and year."""
    youngest, oldest = INPUTS["inferred_ages"][name]
    first_ages = groups.columns.to_numpy()
    within = (np.minimum(oldest + 1, first_ages + _UN_STEP) - np.maximum(youngest, first_ages)).clip(0) / _UN_STEP
    return np.interp(years, groups.index, groups @ within)


def pensions(case: Case) -> Floats:
    """Return pensions in yuan a year, indexed [year, 1, age]. Those who retired before 2014 get that year's award.

    "By cohort", each award has the 2014 ratio of average pension to wage, so spending starts at the same level.
    """
    elapsed = (YEARS - FIRST_YEAR)[:, None, None]
    scale = case.replacement_rate / INPUTS["replacement_rate"]
    if case.pensions == "average":
        return scale * case.average_pension * (1 + case.indexation) ** elapsed
    awarded = np.maximum(elapsed - (AGES - case.retirement_age), 0)
    wage_then = case.wage * (1 + case.wage_growth) ** awarded
    years_paid = case.retirement_age - INPUTS["entry_age"]
    by_formula = statutory_pension(case.wage_index, wage_then / (1 + case.wage_growth), years_paid)
    award = scale * by_formula if case.pensions == "statutory" else scale * case.average_pension / case.wage * wage_then
    return award * (1 + case.indexation) ** (elapsed - awarded)


def flows(case: Case) -> pd.DataFrame:
    insured, working = members(case.variant, case.heads), np.clip(case.retirement_age - AGES, 0, 1)
    contributors, pensioners = yearly_sum(insured * working), insured * (1 - working)
    payroll = contributors * case.wage_index * case.wage * (1 + case.wage_growth) ** (YEARS - FIRST_YEAR)
    columns = {
        "contributors": contributors,
        "pensioners": yearly_sum(pensioners),
        "payroll": payroll,
        "contributions": case.contribution_rate * payroll,
        "expenditure": yearly_sum(pensioners * pensions(case)),
    }
    return pd.DataFrame(columns, YEARS).loc[FIRST_YEAR:]


def assessment(yearly: pd.DataFrame) -> Assessment:
    """Apply equation 4.1 to `flows` or to a run's fund table. The paper values each flow on 1 January."""
    contributions, expenditure, payroll = yearly[["contributions", "expenditure", "payroll"]].to_numpy().T
    years, returns = yearly.index.to_numpy(), np.full(len(yearly), INPUTS["fund_return"])
    return assess(years, contributions, expenditure, payroll, returns, INPUTS["opening_reserve"], flows_at_start=True)


def balance(case: Case) -> float:
    return float(assessment(flows(case)).actuarial_balance or 0)


def balancing_age(case: Case) -> float:
    return brentq(lambda age: balance(replace(case, retirement_age=age)), INPUTS["retirement_age"], 90, xtol=1e-4)
