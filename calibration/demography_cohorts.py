"""Estimate single-year birth cohorts from five-year age groups.

Each year one cohort enters a five-year group and one leaves it, so yearly groups fix the cohorts' sizes, up to
patterns that repeat every two or five years. Yearly births settle those. The UN's 2022 revision has the yearly
detail; a smooth factor by sex then moves the result to the 2024 revision.
"""

import numpy as np
from demography_sources import Series, wpp2022_fertility, wpp2022_population, wpp2024
from scipy.optimize import least_squares

from microsim.demography.tables import FIRST_YEAR, SEX_BY_AGE
from microsim.support.groups import SEXES
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

LAST_COHORT = 2021  # the last year that the 2022 revision estimates
BIRTH_YEARS = np.arange(FIRST_YEAR - MAX_AGE + 1, LAST_COHORT + 1)

# Assumed standard deviations, as fractions. They weigh the data against smoothness.
YEARLY_GROUP_ERROR = 0.002
ERROR_BY_REVISED_YEAR = {2000: 0.01, 2010: 0.005, 2020: 0.001}
COHORT_STEP_WITH_BIRTHS, COHORT_STEP_WITHOUT_BIRTHS, REVISION_STEP = 0.03, 0.1, 0.01


def cohort_sizes(survival: Floats) -> Floats:
    """Return the persons at the end of 1996, or the births of later cohorts, by [sex, cohort of BIRTH_YEARS]."""
    yearly = wpp2022_population()
    years = np.arange(FIRST_YEAR + 1, LAST_COHORT + 1)
    shares = np.array([_midyear_shares(survival, year, yearly.ages) for year in years])
    # The first guess is births less the deaths before 1996, at that year's rates. Only its short-run shape counts.
    survivors = np.cumprod(survival[0], axis=-1)[:, np.maximum(FIRST_YEAR - BIRTH_YEARS, 0)]
    both_sexes = _fit(
        shares.mean(axis=1),
        observed=yearly.values[years - yearly.years[0]],
        error=YEARLY_GROUP_ERROR * _old_age_allowance(yearly.ages),
        shape=_births_shape(yearly) * survivors.mean(axis=0),
        step=np.where(BIRTH_YEARS[1:] > yearly.years[0], COHORT_STEP_WITH_BIRTHS, COHORT_STEP_WITHOUT_BIRTHS),
    )
    revised = wpp2024("population")
    shares = np.array([_midyear_shares(survival, year, revised.ages) for year in ERROR_BY_REVISED_YEAR])
    observed = revised.values[np.isin(revised.years, list(ERROR_BY_REVISED_YEAR))]
    error = np.outer(list(ERROR_BY_REVISED_YEAR.values()), _old_age_allowance(revised.ages))
    step = REVISION_STEP * _old_age_allowance(FIRST_YEAR - BIRTH_YEARS[1:])
    by_sex = both_sexes * survivors / survivors.sum(axis=0)
    return np.array([_fit(shares[:, sex], observed[:, sex], error, by_sex[sex], step) for sex in range(len(SEXES))])


def _old_age_allowance(ages: Integers) -> Floats:
    """Return a factor that widens the errors past 60, where the sources disagree more with each year of age."""
    return np.exp(np.maximum(ages - 60, 0) / 10)


def _births_shape(population: Series) -> Floats:
    """Return numbers in proportion to each cohort's births. They are flat before the fertility rates begin."""
    fertility = wpp2022_fertility()
    parents = population.values[:, np.isin(population.ages, fertility.ages)]
    return np.interp(BIRTH_YEARS, fertility.years, (fertility.values * parents).sum(axis=1) / 2)


def _midyear_shares(survival: Floats, year: int, group_ages: Integers) -> Floats:
    """Return the share of each cohort that is in each age group on 1 July, by [sex, age group, cohort].

    It is the mean of the shares at the two year ends.
    """
    shares = np.zeros((*SEX_BY_AGE, len(BIRTH_YEARS)))
    for cohort, born in enumerate(BIRTH_YEARS):
        for year_end in (year - 1, year):
            if 0 <= year_end - born <= MAX_AGE:
                lived = np.arange(max(born, FIRST_YEAR + 1), year_end + 1)
                shares[:, year_end - born, cohort] = survival[lived - FIRST_YEAR, :, lived - born].prod(axis=0) / 2
    return np.add.reduceat(shares, group_ages, axis=1)


def _fit(shares: Floats, observed: Floats, error: Floats, shape: Floats, step: Floats) -> Floats:
    """Find cohort sizes that give the observed groups, and whose log ratio to `shape` changes smoothly."""
    counted = observed > 0
    weight = 1 / np.broadcast_to(error, observed.shape)[counted]
    design = shares[counted] * shape / observed[counted, None]
    roughness = np.diff(np.eye(len(shape)), axis=0) / step[:, None]

    def residuals(log_ratio: Floats) -> Floats:
        return np.r_[np.log(design @ np.exp(log_ratio)) * weight, roughness @ log_ratio]

    def jacobian(log_ratio: Floats) -> Floats:
        parts = design * np.exp(log_ratio)
        return np.vstack([parts * (weight / parts.sum(axis=1))[:, None], roughness])

    return shape * np.exp(least_squares(residuals, np.zeros(len(shape)), jacobian, ftol=1e-12).x)
