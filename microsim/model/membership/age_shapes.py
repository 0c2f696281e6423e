"""Spread a fund's level of coverage over ages and groups, and find how many join at a given level."""

import numpy as np

from microsim.engine.blocks import BIRTH_YEARS
from microsim.engine.life_tables import entrant_shares, joined_by_age
from microsim.model.membership.coverage import by_block, by_group
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.schema import JOINING_AGES
from microsim.schemes.employee.responses import joining_factors
from microsim.support.groups import ENTERPRISE_FUND, FEMALE, GROUP_FUND, GROUP_OCCUPATION, GROUP_SEX
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR
from microsim.support.vocabulary import AGES, Floats

_GENERATION_YEARS = 20


class AgeShapes:
    """Each block aims at a coverage equal to its fund's level times its shape, a factor for age, sex and cost.

    Nobody leaves. The young reach their aim at once. Past the age of 30 the aim for enterprises falls with age, and
    only part of any gap closes in a year. Arrays are by [birth year, group], a `level` is by fund, and `reached` is the
    coverage so far.
    """

    def __init__(self, resolved: ResolvedScenario, retirement_ages: np.ndarray, weight: float) -> None:
        """`retirement_ages` are those of the actual law, so that a reform of the ages changes no entrant."""
        assumed, history = resolved.scenario.membership, resolved.scenario.history
        projected = slice(0, LAST_PROJECTED_YEAR - FIRST_YEAR + 1)
        shares = entrant_shares(assumed)[projected, None, :]
        self._agents = by_group(resolved.demography.persons[projected]) * shares / weight
        # A province also holds the records of people who have moved on.
        self._most_coverage = np.inf if resolved.scenario.province.name else 1
        born_later = BIRTH_YEARS[:, None] - assumed.older_women_born_by
        older = np.interp(born_later, [0, _GENERATION_YEARS], [assumed.older_female_coverage, 1])
        self._by_sex = np.where(GROUP_SEX == FEMALE, assumed.female_coverage_ratio * older, 1)
        self._response_to_cost = joining_factors(resolved.scenario, resolved.employee.laws.T)[:, GROUP_OCCUPATION]

        past_pension_age = AGES[:, None] - retirement_ages["old_age_months"] // 12
        years_late = np.maximum(AGES[:, None] - JOINING_AGES[-1], 0) * (GROUP_FUND == ENTERPRISE_FUND)
        self._opening = joined_by_age(assumed)[:, None] * (past_pension_age < 0)
        self._later = self._opening * np.exp(-assumed.coverage_age_decline * years_late)
        self._pace = np.where(years_late > 0, assumed.late_entry_pace, 1.0)
        years_retired = np.maximum(past_pension_age, 0)
        decline = np.array([history.direct_age_decline, history.public_age_decline])[GROUP_FUND]
        self._opening_retired = (past_pension_age >= 0) * np.exp(-history.opening_age_decline * years_retired)
        self._later_retired = (past_pension_age > 1) * np.exp(-decline * years_retired)

    def population(self, year: int) -> Floats:
        """Return the number of agents that full coverage would take."""
        return by_block(self._agents[year - FIRST_YEAR], year)

    def shape(self, year: int) -> Floats:
        by_age = by_block(self._opening if year == FIRST_YEAR else self._later, year)
        return by_age * self._by_sex * self._response_to_cost[year - FIRST_YEAR]

    def joining_at(self, level: Floats, reached: Floats, year: int) -> tuple[Floats, Floats]:
        """Return the agents who join at this level, and the coverage once they have."""
        aim = np.minimum(self.shape(year) * level[GROUP_FUND], self._most_coverage)
        gain = self._pace_in(year) * np.maximum(aim - reached, 0)
        return gain * self.population(year), reached + gain

    def level_adding(self, agents: float, fund: int, reached: Floats, year: int) -> float:
        """Return the level at which so many agents join a fund.

        The number who join is piecewise linear in the level, with a corner where each block starts to take entrants.
        """
        shape = self.shape(year)
        is_open = (shape > 0) & (fund == GROUP_FUND)
        corners = reached[is_open] / shape[is_open]
        order = np.argsort(corners, kind="stable")
        slopes = np.cumsum((shape * self._pace_in(year) * self.population(year))[is_open][order])
        corners = np.append(corners[order], corners.max() + 1)
        return float(np.interp(agents, np.append(0, np.cumsum(slopes * np.diff(corners))), corners))

    def of_working_age(self, coverage: Floats, year: int) -> Floats:
        """Return, by fund, the agents at this coverage who are under the retirement age of before 2025."""
        return _by_fund(coverage * self.population(year) * (self.shape(year) > 0))

    def pensioners(self, agents_by_fund: Floats, year: int) -> Floats:
        """Distribute each fund's direct pensioners over birth years and groups."""
        by_age = self._opening_retired if year == FIRST_YEAR else self._later_retired
        spread = self.population(year) * by_block(by_age, year) * self._by_sex
        return spread * (agents_by_fund / _by_fund(spread))[GROUP_FUND]

    def _pace_in(self, year: int) -> Floats | float:
        return 1.0 if year == FIRST_YEAR else by_block(self._pace, year)


def _by_fund(by_birth_year_and_group: Floats) -> Floats:
    return np.bincount(GROUP_FUND, by_birth_year_and_group.sum(axis=0)).astype(float)
