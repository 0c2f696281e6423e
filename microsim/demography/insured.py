"""Build a scenario's population, and the mortality of the scheme's members, for `timeline.YEARS`."""

from dataclasses import dataclass

import numpy as np

from microsim.demography import projection
from microsim.demography.life_tables import calendar_death_probabilities, insurance_life_table
from microsim.files.shipped.provinces import PROVINCES
from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.scenario.layers import as_list, named_file
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR, YEARS
from microsim.support.vocabulary import INSURANCE_TABLES, MAX_AGE, Floats, Integers

_PROJECTED = slice(0, LAST_PROJECTED_YEAR - FIRST_YEAR + 1)
# Differences in mortality between groups fade in old age.
_FADING = np.interp(np.arange(MAX_AGE + 1), [60, 100], [1.0, 0.0])
_RANKS = 0.5 + 0.5 * np.polynomial.legendre.leggauss(4)[0]
_RANK_WEIGHTS = np.polynomial.legendre.leggauss(4)[1]


@dataclass(frozen=True)
class Demography:
    """Arrays are indexed [year, sex, age]. Years after the last projected one repeat its values."""

    persons: Floats
    member_death_probability: Floats
    notes: tuple[str, ...]  # What was converted or skipped in reading the user's files.
    nation: Floats  # The nation's persons, which equal `persons` unless the run is for a province.


def central_rates(scenario: Scenario) -> tuple[Floats, Floats]:
    """Return the scenario's national total fertility and death probabilities, up to the last projected year."""
    assumed = scenario.demography
    fertility = by_year_or_rule(assumed.total_fertility, _extended(projection.total_fertility()))
    fertility = np.maximum(fertility + by_year(assumed.fertility_shift), 0)[_PROJECTED]
    scale = by_year(assumed.mortality_scale)[_PROJECTED, None, None]
    return fertility, np.minimum(projection.death_probabilities() * scale, 1)


def project_demography(scenario: Scenario, rates: tuple[Floats, Floats] | None = None) -> Demography:
    """Project the scenario's demography. A Monte Carlo run passes `rates` in place of `central_rates`."""
    assumed = scenario.demography
    notes: list[str] = []
    population = projection.project_population(*(rates or central_rates(scenario)), scenario.run.base_year)
    persons = population.persons
    if assumed.population_file:
        persons = _own_population(scenario, population, notes)
    if assumed.life_table:
        qx, table_notes = named_life_table(assumed.life_table, scenario, YEARS[_PROJECTED])
        notes += table_notes
        # A random draw or a mortality scale changes the user's table in the same proportion as the nation's.
        dying = calendar_death_probabilities(qx) * (population.death_probability / projection.death_probabilities())
    else:
        dying = population.death_probability * (1 + (assumed.insured_mortality_ratio - 1) * _FADING)
    dying = np.minimum(dying, 1)
    dying[:, :, assumed.limit_age :] = 1
    nation = persons = _extended(persons)
    if scenario.province.name:
        from microsim.demography.provinces import province_shares

        shares, census_notes = province_shares(scenario)
        persons = nation * _extended(shares[:, PROVINCES.index(scenario.province.name)])
        notes += census_notes
    return Demography(persons, _extended(dying), tuple(notes), nation)


def mortality_by_rank(death_probability: Floats, gradient: float, opening_year: int) -> Floats:
    """Return an array [year, sex, age, 2]: the death probability at earnings rank 0, and its change to rank 1.

    Low earners die first, so the survivors' mean rank drifts up. The line passes through the table's value at that mean
    rank, which keeps each age's average mortality equal to the table's.
    """
    slope = gradient * _FADING
    mean_rank = np.full(death_probability.shape, 0.5)
    alive = np.tile(_RANK_WEIGHTS[:, None, None], (1, *death_probability.shape[1:]))
    relative = 1 + slope * (1 - 2 * _RANKS[:, None, None])
    last = _PROJECTED.stop
    for year in range(opening_year - FIRST_YEAR + 1, last if gradient else 0):
        alive[:, :, 21:] = alive[:, :, 20:-1]
        mean_rank[year] = (_RANKS[:, None, None] * alive).sum(axis=0) / alive.sum(axis=0)
        dying = death_probability[year] * relative / (1 + slope * (1 - 2 * mean_rank[year]))
        alive[:, :, 21:] *= np.maximum(1 - dying[:, :, 21:], 1e-3)
    mean_rank[last:] = mean_rank[last - 1]
    scale = death_probability / (1 + slope * (1 - 2 * mean_rank))
    return np.stack([scale * (1 + slope), -2 * scale * slope], axis=-1)


def _extended(by_projected_year: Floats) -> Floats:
    """Extend an array to all of `YEARS` by repeating its last year."""
    return by_projected_year[np.minimum(np.arange(len(YEARS)), len(by_projected_year) - 1)]


def named_life_table(names: str | list[str], scenario: Scenario, years: Integers) -> tuple[Floats, list[str]]:
    """Return qx and the reader's notes. An insurers' table is [sex, exact age]; files add a first axis, year."""
    if isinstance(names, str) and (not names or names in INSURANCE_TABLES):
        return insurance_life_table(names), []
    from microsim.files.inputs.life_table import read_life_table
    from microsim.files.inputs.life_table_array import life_table_array

    loaded = read_life_table([named_file(name) for name in as_list(names)], scenario.read)
    return life_table_array(loaded.frame, years), list(loaded.notes)


def _own_population(scenario: Scenario, population: projection.Population, notes: list[str]) -> Floats:
    """Read the user's population. Earlier years follow the projection's changes; later ones are projected on."""
    from microsim.files.inputs.population import read_population
    from microsim.files.inputs.population_array import covered_years, population_array

    names, projected = as_list(scenario.demography.population_file), population.persons
    loaded = read_population([named_file(name) for name in names], scenario.read)
    notes += loaded.notes
    (first, last), place = covered_years(loaded.frame), " and ".join(names)
    if first > scenario.run.base_year or last < FIRST_YEAR:
        raise InputError(
            f"{place}: column year: the file covers {first} to {last}, and the run needs a year from {FIRST_YEAR} to "
            f"its base year, {scenario.run.base_year}."
        )
    years = np.clip(YEARS[_PROJECTED], first, last)
    change = np.divide(projected, projected[years - FIRST_YEAR], out=np.ones_like(projected), where=projected > 0)
    persons = population_array(loaded.frame, years) * change
    if last < scenario.run.until:
        notes.append(
            f"{place}: from {last} the population is projected on, with the scenario's fertility and mortality."
        )
        later = slice(last - FIRST_YEAR, None)
        persons[later] = projection.continued_from(population, last, persons[later][0])[later]
    return persons
