"""Compute the individual accounts' income and spending under a later retirement age, by equations 1 to 4 of:

Chen (2020), "Delaying Retirement and Individual Account Finance of China's Basic Pension Insurance".
"""

from functools import cache

import numpy as np
import pandas as pd

from microsim.analysis.papers.cohorts import AGES, by_sex, paper_inputs, recorded_wage, scaled_to
from microsim.demography.projection import project_population
from microsim.demography.tables import FIRST_YEAR
from microsim.demography.tables import YEARS as PROJECTED_YEARS
from microsim.files.shipped.national import official
from microsim.measures.fund.indicators import turning_year
from microsim.support.groups import SEXES
from microsim.support.vocabulary import Floats, Integers

INPUTS = paper_inputs("chen2020")
ACCOUNTS_FROM, BASE_YEAR, LAST_YEAR = 1997, 2018, 2095
DELAYS = (3, 6, 9, 12)  # months a year
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
_ENTRY_AGE, _RETIREMENT_AGE = INPUTS["entry_age"], by_sex(INPUTS["retirement_age"])
_BASE = BASE_YEAR - FIRST_YEAR


def urbanisation() -> Floats:
    """Project urbanisation up to the paper's cap, by an ARIMA(1,1,0) with drift fitted to 1980-2018."""
    known = official("urbanisation")
    path = list(np.interp(np.arange(1980, BASE_YEAR + 1), known.index, known))
    changes = np.diff(path)
    persistence, drift = np.polyfit(changes[:-1], changes[1:], 1)
    for _ in YEARS[_BASE + 1 :]:
        path.append(path[-1] + drift + persistence * (path[-1] - path[-2]))
    return np.minimum(path[-len(YEARS) :], INPUTS["highest_urbanisation"])


@cache
def members() -> Floats:
    """Return the insured, L(t, x). Cohorts are traced back before 2018 so that agents can build up accounts."""
    nation = project_population(np.full(len(PROJECTED_YEARS), INPUTS["total_fertility"]), base_year=BASE_YEAR)
    persons, survival = nation.persons[:, :, 1:], 1 - nation.death_probability[:, :, 1:]
    in_scheme, retired = (_ENTRY_AGE <= AGES) & (INPUTS["limit_age"] >= AGES), _RETIREMENT_AGE <= AGES
    coverage = np.interp(YEARS, list(map(int, INPUTS["coverage"])), list(INPUTS["coverage"].values()))
    joining = urbanisation() * INPUTS["participation"] * coverage * INPUTS["enterprise_share"]

    insured = np.zeros((len(YEARS), len(SEXES), len(AGES)))
    for group, count in ((~retired, "employees_2018"), (retired, "retirees_2018")):
        insured[_BASE] += scaled_to(persons[_BASE] * in_scheme * group, INPUTS[count])
    for year in range(_BASE + 1, len(YEARS)):
        insured[year, :, 1:] = insured[year - 1, :, :-1] * (survival[year] * in_scheme)[:, 1:]
        insured[year, :, _ENTRY_AGE] = persons[year, :, _ENTRY_AGE] * joining[year]
    for year in range(_BASE, 0, -1):
        older = slice(_ENTRY_AGE + 1, -1)
        insured[year - 1, :, _ENTRY_AGE:-2] = insured[year, :, older] / survival[year, :, older]
    return insured


def entry_wage() -> Floats:
    """Return the entry wage, S(t, e). It grows by each person's wage growth g, less a year's seniority."""
    recorded = recorded_wage(YEARS) / recorded_wage(YEARS - 1) - 1
    growth = np.where(YEARS <= BASE_YEAR, recorded, _in_force(INPUTS["wage_growth"]))
    level = np.cumprod((1 + growth) / (1 + INPUTS["seniority_growth"]))
    return INPUTS["entry_wage_2018"] * level / level[_BASE]


def retirement_age_months(sex: int, birth_years: Integers, delay: int) -> Integers:
    """Return the age at which each cohort passes the age in force, which rises by `delay` months a year."""
    old_age = 12 * _RETIREMENT_AGE[sex, 0]
    extra = np.arange(12 * INPUTS["final_age"] - old_age + 1)
    months_since_start = 12 * (birth_years[:, None] - INPUTS["delay_starts"]) + 11 + old_age + extra
    may_retire = (12 * extra > delay * months_since_start) | (extra == extra[-1]) | (delay == 0)
    return old_age + may_retire.argmax(axis=1)


def accounts(sex: int, delay: int = 0, monthly_interest: bool = False) -> pd.DataFrame:
    """Return one sex's headcounts, income and spending by year. Each cohort is born on 31 December.

    The paper credits contributions at the end of the year, and adds a year's interest after the last one. With
    `monthly_interest`, each month's contribution instead earns interest from that month until retirement, as by law.
    """
    birth_years = np.arange(FIRST_YEAR - len(AGES), LAST_YEAR - _ENTRY_AGE)
    age = YEARS[:, None] - 1 - birth_years
    persons = members()[np.arange(len(YEARS))[:, None], sex, age.clip(0, AGES[-1])]
    retires_at = retirement_age_months(sex, birth_years, delay)
    working = np.clip(retires_at / 12 - age, 0, 1)
    last_wage = np.roll(entry_wage(), 1)[:, None] * (1 + INPUTS["seniority_growth"]) ** (age - 1 - _ENTRY_AGE)
    credit = INPUTS["account_rate"] * last_wage * working * (age >= _ENTRY_AGE) * (YEARS[:, None] >= ACCOUNTS_FROM)

    balance = np.zeros(len(birth_years))
    for year, rate in enumerate(_in_force(INPUTS["notional_rate"])):
        if monthly_interest:
            balance = balance * (1 + rate * working[year]) + credit[year] * (1 + rate * (12 * working[year] + 1) / 24)
        else:
            balance = balance * (1 + rate * (12 * age[year] <= retires_at)) + credit[year]
    pension = 12 * balance / np.array(INPUTS["divisors"])[retires_at // 12 - INPUTS["first_divisor_age"]]

    drawing = persons * (1 - working) * (pension > 0)
    new = age - (YEARS[:, None] - ACCOUNTS_FROM) < _ENTRY_AGE
    columns = {
        "contributors": persons * working,
        "middle_retirees": drawing * ~new,
        "new_retirees": drawing * new,
        "income": persons * credit,
        "middle_spending": drawing * pension * ~new,
        "new_spending": drawing * pension * new,
        "spending": drawing * pension,
    }
    table = pd.DataFrame({name: values.sum(axis=1) for name, values in columns.items()}, YEARS)
    return table.loc[INPUTS["delay_starts"] :]


def crossing_year(change: pd.Series) -> float:
    """Return the year in which a change in the yearly balance turns to a lasting loss, or NaN if it never does."""
    return turning_year(change.index.to_numpy(), change.to_numpy()) or np.nan


def _in_force(steps: dict[str, float]) -> Floats:
    return np.array(list(steps.values()))[(np.searchsorted(list(map(int, steps)), YEARS, "right") - 1).clip(0)]
