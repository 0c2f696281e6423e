"""Working out a scenario's tables of mortality and pay."""

import numpy as np

from microsim.demography.insured import Demography, mortality_by_rank
from microsim.engine.lives import LifeTables, shock_variance
from microsim.scenario.dated import by_year
from microsim.scenario.schema import JOINING_AGES, Membership, Scenario
from microsim.support.groups import FEMALE, GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, PUBLIC
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import AGES, Floats

_PUBLIC_SHARE_OF_WORKERS = 0.1  # as in 2022; it only weights the mean by which pay is rescaled
_USUAL_LAST_AGES = np.array([[60], [52]])  # by sex


def life_tables(scenario: Scenario, demography: Demography, opening_year: int) -> LifeTables:
    careers = scenario.careers
    permanent_deviation, shock_deviation = careers.permanent_deviation, careers.shock_deviation
    if scenario.membership.members_file:
        # Recorded wages include their shocks, and are often at the floor, where more shocks could only raise them.
        variance = permanent_deviation**2 + shock_variance(shock_deviation, careers.shock_persistence)
        permanent_deviation, shock_deviation = np.sqrt(variance), 0.0
    log_group_pay, log_age_pay, log_year_pay = _pay_profile(scenario, demography.persons)
    gradient = scenario.demography.mortality_gradient
    return LifeTables(
        seed=scenario.run.seed,
        yearly_timing=scenario.run.timing == "yearly",
        mortality=mortality_by_rank(demography.member_death_probability, gradient, opening_year),
        log_group_pay=log_group_pay,
        log_age_pay=log_age_pay - shock_variance(shock_deviation, careers.shock_persistence) / 2,
        log_year_pay=log_year_pay,
        permanent_deviation=permanent_deviation,
        shock_persistence=careers.shock_persistence,
        shock_deviation=shock_deviation,
    )


def joined_by_age(membership: Membership) -> Floats:
    """Return, of those who start insured work young, the share who have started by each age."""
    return np.interp(AGES - membership.entry_delay_years, JOINING_AGES, membership.joined_by_age, left=0)


def usual_working_life(membership: Membership) -> Floats:
    """Return the share at work by [sex, age], over whom pay averages to the wage. No reform of the law changes it."""
    return joined_by_age(membership) * (_USUAL_LAST_AGES > AGES)


def entrant_shares(membership: Membership) -> Floats:
    """Return, by [year, group], each occupation's share of the entrants of its sex to its fund."""
    flexible, cadre = by_year(membership.flexible_share), by_year(membership.cadre_share)
    by_occupation = [(1 - flexible) * (1 - cadre), (1 - flexible) * cadre, np.ones_like(cadre), flexible]
    return np.column_stack(by_occupation)[:, GROUP_OCCUPATION]


def _pay_profile(scenario: Scenario, persons: Floats) -> tuple[Floats, Floats, Floats]:
    """Return log pay by group, by age and by year."""
    careers = scenario.careers
    group_pay = np.array([getattr(careers.occupation_pay, name) for name in OCCUPATIONS])[GROUP_OCCUPATION]
    group_pay[GROUP_SEX == FEMALE] *= 1 - careers.gender_pay_gap
    log_age_pay = AGES * np.log1p(careers.seniority_growth) - careers.age_curvature * (AGES - careers.peak_age) ** 2
    if careers.pay_reference_age:
        return np.log(group_pay), log_age_pay - log_age_pay[careers.pay_reference_age], np.zeros(len(persons))

    base = scenario.run.base_year - FIRST_YEAR
    public_share = _PUBLIC_SHARE_OF_WORKERS if scenario.is_national else 0.0
    shares = entrant_shares(scenario.membership)[base]
    shares *= np.where(GROUP_OCCUPATION == PUBLIC, public_share, 1 - public_share)
    working = persons * usual_working_life(scenario.membership) * [[1], [scenario.membership.female_coverage_ratio]]
    heads = working.sum(axis=2)[:, GROUP_SEX] * shares
    group_pay /= np.average(group_pay, weights=heads[base])
    pay = (working @ np.exp(log_age_pay))[:, GROUP_SEX] * shares * group_pay
    scale = np.divide(heads.sum(axis=1), pay.sum(axis=1), out=np.ones(len(pay)), where=pay.any(axis=1))
    return np.log(group_pay), log_age_pay, np.log(scale)
