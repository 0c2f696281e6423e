"""Compute the transition debt and the pooled reserve, by equations 1 to 23 of Zhao, Bai, Liu and Hao (2017).

"Quantitative Analyses of Transition Pension Liabilities and Solvency Sustainability in China", Sustainability 9(12).
"Old" members had retired by 1997, and "middle" members were then at work. A step is five years.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from microsim.analysis.papers.cohorts import AGES, by_sex, paper_inputs, recorded_wage, scaled_to, yearly_sum
from microsim.demography.life_tables import insurance_life_table
from microsim.demography.projection import project_population
from microsim.demography.tables import FIRST_YEAR, shipped_table
from microsim.files.shipped.national import official
from microsim.measures.fund.indicators import reserve_path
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
    """Return the average wage, w(t)."""
    return recorded_wage(np.minimum(years, BASE_YEAR)) * (1 + INPUTS["wage_growth"]) ** np.maximum(years - BASE_YEAR, 0)


def survivors() -> Floats:
    """Return the share surviving to each age, l[sex, age], for equation 2."""
    living = np.cumprod(1 - insurance_life_table(INPUTS["life_table"]), axis=1)
    return np.insert(living, 0, 1, axis=1)[:, AGES] * (INPUTS["limit_age"] > AGES)


def leslie_population(total_fertility: float) -> Floats:
    """Project the population by equations 3 to 11, indexed [step, sex, five-year age group]."""
    nation = project_population().persons[BASE_YEAR - FIRST_YEAR]
    by_group = np.add.reduceat(nation, STEP * np.arange(AGE_GROUPS), axis=1)
    groups = [scaled_to(by_group, official("population")[BASE_YEAR])]
    lived = survivors()[:, : STEP * AGE_GROUPS].reshape(2, AGE_GROUPS, STEP).sum(axis=2)
    pattern = shipped_table("fertility_by_age")[BASE_YEAR - FIRST_YEAR]
    shares = np.array([pattern[f"from_{age}"] if 15 <= age < 50 else 0 for age in AGES[: STEP * AGE_GROUPS : STEP]])
    sex_shares = np.array([INPUTS["boys_per_girl"], 1]) / (INPUTS["boys_per_girl"] + 1)
    for _ in STEP_YEARS[1:]:
        births = groups[-1][FEMALE] @ scaled_to(shares, total_fertility)
        groups.append(np.column_stack([births * sex_shares, groups[-1][:, :-1] * lived[:, 1:] / lived[:, :-1]]))
    return np.array(groups)


def adult_population(total_fertility: float) -> Floats:
    """Return adults by [year, sex, age], spread evenly within age groups and interpolated along each cohort."""
    single_ages = np.zeros((len(STEP_YEARS), 2, len(AGES)))
    single_ages[:, :, : STEP * AGE_GROUPS] = np.repeat(leslie_population(total_fertility), STEP, axis=2) / STEP
    between = [
        (1 - years / STEP) * np.roll(earlier, years, axis=1) + years / STEP * np.roll(later, years - STEP, axis=1)
        for earlier, later in pairwise(single_ages)
        for years in range(STEP)
    ]
    adults = (INPUTS["entry_age"] <= AGES) & (STEP * (AGE_GROUPS + 1) > AGES)  # np.roll wraps children into higher ages
    return np.array([*between, single_ages[-1]]) * adults


def members(delay_years: int = 0, fitted: dict[str, float] = INPUTS["fitted"]) -> Floats:
    """Return the insured, by equations 12 and 13. Those retired by the previous step keep its insured share."""
    adults = adult_population(fitted["total_fertility"])
    opening_share = official("insured_total")[BASE_YEAR] / adults[0].sum()
    path = (BASE_YEAR, 2023, LAST_YEAR), (opening_share, fitted["insured_share_2023"], fitted["insured_share_2088"])
    share, earlier_share = (np.interp(YEARS - lag, *path)[:, None, None] for lag in (0, STEP))
    return adults * np.where(_RETIREMENT_AGE + delay_years + STEP > AGES, share, earlier_share)


def joining_employees() -> Floats:
    """Return the base year's employees, then each year's entrants: the young, and those whom wider coverage adds."""
    adults = adult_population(INPUTS["fitted"]["total_fertility"]) * (_RETIREMENT_AGE > AGES)
    share = np.divide(members(), adults, out=np.zeros_like(adults), where=adults > 0)
    return adults * (share - np.pad(share, ((1, 0), (0, 0), (1, 0)))[:-1, :, :-1])


def pool(delay_years: int = 0, fitted: dict[str, float] = INPUTS["fitted"]) -> pd.DataFrame:
    """Return the pooled fund's headcounts and cash flows by year (equations 21 and 22)."""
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
    """Follow the members of 1997 through the years (equation 1), using national ages for lack of urban ones."""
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
    """Return the old and middle members and their transition debt by year (equations 14 to 20)."""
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
    """Return the reserve as Tables 1 and 2 compute it: each step adds five years' interest but one year's flow."""
    step_returns = np.full(len(step_flows), (1 + fund_return) ** STEP - 1)
    return reserve_path(INPUTS["opening_reserve"], step_flows, step_returns)


def implied_flows(table: str) -> Floats:
    """Back out the cash flows of 2018, 2023 and so on from a table's 3% column."""
    reserves = np.array([INPUTS["opening_reserve"], *1e12 * np.array(INPUTS["reserve_at_3_percent"][table])])
    return reserves[1:] - reserves[:-1] * 1.03**STEP


def every_year(step_flows: Floats) -> Floats:
    """Interpolate the steps' cash flows to every year from 2014, linearly as a multiple of the wage."""
    return np.interp(YEARS[1:], STEP_YEARS[1:], step_flows / wage(STEP_YEARS[1:])) * wage(YEARS[1:])


def _old_pension_level(years: Integers) -> Floats:
    """Return the cumulative indexation of the old retirees' pensions, for equation 15."""
    terms, span = INPUTS["transition"], np.arange(1900, LAST_YEAR + 1)
    early_rise = terms["early_indexation_wage_share"] * (wage(span) / wage(span - 1) - 1)
    rise = np.select([span <= 2007, span <= 2015], [early_rise, terms["indexation_to_2015"]], terms["later_indexation"])
    return np.interp(years, span, np.cumprod(1 + rise))
