"""Equations 1 to 23 of Zhao, Bai, Liu and Hao (2017): transition debt and the pooled reserve."""

from itertools import pairwise

import numpy as np
import pandas as pd

from microsim.analysis.papers.cohorts import AGES, by_sex, paper_inputs, recorded_wage, scaled_to, yearly_sum
from microsim.demography.life_tables import insurance_life_table
from microsim.demography.projection import project_population
from microsim.demography.tables import FIRST_YEAR, shipped_table
from microsim.files.shipped.national import official
from microsim.support.groups import FEMALE
from microsim.support.vocabulary import Floats, Integers

INPUTS = paper_inputs("zhao2017")
REFORM_YEAR, BASE_YEAR, LAST_YEAR = 1997, 2013, 2088
STEP, AGE_GROUPS = 5, 19
YEARS = np.arange(BASE_YEAR, LAST_YEAR + 1)
STEP_YEARS = YEARS[::STEP]
TRANSITION_YEARS = np.arange(REFORM_YEAR - 1, LAST_YEAR + 1)
_RETIREMENT_AGE = by_sex(INPUTS["retirement_age"])


def wage(years: Integers) -> Floats:
    """w(t)."""
    return recorded_wage(np.minimum(years, BASE_YEAR)) * (1 + INPUTS["wage_growth"]) ** np.maximum(years - BASE_YEAR, 0)


def survivors() -> Floats:
    """l[sex, age], from which equation 2 takes its ratios."""
    living = np.cumprod(1 - insurance_life_table(INPUTS["life_table"]), axis=1)
    return np.insert(living, 0, 1, axis=1)[:, AGES] * (INPUTS["limit_age"] > AGES)


def leslie_population(total_fertility: float) -> Floats:
    """Equations 3 to 11: persons by [step, sex, five-year age group]."""
    nation = project_population().persons[BASE_YEAR - FIRST_YEAR]
    groups = [
        scaled_to(np.add.reduceat(nation, STEP * np.arange(AGE_GROUPS), axis=1), official("population")[BASE_YEAR])
    ]
    lived = survivors()[:, : STEP * AGE_GROUPS].reshape(2, AGE_GROUPS, STEP).sum(axis=2)
    pattern = shipped_table("fertility_by_age")[BASE_YEAR - FIRST_YEAR]
    shares = np.array([pattern[f"from_{age}"] if 15 <= age < 50 else 0 for age in AGES[: STEP * AGE_GROUPS : STEP]])
    sex_shares = np.array([INPUTS["boys_per_girl"], 1]) / (INPUTS["boys_per_girl"] + 1)
    for _ in STEP_YEARS[1:]:
        births = groups[-1][FEMALE] @ scaled_to(shares, total_fertility)
        groups.append(np.column_stack([births * sex_shares, groups[-1][:, :-1] * lived[:, 1:] / lived[:, :-1]]))
    return np.array(groups)


def adult_population(total_fertility: float) -> Floats:
    """From the entry age, by [year, sex, age]: even within each group, and linear along each cohort between steps."""
    single_ages = np.zeros((len(STEP_YEARS), 2, len(AGES)))
    single_ages[:, :, : STEP * AGE_GROUPS] = np.repeat(leslie_population(total_fertility), STEP, axis=2) / STEP
    between = [
        (1 - years / STEP) * np.roll(earlier, years, axis=1) + years / STEP * np.roll(later, years - STEP, axis=1)
        for earlier, later in pairwise(single_ages)
        for years in range(STEP)
    ]
    adults = (INPUTS["entry_age"] <= AGES) & (STEP * (AGE_GROUPS + 1) > AGES)  # the roll wraps children past these
    return np.array([*between, single_ages[-1]]) * adults


def members(delay_years: int = 0, fitted: dict[str, float] = INPUTS["fitted"]) -> Floats:
    """Equations 12 and 13. Those who had retired by the step before keep that step's insured share."""
    adults = adult_population(fitted["total_fertility"])
    opening_share = official("insured_total")[BASE_YEAR] / adults[0].sum()
    path = (BASE_YEAR, 2023, LAST_YEAR), (opening_share, fitted["insured_share_2023"], fitted["insured_share_2088"])
    share, earlier_share = (np.interp(YEARS - lag, *path)[:, None, None] for lag in (0, STEP))
    return adults * np.where(_RETIREMENT_AGE + delay_years + STEP > AGES, share, earlier_share)


def joining_employees() -> Floats:
    """The employees of the base year; then those who reach the entry age, and those whom a higher share brings in."""
    adults = adult_population(INPUTS["fitted"]["total_fertility"]) * (_RETIREMENT_AGE > AGES)
    share = np.divide(members(), adults, out=np.zeros_like(adults), where=adults > 0)
    return adults * (share - np.pad(share, ((1, 0), (0, 0), (1, 0)))[:-1, :, :-1])


def pool(delay_years: int = 0, fitted: dict[str, float] = INPUTS["fitted"]) -> pd.DataFrame:
    """Equations 21 and 22, by year."""
    insured, retired = members(delay_years, fitted), _RETIREMENT_AGE + delay_years <= AGES
    employees, beneficiaries = yearly_sum(insured * ~retired), yearly_sum(insured * retired)
    columns = {
        "employees": employees,
        "beneficiaries": beneficiaries,
        "contributions": INPUTS["contribution_rate"] * wage(YEARS) * employees,
        "spending": INPUTS["replacement_rate"] * wage(YEARS) * beneficiaries,
    }
    return pd.DataFrame(columns, YEARS)


def transition_members() -> Floats:
    """Equation 1: the members of 1997 along `TRANSITION_YEARS`. They have the nation's ages, for want of the towns'."""
    nation, counts = project_population().persons[REFORM_YEAR - FIRST_YEAR][:, AGES], INPUTS["transition"]
    # The paper's last middle worker retires in 2036, so its youngest had worked for a year by 1997.
    working = (INPUTS["entry_age"] < AGES) & (_RETIREMENT_AGE > AGES)
    retired = (_RETIREMENT_AGE <= AGES) & (INPUTS["limit_age"] > AGES)
    opening = scaled_to(nation * working, counts["workers_1997"]) + scaled_to(nation * retired, counts["retirees_1997"])
    living = survivors()
    per_survivor = np.divide(opening, living, out=np.zeros_like(opening), where=living > 0)
    age_in_1997 = AGES - (TRANSITION_YEARS[:, None] - REFORM_YEAR)
    return per_survivor[:, age_in_1997.clip(0, AGES[-1])].swapaxes(0, 1) * living


def transition(delay_years: int = 0) -> pd.DataFrame:
    """Equations 14 to 20, by year."""
    terms, persons, year = INPUTS["transition"], transition_members(), TRANSITION_YEARS[:, None, None]
    age_in_1997 = AGES - (year - REFORM_YEAR)
    old = age_in_1997 >= _RETIREMENT_AGE
    retirement_age = _RETIREMENT_AGE + delay_years * ~old
    middle_retired = ~old & (retirement_age <= AGES)
    first_pension_year = year - AGES + retirement_age
    last_wage = wage(first_pension_year - 1)
    risen = _old_pension_level(year) / _old_pension_level(first_pension_year)
    old_pension = last_wage * terms["old_replacement_rate"] * risen
    middle_pension = last_wage * terms["transitional_rate"] * (age_in_1997 - INPUTS["entry_age"])
    columns = {
        "old_retirees": persons * old,
        "middle_retirees": persons * middle_retired,
        "middle_workers": persons * (~old & ~middle_retired),
        "old_debt": persons * old * terms["old_transitional_share"] * old_pension,
        "middle_debt": persons * middle_retired * middle_pension,
    }
    table = pd.DataFrame({name: yearly_sum(values) for name, values in columns.items()}, TRANSITION_YEARS)
    return table.assign(debt=table["old_debt"] + table["middle_debt"]).loc[REFORM_YEAR:]


def published_reserve(step_flows: Floats, fund_return: float) -> Floats:
    """As in Tables 1 and 2: five years of interest in each step, but one year's cash flow."""
    reserves = [INPUTS["opening_reserve"]]
    for flow in step_flows:
        reserves.append(reserves[-1] * (1 + fund_return) ** STEP + flow)
    return np.array(reserves[1:])


def implied_flows(table: str) -> Floats:
    """The cash flows of 2018, 2023 and so on that a table's 3% column holds."""
    reserves = np.array([INPUTS["opening_reserve"], *1e12 * np.array(INPUTS["reserve_at_3_percent"][table])])
    return reserves[1:] - reserves[:-1] * 1.03**STEP


def every_year(step_flows: Floats) -> Floats:
    """Flows for each year from 2014, linear between steps as a multiple of the wage."""
    return np.interp(YEARS[1:], STEP_YEARS[1:], step_flows / wage(STEP_YEARS[1:])) * wage(YEARS[1:])


def _old_pension_level(years: Integers) -> Floats:
    """The index behind equation 15."""
    terms, span = INPUTS["transition"], np.arange(1900, LAST_YEAR + 1)
    early_rise = terms["early_indexation_wage_share"] * (wage(span) / wage(span - 1) - 1)
    rise = np.select([span <= 2007, span <= 2015], [early_rise, terms["indexation_to_2015"]], terms["later_indexation"])
    return np.interp(years, span, np.cumprod(1 + rise))
