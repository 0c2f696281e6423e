"""Estimate each province's share of the national population, by year, sex and age. The shares add up to one.

The shares start from one census, and follow each cohort back and forward under the migration rates of 2015-20. In years
with known provincial totals, any difference from them is assigned to the ages at which people migrate.
"""

from functools import cache, lru_cache

import numpy as np
import pandas as pd

from microsim.demography import projection
from microsim.demography.tables import FIRST_YEAR, SEX_BY_AGE, YEARS
from microsim.files.shipped.province_record import shares as shares_of
from microsim.files.shipped.provinces import PROVINCE_DIR, PROVINCES, published
from microsim.scenario.dated import by_year
from microsim.scenario.layers import named_file
from microsim.scenario.schema import Scenario
from microsim.support.groups import FEMALE, MALE
from microsim.support.vocabulary import MAX_AGE, Floats

CENSUS_YEAR, _SURVEY_YEAR, _MIGRATION_YEARS = 2020, 2008, 5
_AGES = np.arange(MAX_AGE + 1)
# The fundamental schedule of Rogers and Castro (1981), Model Migration Schedules, IIASA RR-81-30.
_MOVING = 0.02 * np.exp(-0.1 * _AGES) + 0.06 * np.exp(-0.1 * (_AGES - 20) - np.exp(-0.4 * (_AGES - 20))) + 0.003
_RAKING_ROUNDS = 60
# The (ages, weights) over which a correction to each age group is spread, keyed by the group's first age.
# An error at working ages is put down to migrants.
_CORRECTED_AGES = {
    0: ((14, 20), (1, 0)),
    15: ((15, 22, 35, 55), (0, 1, 1, 0)),
    60: ((54, 60, 64, 65), (0, 1, 1, 0)),
    65: ((45, 65), (0, 1)),
}


def province_shares(scenario: Scenario) -> tuple[Floats, tuple[str, ...]]:
    """Return the shares by [year, province, sex, age], and any notes from reading a user's census."""
    migration = tuple(by_year(scenario.province.migration_scale)[: len(YEARS)])
    if not scenario.province.census_file:
        return _shipped_shares(migration), ()
    from microsim.files.inputs.census import read_census

    year, counts, notes = read_census(named_file(scenario.province.census_file), scenario.read)
    own = _shipped_shares(migration)[year - FIRST_YEAR] * _nation()[year - FIRST_YEAR]
    for province, persons in counts.items():
        own[PROVINCES.index(province)] = persons
    census = _normalised(own + 1e-9 * _census_shares())  # A census may count nobody at the top ages.
    return _follow_cohorts(census, year, migration), notes


@lru_cache(maxsize=2)
def _shipped_shares(migration_scales: tuple[float, ...]) -> Floats:
    return _follow_cohorts(_census_shares(), CENSUS_YEAR, migration_scales)


def _follow_cohorts(census: Floats, year: int, migration_scales: tuple[float, ...]) -> Floats:
    shares, start = np.zeros((len(YEARS), *census.shape)), year - FIRST_YEAR
    shares[start] = census
    for at in range(start + 1, len(YEARS)):
        shares[at] = _with_known_totals(_next_year(shares[at - 1], at, migration_scales[at]), at)
    for at in range(start - 1, -1, -1):
        earlier = _migrated(shares[at + 1], -migration_scales[at + 1])
        shares[at] = _with_known_totals(earlier[..., np.minimum(_AGES + 1, MAX_AGE)], at)
    return shares


@cache
def _nation() -> Floats:
    return projection.project_population().persons


def _normalised(amounts: Floats) -> Floats:
    return amounts / amounts.sum(axis=0)


@cache
def _mobility_by_age() -> Floats:
    return _MOVING / np.average(_MOVING, weights=_nation()[CENSUS_YEAR - FIRST_YEAR].sum(axis=0))


@cache
def _migration_rates() -> Floats:
    """Return yearly migration rates by [destination, origin]. The diagonal is negative, and gives the outflow."""
    rows = pd.read_csv(PROVINCE_DIR / "migration.csv")
    flows = rows.pivot(index="destination", columns="origin", values="sample_persons")
    moved = _normalised(flows.loc[list(PROVINCES), list(PROVINCES)].to_numpy(float))
    return (moved - np.eye(len(PROVINCES))) / _MIGRATION_YEARS


def _migrated(shares: Floats, scale: float) -> Floats:
    change = scale * _mobility_by_age() * np.tensordot(_migration_rates(), shares, 1)
    return _normalised(np.maximum(shares + change, shares / 2))


@cache
def _fertility() -> Floats:
    """Return fertility rates at the census, by [province, age]."""
    rates = np.zeros((len(PROVINCES), len(_AGES)))
    for age in range(15, 50, 5):
        rates[:, age : age + 5] = published(f"fertility_{age}_{age + 4}").loc[CENSUS_YEAR].to_numpy()[:, None]
    return rates


def _next_year(shares: Floats, at: int, migration_scale: float) -> Floats:
    older = np.roll(shares, 1, axis=-1)
    older[..., 0] = _normalised((older[:, FEMALE] * _fertility()) @ _nation()[at, FEMALE])[:, None]
    return _migrated(older, migration_scale)


@cache
def _known_totals() -> pd.DataFrame:
    known = shares_of(pd.concat([published("population"), published("population_census")]).sort_index())
    return known.reindex(range(known.index[0], known.index[-1] + 1)).interpolate()


def _with_known_totals(shares: Floats, at: int) -> Floats:
    if YEARS[at] not in _known_totals().index:
        return shares
    nation = _nation()[at]
    wanted = _known_totals().loc[YEARS[at]].to_numpy() * nation.sum()
    for _ in range(3):
        persons = shares * nation
        missing = (wanted - persons.sum(axis=(1, 2))) / (persons @ _mobility_by_age()).sum(axis=1)
        shares = _normalised(shares * np.exp(missing[:, None, None] * _mobility_by_age()))
    return shares


@cache
def _census_shares() -> Floats:
    """Estimate the census year's shares. Its four age groups are split by projecting from an earlier survey."""

    def part(name: str, year: int) -> Floats:
        return published(f"share_{name}").loc[year].to_numpy()

    shares = np.tile(_known_totals().iloc[0].to_numpy()[:, None, None], (1, *SEX_BY_AGE))
    survey = {0: part("0_14", _SURVEY_YEAR), 15: part("15_64", _SURVEY_YEAR), 65: part("65plus", _SURVEY_YEAR)}
    census = {
        0: part("0_14", CENSUS_YEAR),
        15: part("15_59", CENSUS_YEAR),
        60: part("60plus", CENSUS_YEAR) - part("65plus", CENSUS_YEAR),
        65: part("65plus", CENSUS_YEAR),
    }
    groups = {_SURVEY_YEAR: survey, CENSUS_YEAR: census}
    for at in range(1, CENSUS_YEAR + 1 - FIRST_YEAR):
        shares = _with_known_totals(_next_year(shares, at, 1.0), at)
        if YEARS[at] in groups:
            shares = _raked(shares, at, groups[YEARS[at]])
    return shares


def _raked(shares: Floats, at: int, groups: dict[int, Floats]) -> Floats:
    """Adjust the shares by iteration to each province's sex ratio and `groups`, its age shares by first age."""
    nation, starts = _nation()[at], list(groups)
    wanted = _normalised(np.column_stack(list(groups.values())) * _known_totals().loc[YEARS[at]].to_numpy()[:, None])
    spread = np.array([np.interp(_AGES, *_CORRECTED_AGES[start]) for start in starts])
    men_per_woman = published("sex_ratio").reindex([YEARS[at]]).iloc[0].to_numpy()
    for _ in range(_RAKING_ROUNDS):
        found = _normalised(np.add.reduceat((shares * nation).sum(axis=1), starts, axis=1))
        shares = shares * np.exp(np.log(wanted / found) @ spread)[:, None]
        by_sex = (shares * nation).sum(axis=2)
        gap = np.log(men_per_woman * by_sex[:, FEMALE] / by_sex[:, MALE])
        if not np.isnan(gap).all():
            shares[:, MALE] *= np.exp(np.nan_to_num(gap - np.nanmean(gap)))[:, None]
        shares = _normalised(shares)
    return shares
