import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.demography.projection import death_probabilities, project_population, total_fertility
from microsim.demography.tables import DEMOGRAPHY_DIR, FIRST_YEAR, YEARS
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import MAX_AGE


def official(series):
    rows = pd.read_csv(DATA_DIR / "national_series.csv").query("series == @series and year >= @FIRST_YEAR")
    return rows.set_index("year")["value"] * 10_000


def test_history_is_near_the_official_population():
    recorded = official("population")
    totals = project_population().persons.sum(axis=(1, 2))
    assert totals[recorded.index - FIRST_YEAR] == pytest.approx(recorded.to_numpy(), rel=0.015)


def test_births_are_the_official_ones_from_2020_and_near_them_just_before():
    recorded = official("births")
    births = pd.Series(project_population().births, index=YEARS)[recorded.index]
    assert births.loc[2020:].to_numpy() == pytest.approx(recorded.loc[2020:].to_numpy())
    assert births.loc[2018:2019].to_numpy() == pytest.approx(recorded.loc[2018:2019].to_numpy(), rel=0.02)


def test_the_famine_trough_and_the_boom_after_it_are_single_years():
    persons = project_population().persons[2020 - FIRST_YEAR].sum(axis=0)
    cohorts = {born: persons[2020 - born] for born in range(1952, 1968)}
    assert min(cohorts, key=cohorts.get) == 1961
    assert max(cohorts, key=cohorts.get) == 1963
    assert cohorts[1963] > 1.7 * cohorts[1961]


def test_the_oldest_ages_thin_out():
    persons = project_population().persons[: 2026 - FIRST_YEAR]
    assert (np.diff(persons[..., 85:]) <= 0).all()
    assert (persons[..., MAX_AGE] == 0).all()


def test_cohorts_change_only_by_death_and_a_little_migration():
    population = project_population()
    survivors = population.persons[:-1, :, :-1] * (1 - population.death_probability[1:, :, 1:])
    np.testing.assert_allclose(population.persons[1:, :, 1:], survivors, rtol=2e-4)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(1996, 2099), st.floats(0, 4), st.floats(0, 1))
def test_history_ignores_the_arguments_and_the_future_balances(base_year, fertility, mortality_factor):
    central, start = project_population(), base_year + 1 - FIRST_YEAR
    own = project_population(
        np.full(len(YEARS), fertility), death_probabilities() * mortality_factor, base_year, net_migration=False
    )
    for field in ("persons", "death_probability", "births", "total_fertility"):
        assert np.array_equal(getattr(own, field)[:start], getattr(central, field)[:start])
    assert (own.total_fertility[start:] == fertility).all()
    assert (own.death_probability[..., MAX_AGE] == 1).all()
    opening, closing = own.persons[start - 1 : -1], own.persons[start:]
    dying = own.death_probability[start:]
    newborn = closing[..., 0] / (1 - dying[..., 0])
    assert newborn.sum(axis=1) == pytest.approx(own.births[start:])
    deaths = (opening[..., :-1] * dying[..., 1:]).sum(axis=(1, 2)) + (newborn * dying[..., 0]).sum(axis=1)
    assert closing.sum(axis=(1, 2)) == pytest.approx(opening.sum(axis=(1, 2)) + own.births[start:] - deaths, abs=1)


@pytest.mark.parametrize("base_year", [1996, 2010, 2040, 2100])
def test_central_rates_give_the_central_population_from_any_base_year(base_year):
    again = project_population(total_fertility(), death_probabilities(), base_year)
    np.testing.assert_allclose(again.persons, project_population().persons, rtol=1e-12)


def test_replacement_fertility_replaces_each_generation_of_women():
    # With no deaths and about 106 boys per 100 girls, 2.06 children are one daughter. A generation is about 31 years.
    population = project_population(np.full(len(YEARS), 2.06), 0 * death_probabilities(), net_migration=False)
    women = population.persons[-1, FEMALE]
    assert women[:31].sum() == pytest.approx(women[31:62].sum(), rel=0.02)


def test_changing_a_result_does_not_change_the_next():
    project_population().persons[:] = 0
    total_fertility()[:] = 0
    death_probabilities()[:] = 1
    fresh = project_population()
    assert fresh.persons.sum(axis=(1, 2)).min() > 5e8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"base_year": 1990}, "1990 is not between 1996 and 2100"),
        ({"total_fertility": np.ones(75)}, "one value for each year"),
        ({"total_fertility": np.where(YEARS == 2040, -1, 1)}, "-1.0 in 2040"),
        ({"total_fertility": np.full(len(YEARS), np.nan)}, "nan in 1996"),
        ({"death_probability": np.zeros((2, MAX_AGE + 1))}, "shape"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        project_population(**arguments)


def test_every_table_has_a_source():
    sources = pd.read_csv(DEMOGRAPHY_DIR / "sources.csv")
    assert {path.name for path in DEMOGRAPHY_DIR.glob("*.csv")} == {*sources["file"], "sources.csv"}
    assert sources.notna().all(axis=None)
