"""The nation's members: steered to the official counts up to the base year, then population times coverage.

Each fund has a coverage level. A cohort's coverage is the highest that level times an age shape has ever been for it,
so people join whenever that product rises. In the past the level is whatever meets the count of workers.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from microsim.errors import InputError
from microsim.inputs.official import last_official_year, official
from microsim.model.coverage import AGES, JOINED_BY_AGE, by_block, by_group, entrant_shares, whole_agents
from microsim.model.membership import Membership
from microsim.model.setting import Setting
from microsim.people import draws
from microsim.people.columns import BIRTH_YEARS, BLOCK_SHAPE, GROUP_FUND, GROUP_SEX, SHORT
from microsim.people.roster import Roster
from microsim.people.terms import Tables
from microsim.scenario.schema import DEFAULT_AGENTS
from microsim.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR
from microsim.vocabulary import FEMALE, OCCUPATIONS, PUBLIC, Floats, Integers

_ENTERPRISE, _PUBLIC = 0, 1
_HIGHEST_LEVEL = np.array([0.92, 0.08])  # together, everyone
# Assumptions: how much rarer those who join as pensioners are for each year past retirement age.
_OPENING_AGE_DECLINE, _DIRECT_AGE_DECLINE = 0.04, np.array([0.12, 0.02])
_RECENT_YEARS = 3
# By birth year, a generous share of the population. It only sets rows aside; a block that needs more is moved.
_ROOM_FOR_PENSIONERS = (1910, 1930, 1947, 1960, 1978), (0.1, 0.34, 0.34, 0.18, 0)


@dataclass(frozen=True)
class _Year:
    actives: Integers
    pensioners: Integers
    buy_in_share: float
    level: Floats  # by fund
    reached: Floats  # coverage by block


@cache
def official_heads(name: str, year: int) -> tuple[float, float]:
    """Workers or retirees in all, and the public sector's part of it: NaN after the last year for which it is known."""
    total, enterprise = official("insured_workers" if name == "workers" else name)[year], official(f"enterprise_{name}")
    return total, 0.0 if year < enterprise.index[0] else total - enterprise.get(year, np.nan)


class NationalMembers(Membership):
    """A year is aligned when it is first lived through, and replayed as recorded after that."""

    def __init__(self, setting: Setting) -> None:
        scenario = setting.scenario
        self._base_year = scenario.run.base_year
        if not FIRST_YEAR + _RECENT_YEARS <= self._base_year <= last_official_year():
            raise InputError(
                f"{scenario.name}: run.base_year: a national run needs the official counts, which allow "
                f"{FIRST_YEAR + _RECENT_YEARS} to {last_official_year()}, not {self._base_year}."
            )
        insured = official("insured_workers")[self._base_year] + official("retirees")[self._base_year]
        self.weight = insured / (scenario.run.agents or DEFAULT_AGENTS)
        self._past: dict[int, _Year] = {}
        self._buy_in_share = 0.0

        sex_ratio = np.where(GROUP_SEX == FEMALE, scenario.membership.female_coverage_ratio, 1)
        past_age = AGES[:, None] - setting.tables.age_rules.old_age_months // 12
        self._opening_shape = JOINED_BY_AGE[:, None] * (past_age <= 0) * sex_ratio
        decline = scenario.membership.coverage_age_decline * (GROUP_FUND == _ENTERPRISE)
        self._shape = self._opening_shape * np.exp(-decline * np.maximum(AGES[:, None] - 30, 0))
        self._opening_retired = (past_age > 0) * np.exp(-_OPENING_AGE_DECLINE * past_age) * sex_ratio
        self._retired = (past_age > 1) * np.exp(-_DIRECT_AGE_DECLINE[GROUP_FUND] * past_age) * sex_ratio
        self._opening_shape[past_age == 0] = 0  # these have their birthday in the opening year
        self._opening_retired[past_age == 0] = np.broadcast_to(sex_ratio, past_age.shape)[past_age == 0]
        self._shape[past_age == 0] = 0

    def prepare(self, setting: Setting) -> None:
        self._assumed, self._seed = setting.scenario.membership, setting.scenario.run.seed
        self._until = setting.scenario.run.until
        projected = slice(0, LAST_PROJECTED_YEAR - FIRST_YEAR + 1)
        shares = entrant_shares(self._assumed)[projected, None, :]
        self._agents = by_group(setting.demography.persons[projected]) * shares / self.weight  # at full coverage
        self._future: dict[int, _Year] = {}

    def capacity(self) -> Integers:
        """Exact once the past is known. Before that, a guess from the levels that would hold with no past."""
        if self._base_year in self._past:
            years = [self._planned(year) for year in range(FIRST_YEAR, max(self._until, self._base_year) + 1)]
            return sum(year.actives + year.pensioners for year in years)  # type: ignore[return-value]
        reached, agents, level = np.zeros(BLOCK_SHAPE), np.zeros(BLOCK_SHAPE), np.zeros(2)
        for year in range(FIRST_YEAR, self._until + 1):
            if year <= self._base_year:
                total, public = official_heads("workers", year)
                heads = np.bincount(GROUP_FUND, (self._agents[year - FIRST_YEAR] * self._shape_in(year)).sum(axis=0))
                public = level[_PUBLIC] * heads[_PUBLIC] * self.weight if np.isnan(public) else public
                level = np.array([total - public, public]) / self.weight / heads
            joining, reached = self._joining_at(self._level_in(year, level), reached, year)
            agents += joining
        ever_direct = np.interp(BIRTH_YEARS, *_ROOM_FOR_PENSIONERS)[:, None] * np.where(GROUP_FUND == _PUBLIC, 0.25, 1)
        agents += ever_direct * np.max([by_block(self._agents[at], FIRST_YEAR + at) for at in (0, 15)], axis=0)
        return np.ceil(1.01 * agents + 3 * np.sqrt(agents)).astype(np.int64)

    def buy_in_shares(self, year: int, roster: Roster, tables: Tables) -> Floats:
        if year in self._past or year > self._base_year:
            self._buy_in_share = self._planned(year).buy_in_share
        else:
            self._buy_in_share = self._aligned_buy_in_share(year, roster, tables)
        return np.where(np.arange(len(OCCUPATIONS)) == PUBLIC, 0.0, self._buy_in_share)

    def joining(self, year: int, roster: Roster, tables: Tables) -> tuple[Integers, Integers]:
        if year <= self._base_year and year not in self._past:
            self._past = self._past | {year: self._aligned(year, roster, tables)}  # copies share no growing record
        planned = self._planned(year)
        return planned.actives, planned.pensioners

    def _planned(self, year: int) -> _Year:
        if year <= self._base_year:
            return self._past[year]
        if year not in self._future:
            recent = [self._past[self._base_year - back] for back in range(_RECENT_YEARS)]
            level = self._level_in(year, recent[0].level)
            joining, reached = self._joining_at(level, self._planned(year - 1).reached, year)
            direct = self._faded([past.pensioners[:, GROUP_FUND == _ENTERPRISE].sum() for past in recent], year)
            self._future[year] = _Year(
                actives=whole_agents(joining, self._seed, year),
                pensioners=self._pensioners(np.array([direct, 0.0]), year),
                buy_in_share=self._faded([past.buy_in_share for past in recent], year),
                level=level,
                reached=reached,
            )
        return self._future[year]

    def _faded(self, recent: list[float], year: int) -> float:
        """From the base year's value, first in the list, quickly to the recent mean, and with that slowly to 0."""
        years, mean = year - self._base_year, sum(recent) / len(recent)
        return (mean + (recent[0] - mean) * 0.5**years) * 0.5 ** (years / self._assumed.buy_in_half_life_years)

    def _level_in(self, year: int, base_level: Floats) -> Floats:
        """The public sector keeps its share of the population, and enterprises gain coverage ever more slowly."""
        closed = 1 - 0.5 ** (max(0, year - self._base_year) / self._assumed.coverage_half_life_years)
        return np.clip(base_level + np.array([closed * self._assumed.coverage_gain, 0]), 0, _HIGHEST_LEVEL)

    def _shape_in(self, year: int) -> Floats:
        return self._opening_shape if year == FIRST_YEAR else self._shape

    def _joining_at(self, level: Floats, reached: Floats, year: int) -> tuple[Floats, Floats]:
        """Agents who join at this level, and the coverage after it, by block."""
        aim = np.minimum(self._shape_in(year) * level[GROUP_FUND], _HIGHEST_LEVEL[GROUP_FUND])
        covered = np.maximum(reached, by_block(aim, year))
        return (covered - reached) * by_block(self._agents[year - FIRST_YEAR], year), covered

    def _pensioners(self, agents_by_fund: Floats, year: int) -> Integers:
        spread = self._agents[year - FIRST_YEAR] * (self._opening_retired if year == FIRST_YEAR else self._retired)
        spread *= (agents_by_fund / np.bincount(GROUP_FUND, spread.sum(axis=0)))[GROUP_FUND]
        return whole_agents(by_block(spread, year), self._seed, year + 500)  # a draw apart from the actives'

    def _shortfall(self, name: str, year: int, heads: Floats) -> Floats:
        """Agents missing by fund. Enterprises make up the total, whatever the public sector has."""
        total, public = official_heads(name, year)
        public_missing = max(0.0, np.nan_to_num(public - heads[_PUBLIC]))
        return np.array([max(0.0, total - heads.sum() - public_missing), public_missing]) / self.weight

    def _aligned_buy_in_share(self, year: int, roster: Roster, tables: Tables) -> float:
        """Let just enough of those short of the minimum buy in to meet the count of retirees."""
        retirees = roster.heads_at_year_end(year, tables)[1]
        missing = round(self._shortfall("retirees", year, retirees)[_ENTERPRISE])
        rows = roster.rows_with_status(SHORT)
        keys, serials = roster.places(rows[roster.people.exit_month[rows] >= 12 * (year + 1)])
        enterprise = GROUP_FUND[keys % 10] == _ENTERPRISE
        queue = np.sort(draws.uniforms(self._seed, keys[enterprise], serials[enterprise], draws.FOR_LIFE, draws.BUY_IN))
        return float(queue[missing]) if missing < len(queue) else 1.0

    def _aligned(self, year: int, roster: Roster, tables: Tables) -> _Year:
        workers, retirees = roster.heads_at_year_end(year, tables)
        self._note_excess(year, workers.sum(), retirees.sum())
        before = self._past.get(year - 1)
        reached = before.reached if before else np.zeros(BLOCK_SHAPE)
        missing = self._shortfall("workers", year, workers)
        level = np.zeros(2)
        if before and np.isnan(official_heads("workers", year)[1]):
            # The highest of several years: with few agents, one year may happen to need no entrant.
            level[_PUBLIC] = max(self._past[year - back].level[_PUBLIC] for back in range(1, _RECENT_YEARS + 1))
        else:
            level[_PUBLIC] = self._level_adding(missing[_PUBLIC], _PUBLIC, reached, year)
        still_missing = missing.sum() - self._joining_at(level, reached, year)[0].sum()
        level[_ENTERPRISE] = self._level_adding(still_missing, _ENTERPRISE, reached, year)
        joining, reached = self._joining_at(level, reached, year)
        pensioners = self._pensioners(self._shortfall("retirees", year, retirees), year)
        return _Year(whole_agents(joining, self._seed, year), pensioners, self._buy_in_share, level, reached)

    def _note_excess(self, year: int, workers: float, retirees: float) -> None:
        """Alignment only adds people, so assumptions far from the baseline's can leave too many."""
        for name, heads in (("workers", workers), ("retirees", retirees)):
            count = official_heads(name, year)[0]
            if not self.notes and heads > 1.01 * count + 10 * self.weight:
                share = heads / count - 1
                self.notes = (f"These assumptions give {share:.1%} more {name} in {year} than the official count.",)

    def _level_adding(self, agents: float, fund: int, reached: Floats, year: int) -> float:
        """Entries are piecewise linear in the level, with a corner where each block starts to take entrants."""
        shape = by_block(self._shape_in(year), year)
        is_open = (shape > 0) & (fund == GROUP_FUND)
        corners = reached[is_open] / shape[is_open]
        order = np.argsort(corners, kind="stable")
        slopes = np.cumsum((shape * by_block(self._agents[year - FIRST_YEAR], year))[is_open][order])
        corners = np.append(corners[order], corners.max() + 1)
        return float(np.interp(agents, np.append(0, np.cumsum(slopes * np.diff(corners))), corners))
