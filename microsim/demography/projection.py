"""Project China's population by sex and single year of age, 1996-2100, by the cohort-component method."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cache

import numpy as np

from microsim.demography.life_tables import calendar_death_probabilities, checked_probabilities, national_life_tables
from microsim.demography.tables import FIRST_YEAR, LAST_YEAR, MOTHERS_AGE_GROUPS, SEX_BY_AGE, YEARS, shipped_table
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE
from microsim.support.vocabulary import MAX_AGE, Floats

MAX_TOTAL_FERTILITY = 10


@dataclass(frozen=True)
class Population:
    """Arrays are indexed [year - first_year, sex, age], where age is the year less the birth year."""

    first_year: int
    persons: Floats  # The count on 31 December.
    death_probability: Floats  # Of dying in the year, for those alive on 1 January or born in it. 1 at MAX_AGE.
    births: Floats  # Indexed by year only.
    total_fertility: Floats  # Indexed by year only.


def death_probabilities() -> Floats:
    """Return the central `Population.death_probability`, which is based on the UN's life tables."""
    return _central().death_probability.copy()


def total_fertility() -> Floats:
    """Return children per woman by year: as the recorded births imply, and then the UN's medium variant."""
    return _central().total_fertility.copy()


def project_population(
    total_fertility: Floats | None = None,
    death_probability: Floats | None = None,
    base_year: int = 2025,
    net_migration: bool = True,
) -> Population:
    """Project the population under the given rates, which cover 1996-2100 but apply only after `base_year`.

    The central rates apply up to `base_year`, and wherever an argument is None.
    """
    start = first_projected_index(base_year)
    population = deepcopy(_central())
    if total_fertility is not None:
        population.total_fertility[start:] = checked_fertility(total_fertility)[start:]
    if death_probability is not None:
        given = checked_probabilities(death_probability, "death probability")
        population.death_probability[start:, :, :MAX_AGE] = given[start:, :, :MAX_AGE]
    _advance(population, range(start, len(YEARS)), net_migration, births_known=False)
    return population


def continued_from(population: Population, year: int, persons: Floats) -> Floats:
    """Return `population.persons` projected again, under the same rates, from `persons` at the end of `year`."""
    own = deepcopy(population)
    own.persons[year - FIRST_YEAR] = persons
    _advance(own, range(year + 1 - FIRST_YEAR, len(YEARS)), net_migration=True, births_known=False)
    return own.persons


def first_projected_index(base_year: int) -> int:
    """Return the index, on the year axis, of the year after `base_year`."""
    if not FIRST_YEAR <= base_year <= LAST_YEAR:
        raise InputError(f"base year: {base_year} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    return base_year + 1 - FIRST_YEAR


def checked_fertility(values: Floats) -> Floats:
    """Return `values` as floats, after checking that they give children per woman for each year."""
    values = np.asarray(values, dtype=float)
    if values.shape != YEARS.shape:
        raise InputError(
            f"total fertility: expected one value for each year {FIRST_YEAR}-{LAST_YEAR}, not the shape {values.shape}."
        )
    invalid = ~((values >= 0) & (values <= MAX_TOTAL_FERTILITY))
    if invalid.any():
        raise InputError(
            f"total fertility: {values[invalid][0]} in {YEARS[invalid][0]} is not between 0 and "
            f"{MAX_TOTAL_FERTILITY} children per woman."
        )
    return values


def survival_in_country(death_probability: Floats, net_migration: bool = True) -> Floats:
    """Return persons on 31 December per person on 1 January. Net migration is the same share at every age."""
    migration = shipped_table("yearly_rates")["net_migration_rate"] if net_migration else np.zeros(len(YEARS))
    return (1 - death_probability) * (1 + migration[:, None, None])


@cache
def _fertility_pattern() -> Floats:
    """Return each age's share of total fertility by [year, age], spread evenly within five-year groups."""
    shares = shipped_table("fertility_by_age")
    pattern = np.zeros((len(YEARS), MAX_AGE + 1))
    for age in MOTHERS_AGE_GROUPS:
        pattern[:, age : age + MOTHERS_AGE_GROUPS.step] = shares[f"from_{age}"][:, None]
    return pattern / pattern.sum(axis=1, keepdims=True)


def _women_at_risk(year_index: int, opening: Floats, closing: Floats) -> float:
    """Return births per unit of total fertility: mid-year women, weighted by the age pattern of fertility."""
    return float(_fertility_pattern()[year_index] @ (opening + closing)) / 2


def _advance(population: Population, year_indices: range, net_migration: bool, births_known: bool) -> None:
    """Fill in each year from the one before. Fertility gives births, or known births give fertility."""
    persons, births, fertility = population.persons, population.births, population.total_fertility
    survival = survival_in_country(population.death_probability, net_migration)
    boys_per_girl = shipped_table("yearly_rates")["boys_per_girl"]
    share_of_births = np.column_stack([boys_per_girl, np.ones(len(YEARS))]) / (1 + boys_per_girl[:, None])
    for year in year_indices:
        persons[year, :, 1:] = persons[year - 1, :, :-1] * survival[year, :, 1:]
        women = _women_at_risk(year, persons[year - 1, FEMALE], persons[year, FEMALE])
        if births_known:
            fertility[year] = births[year] / women
        else:
            births[year] = fertility[year] * women
        persons[year, :, 0] = births[year] * share_of_births[year] * survival[year, :, 0]


@cache
def _central() -> Population:
    """Carry the 1996 population forward with recorded births, and then with the UN's medium fertility."""
    recorded_births = shipped_table("births")["births"]
    medium = shipped_table("medium_fertility")
    population = Population(
        first_year=FIRST_YEAR,
        persons=np.zeros((len(YEARS), *SEX_BY_AGE)),
        death_probability=calendar_death_probabilities(national_life_tables()),
        births=np.zeros(len(YEARS)),
        total_fertility=np.interp(YEARS, medium["year"], medium["total_fertility"]),
    )
    recorded = len(recorded_births)
    population.births[:recorded] = recorded_births
    population.persons[0] = shipped_table("population_1996")["persons"].reshape(SEX_BY_AGE)
    # The first year has no opening population: take its closing women a year younger, as few of them die.
    closing = population.persons[0, FEMALE]
    population.total_fertility[0] = recorded_births[0] / _women_at_risk(0, np.roll(closing, -1), closing)
    _advance(population, range(1, recorded), net_migration=True, births_known=True)
    _advance(population, range(recorded, len(YEARS)), net_migration=True, births_known=False)
    return population
