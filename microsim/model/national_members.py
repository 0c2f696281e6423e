"""The nation's members: steered to the official counts up to the base year, then population times coverage.

Each fund has a coverage level, which `AgeShapes` turns into entrants. In the past the level is whatever meets the
count of workers, and local leniency whatever meets the count of retirees. After the base year both are assumed.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from microsim.errors import InputError
from microsim.inputs.official import last_official_year, official
from microsim.model import outlook
from microsim.model.age_shapes import AgeShapes
from microsim.model.coverage import whole_agents, whole_agents_by_block
from microsim.model.membership import Membership
from microsim.model.setting import Setting
from microsim.model.yearly_terms import public_transfer_years
from microsim.people import draws
from microsim.people.columns import BIRTH_YEARS, BLOCK_SHAPE, GROUP_FUND, SHORT
from microsim.people.roster import Roster
from microsim.people.terms import Tables
from microsim.people.totals import ENTERPRISE_FUND, PUBLIC_FUND
from microsim.scenario.schema import DEFAULT_AGENTS
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import OCCUPATIONS, PUBLIC, Floats, Integers

_MAY_BUY_IN = np.arange(len(OCCUPATIONS)) != PUBLIC
_EARLIEST_BASE_YEAR = 1999  # the first with counts by fund
# By birth year, a generous share of the population. It only sets rows aside; a block that needs more is moved.
_ROOM_FOR_PENSIONERS = (1910, 1934, 1946, 1950, 1958, 1967, 1977), (0.12, 0.34, 0.29, 0.18, 0.13, 0.02, 0.01)


@dataclass(frozen=True)
class _Year:
    actives: Integers
    pensioners: Integers
    buy_in_share: float
    level: Floats  # by fund
    reached: Floats  # coverage by block

    @cached_property
    def direct_pensioners(self) -> int:
        return int(self.pensioners[:, GROUP_FUND == ENTERPRISE_FUND].sum())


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
        if not _EARLIEST_BASE_YEAR <= self._base_year <= last_official_year():
            raise InputError(
                f"{scenario.name}: run.base_year: a national run needs the official counts, which allow "
                f"{_EARLIEST_BASE_YEAR} to {last_official_year()}, not {self._base_year}."
            )
        insured = official("insured_workers")[self._base_year] + official("retirees")[self._base_year]
        self.weight = insured / (scenario.run.agents or DEFAULT_AGENTS)
        self._past: dict[int, _Year] = {}
        self._buy_in_share = 0.0
        self._age_rules = setting.tables.age_rules

    def prepare(self, setting: Setting) -> None:
        self._scenario = scenario = setting.scenario
        self._assumed, self._seed, self._until = scenario.membership, scenario.run.seed, scenario.run.until
        self._shapes = AgeShapes(setting, self._age_rules, self.weight)
        self._leniency = outlook.leniency(scenario)
        self._gains = outlook.coverage_gains(scenario, self.enterprise_levels())
        self._future: dict[int, _Year] = {}

    def enterprise_levels(self) -> Floats:
        """As aligned so far, by year from the opening."""
        return np.array([year.level[ENTERPRISE_FUND] for year in self._past.values()])

    def capacity(self) -> Integers:
        """Exact once the past is known. Before that, a guess from the levels that would hold with no past."""
        if self._base_year in self._past:
            years = [self._planned(year) for year in range(FIRST_YEAR, max(self._until, self._base_year) + 1)]
            return sum(year.actives + year.pensioners for year in years)  # type: ignore[return-value]
        shapes, reached, agents, level = self._shapes, np.zeros(BLOCK_SHAPE), np.zeros(BLOCK_SHAPE), np.zeros(2)
        for year in range(FIRST_YEAR, self._until + 1):
            if year <= self._base_year:
                (total, public), heads = (
                    official_heads("workers", year),
                    shapes.of_working_age(shapes.shape(year), year),
                )
                public = level[PUBLIC_FUND] * heads[PUBLIC_FUND] * self.weight if np.isnan(public) else public
                level = np.array([total - public, public]) / self.weight / heads
            joining, reached = shapes.joining_at(self._level_in(year, level), reached, year)
            agents += joining
        room = np.interp(BIRTH_YEARS, *_ROOM_FOR_PENSIONERS)[:, None] * np.where(GROUP_FUND == PUBLIC_FUND, 0.4, 1)
        agents += room * np.maximum(shapes.population(FIRST_YEAR), shapes.population(FIRST_YEAR + 15))
        return np.ceil(1.07 * agents + 3 * np.sqrt(agents)).astype(np.int64)

    def buy_in_shares(self, year: int, roster: Roster, tables: Tables) -> Floats:
        if year in self._past or year > self._base_year:
            self._buy_in_share = self._planned(year).buy_in_share
        else:
            self._buy_in_share = self._aligned_buy_in_share(year, roster, tables)
        return _MAY_BUY_IN * self._buy_in_share

    def joining(self, year: int, roster: Roster, tables: Tables) -> tuple[Integers, Integers]:
        if year <= self._base_year and year not in self._past:
            self._past = self._past | {year: self._aligned(year, roster, tables)}  # copies share no growing record
            if year == self._base_year:
                self._gains = outlook.coverage_gains(self._scenario, self.enterprise_levels())
        planned = self._planned(year)
        return planned.actives, planned.pensioners

    def _planned(self, year: int) -> _Year:
        if year <= self._base_year:
            return self._past[year]
        if year not in self._future:
            self._future[year] = self._projected(year, self._planned(year - 1))
        return self._future[year]

    def _projected(self, year: int, before: _Year) -> _Year:
        recent = self._recent(self._base_year)
        public_level, public_pensioners = self._public_sector(year, before)
        level = self._level_in(year, np.array([recent[0].level[ENTERPRISE_FUND], public_level]))
        joining, reached = self._shapes.joining_at(level, before.reached, year)
        direct = self._lenient([past.direct_pensioners for past in recent], year)
        return _Year(
            actives=whole_agents_by_block(joining, self._seed, year),
            pensioners=self._pensioners(np.array([direct, public_pensioners]), year),
            buy_in_share=self._lenient([past.buy_in_share for past in recent], year),
            level=level,
            reached=reached,
        )

    def _recent(self, last_year: int) -> list[_Year]:
        """The latest first."""
        first_year = max(FIRST_YEAR + 1, last_year + 1 - self._assumed.recent_years)
        return [self._past[year] for year in range(last_year, first_year - 1, -1)]

    def _lenient(self, recent: list[float], year: int) -> float:
        """From the base year's value, first in the list, quickly to the recent mean, times the leniency assumed."""
        mean = sum(recent) / len(recent)
        return (mean + (recent[0] - mean) * 0.5 ** (year - self._base_year)) * self._leniency[year - FIRST_YEAR]

    def _level_in(self, year: int, base_level: Floats) -> Floats:
        """The public sector keeps its share of the population, and enterprises gain coverage ever more slowly."""
        highest = self._assumed.highest_coverage if year > self._base_year else 1
        enterprise = min(max(base_level[ENTERPRISE_FUND] + self._gains[year - FIRST_YEAR], 0), highest)
        return np.array([enterprise, base_level[PUBLIC_FUND]])

    def _public_sector(self, year: int, before: _Year) -> tuple[float, float]:
        """Its level, and the agents who join it retired. A transfer that is still to come brings in all staff."""
        history, transfer = self._scenario.history, public_transfer_years(self._scenario)
        level = max(before.level[PUBLIC_FUND], self._held_public_level(self._base_year))
        if year not in transfer:
            return level, 0.0
        shapes = self._shapes
        usual, reached = shapes.joining_at(np.array([0, level]), before.reached, year)
        missing = history.public_staff / self.weight - shapes.of_working_age(reached, year)[PUBLIC_FUND]
        staff = max(0.0, missing) / (transfer.stop - year)
        level = shapes.level_adding(usual.sum() + staff, PUBLIC_FUND, before.reached, year)
        return level, staff / history.public_staff_per_retiree

    def _held_public_level(self, last_year: int) -> float:
        """The highest of several years: with few agents, one year may happen to need no entrant."""
        return max(past.level[PUBLIC_FUND] for past in self._recent(last_year))

    def _pensioners(self, agents_by_fund: Floats, year: int) -> Integers:
        spread = self._shapes.pensioners(agents_by_fund, year)
        return whole_agents(spread, self._seed, year + 500)  # a draw apart from the actives'

    def _shortfall(self, name: str, year: int, heads: Floats) -> Floats:
        """Agents missing by fund. Enterprises make up the total, whatever the public sector has."""
        total, public = official_heads(name, year)
        public_missing = max(0.0, public - heads[PUBLIC_FUND])  # 0 if NaN
        return np.array([max(0.0, total - heads.sum() - public_missing), public_missing]) / self.weight

    def _aligned_buy_in_share(self, year: int, roster: Roster, tables: Tables) -> float:
        """Let just enough of those who would pay on buy in at once to meet the count of retirees."""
        retirees = roster.heads_at_year_end(year, tables)[1]
        missing = round(self._shortfall("retirees", year, retirees)[ENTERPRISE_FUND])
        rows = roster.rows_with_status(SHORT)
        rows = rows[roster.people.exit_month[rows] >= 12 * (year + 1)]
        keys, numbers = roster.places(rows)[0], roster.people.draw_number[rows].astype(np.int64)
        enterprise = GROUP_FUND[keys % 10] == ENTERPRISE_FUND
        queue = np.sort(draws.uniforms(self._seed, keys[enterprise], numbers[enterprise], draws.FOR_LIFE, draws.BUY_IN))
        return float(queue[missing]) if missing < len(queue) else 1.0

    def _aligned(self, year: int, roster: Roster, tables: Tables) -> _Year:
        workers, retirees = roster.heads_at_year_end(year, tables)
        self._note_excess(year, workers.sum(), retirees.sum())
        shapes, before = self._shapes, self._past.get(year - 1)
        reached = before.reached if before else np.zeros(BLOCK_SHAPE)
        missing = self._shortfall("workers", year, workers)
        level = np.zeros(2)
        if np.isnan(official_heads("workers", year)[1]):
            level[PUBLIC_FUND] = self._held_public_level(year - 1)
        else:
            level[PUBLIC_FUND] = shapes.level_adding(missing[PUBLIC_FUND], PUBLIC_FUND, reached, year)
        still_missing = missing.sum() - shapes.joining_at(level, reached, year)[0].sum()
        level[ENTERPRISE_FUND] = shapes.level_adding(still_missing, ENTERPRISE_FUND, reached, year)
        joining, reached = shapes.joining_at(level, reached, year)
        pensioners = self._pensioners(self._shortfall("retirees", year, retirees), year)
        actives = whole_agents(joining.T, self._seed, year).T  # group by group, so that each has its share
        return _Year(actives, pensioners, self._buy_in_share, level, reached)

    def _note_excess(self, year: int, workers: float, retirees: float) -> None:
        """Alignment only adds people, so assumptions far from the baseline's can leave too many."""
        for name, heads in (("workers", workers), ("retirees", retirees)):
            count = official_heads(name, year)[0]
            if not self.notes and heads > 1.01 * count + 10 * self.weight:
                share = heads / count - 1
                self.notes = (f"These assumptions give {share:.1%} more {name} in {year} than the official count.",)
