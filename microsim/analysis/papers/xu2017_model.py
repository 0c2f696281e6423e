"""Equation 4.1 and Appendix 2 of Xu, Boado-Penas and Turner: the 75-year actuarial balance of the pool."""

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
YEARS = np.arange(FIRST_YEAR - 1, LAST_YEAR + 1)  # the year before is the agents' opening stock
_UN_STEP = 5  # years

Variant = Literal["optimistic", "normal", "pessimistic"]
Heads = Literal["own ages", "inferred ages"]


@dataclass(frozen=True)
class Case:
    """`pensions` are one average that grows for ever, as in equation 4.1, or else indexed from each cohort's award:
    a share of that year's wage, or the formula of Appendix 2. `heads` says which ages the headcounts follow."""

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
    """Equation A2.1."""
    return (1 + wage_index) / 2 * last_average_wage * years_paid * INPUTS["accrual_rate"]


def unfitted_case(variant: Variant, heads: Heads = "own ages") -> Case:
    """With the official wage, and Appendix 2's award of 2014 as the average pension."""
    wage = official("wage_staff_and_workers")
    pension = statutory_pension(1, wage[FIRST_YEAR - 1], INPUTS["retirement_age"] - INPUTS["entry_age"])
    return Case(variant, wage=wage[FIRST_YEAR], average_pension=float(pension), heads=heads)


@cache
def population(variant: Variant, net_migration: bool = True) -> Floats:
    """On 31 December by [year from 1996, sex, age then]."""
    assumed = INPUTS["fertility"]
    fertility = np.interp(tables.YEARS, assumed["years"], assumed["medium"])
    if variant == "pessimistic":
        fertility -= np.interp(tables.YEARS, assumed["low_years"], assumed["low_cut"])
    return project_population(fertility, base_year=FIRST_YEAR - 1, net_migration=net_migration).persons


def members(variant: Variant, heads: Heads = "own ages", net_migration: bool = True) -> Floats:
    """Contributors and pensioners each keep their proportion of 2014 to the population of some ages."""
    years = np.full_like(YEARS, FIRST_YEAR) if variant == "optimistic" else YEARS
    persons = population(variant, net_migration)[years - tables.FIRST_YEAR, :, 1:]
    retired, insured = INPUTS["retirement_age"] <= AGES, np.zeros_like(persons)
    for name, own in (("contributors", (INPUTS["entry_age"] <= AGES) & ~retired), ("pensioners", retired)):
        followed = (
            yearly_sum(persons * own) if heads == "own ages" else followed_ages(un_population(variant), years, name)
        )
        insured += persons * own * (INPUTS[name] * followed / followed[1] / yearly_sum(persons * own))[:, None, None]
    return insured


def un_population(variant: Variant) -> pd.DataFrame:
    """Our stand-in, laid out as the UN's 2015 revision was: mid-year, every fifth year, by five-year age group."""
    known, ages = INPUTS["un_2015"], np.arange(len(AGES))
    born = tables.YEARS[:, None] - ages
    shares = np.array(known["shares"])[np.searchsorted(known["born_from"], born, side="right")]
    persons = pd.DataFrame(population(variant)[:, :, :-1].sum(axis=1) * shares, tables.YEARS)
    mid_year = persons.rolling(2).mean().loc[2010::_UN_STEP]
    return mid_year.T.groupby(ages // _UN_STEP * _UN_STEP).sum().T


def followed_ages(groups: pd.DataFrame, years: Integers, name: str) -> Floats:
    """The population that contributors or pensioners seem to follow: even within groups, and linear between years."""
    youngest, oldest = INPUTS["inferred_ages"][name]
    first_ages = groups.columns.to_numpy()
    within = (np.minimum(oldest + 1, first_ages + _UN_STEP) - np.maximum(youngest, first_ages)).clip(0) / _UN_STEP
    return np.interp(years, groups.index, groups @ within)


def pensions(case: Case) -> Floats:
    """Yuan a year by [year, 1, age]. Those retired before 2014 get that year's award.

    Indexed by cohort, awards stay the share of the wage that the average pension is in 2014, so spending starts equal.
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
    """Equation 4.1, for `flows` or for the fund table of a run. The paper values each flow on 1 January."""
    contributions, expenditure, payroll = yearly[["contributions", "expenditure", "payroll"]].to_numpy().T
    years, returns = yearly.index.to_numpy(), np.full(len(yearly), INPUTS["fund_return"])
    return assess(years, contributions, expenditure, payroll, returns, INPUTS["opening_reserve"], flows_at_start=True)


def balance(case: Case) -> float:
    return float(assessment(flows(case)).actuarial_balance or 0)


def balancing_age(case: Case) -> float:
    return brentq(lambda age: balance(replace(case, retirement_age=age)), INPUTS["retirement_age"], 90, xtol=1e-4)
