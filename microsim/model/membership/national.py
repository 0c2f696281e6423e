"""Find who joins in the nation or a province: aligned to official counts up to the base year, and projected after it.

Each fund has a level of coverage, which `AgeShapes` turns into entrants. In the past, that level is whatever meets the
official count of workers. The count of retirees is met by leniency: letting those short of the minimum period buy in at
once, and letting others join as pensioners (direct pensioners). After the base year, both are assumed.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from microsim.engine import draws
from microsim.engine.blocks import BIRTH_YEARS, BLOCK_SHAPE
from microsim.files.shipped.national import last_official_year
from microsim.files.shipped.province_record import MERGER_YEARS, official_in
from microsim.model.membership import future_coverage
from microsim.model.membership.age_shapes import AgeShapes
from microsim.model.membership.base import Membership
from microsim.model.membership.coverage import whole_agents, whole_agents_by_block
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.schema import DEFAULT_AGENTS
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, SHORT
from microsim.schemes.employee.resolving import public_transfer_years
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.employee.state import Practice
from microsim.support.errors import InputError
from microsim.support.groups import ENTERPRISE_FUND, FUNDS, GROUP_FUND, ID_BASE, PUBLIC_FUND
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats, Integers

_EARLIEST_BASE_YEAR = 1999  # the first with counts by fund
# For some birth years, a generous guess at the share of the population who join as pensioners. It only reserves rows.
_ROOM_FOR_PENSIONERS = (1910, 1934, 1946, 1950, 1958, 1967, 1977), (0.12, 0.34, 0.29, 0.18, 0.13, 0.02, 0.01)


@dataclass(frozen=True)
class _Year:
    actives: Integers
    pensioners: Integers
    practice: Practice
    level: Floats  # by fund
    reached: Floats  # coverage by block

    @cached_property
    def direct_pensioners(self) -> int:
        return int(self.pensioners[:, GROUP_FUND == ENTERPRISE_FUND].sum())


@cache
def official_heads(name: str, year: int, province: str = "") -> tuple[float, float]:
    """Return the official count of workers or retirees, and the public sector's part, or NaN if it is unpublished."""
    total = official_in(province, "insured_workers" if name == "workers" else name)[year]
    enterprise = official_in(province, f"enterprise_{name}")
    return total, 0.0 if year < enterprise.index[0] else total - enterprise.get(year, np.nan)


def _staying_in_enterprises(status: int, year: int, employee: EmployeeScheme) -> Integers:
    rows = employee.rows_with_status(status)
    rows = rows[employee.records.exit_month[rows] >= 12 * (year + 1)]
    return rows[GROUP_FUND[employee.population.groups(rows)] == ENTERPRISE_FUND]


class NationalMembers(Membership):
    """A past year is aligned when it is first simulated. A fork or a reform then replays it as recorded."""

    def __init__(self, resolved: ResolvedScenario) -> None:
        scenario = resolved.scenario
        self._base_year, self._province = scenario.run.base_year, scenario.province.name
        if not _EARLIEST_BASE_YEAR <= self._base_year <= last_official_year():
            raise InputError(
                f"{scenario.name}: run.base_year: a national run needs the official counts, which allow "
                f"{_EARLIEST_BASE_YEAR} to {last_official_year()}, not {self._base_year}."
            )
        insured = sum(official_heads(name, self._base_year, self._province)[0] for name in ("workers", "retirees"))
        self.weight = insured / (scenario.run.agents or DEFAULT_AGENTS)
        self._past: dict[int, _Year] = {}
        self._practice = Practice()
        self._retirement_ages = resolved.employee.retirement_ages

    def prepare(self, resolved: ResolvedScenario) -> None:
        self._scenario = scenario = resolved.scenario
        self._assumed, self._seed, self._until = scenario.membership, scenario.run.seed, scenario.run.until
        self._shapes = AgeShapes(resolved, self._retirement_ages, self.weight)
        self._leniency = future_coverage.leniency(scenario)
        self._gains = future_coverage.coverage_gains(scenario, self.enterprise_levels())
        self._future: dict[int, _Year] = {}

    def enterprise_levels(self) -> Floats:
        """Return the enterprises' level of coverage in each year that has been aligned so far."""
        return np.array([year.level[ENTERPRISE_FUND] for year in self._past.values()])

    def capacity(self) -> Integers:
        """Return the rows that each block needs. Until the past is aligned, this is guessed from official counts."""
        if self._base_year in self._past:
            years = [self._planned(year) for year in range(FIRST_YEAR, max(self._until, self._base_year) + 1)]
            return sum(year.actives + year.pensioners for year in years)  # type: ignore[return-value]
        shapes, level = self._shapes, np.zeros(len(FUNDS))
        reached, agents = np.zeros(BLOCK_SHAPE), np.zeros(BLOCK_SHAPE)
        for year in range(FIRST_YEAR, self._until + 1):
            if year <= self._base_year:
                total, public = official_heads("workers", year, self._province)
                heads = shapes.of_working_age(shapes.shape(year), year)
                public = level[PUBLIC_FUND] * heads[PUBLIC_FUND] * self.weight if np.isnan(public) else public
                level = np.array([total - public, public]) / self.weight / heads
            joining, reached = shapes.joining_at(self._level_in(year, level), reached, year)
            agents += joining
        room = np.interp(BIRTH_YEARS, *_ROOM_FOR_PENSIONERS)[:, None] * np.where(GROUP_FUND == PUBLIC_FUND, 0.4, 1)
        agents += room * np.maximum(shapes.population(FIRST_YEAR), shapes.population(FIRST_YEAR + 15))
        return np.ceil(1.07 * agents + 3 * np.sqrt(agents)).astype(np.int64)

    def practice(self, year: int, employee: EmployeeScheme) -> Practice:
        is_known = year in self._past or year > self._base_year
        self._practice = self._planned(year).practice if is_known else self._aligned_practice(year, employee)
        return self._practice

    def joining(self, year: int, employee: EmployeeScheme) -> tuple[Integers, Integers]:
        if year <= self._base_year and year not in self._past:
            self._past = self._past | {year: self._aligned(year, employee)}  # a new dict, as forks share the old one
            if year == self._base_year:
                self._gains = future_coverage.coverage_gains(self._scenario, self.enterprise_levels())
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
        buying = self._lenient([past.practice.buy_in_share for past in recent], year)
        moving = self._lenient([past.practice.moving_share for past in recent], year)
        pensioners = self._pensioners(np.array([direct, public_pensioners]), year)
        actives = whole_agents_by_block(joining, self._seed, year)
        return _Year(actives, pensioners, Practice(buying, moving), level, reached)

    def _recent(self, last_year: int) -> list[_Year]:
        """Return the recent past years, the latest first."""
        first_year = max(FIRST_YEAR + 1, last_year + 1 - self._assumed.recent_years)
        return [self._past[year] for year in range(last_year, first_year - 1, -1)]

    def _lenient(self, recent: list[float], year: int) -> float:
        """Project a measure of leniency from its `recent` values, latest first. The gap to their mean halves yearly."""
        mean = sum(recent) / len(recent)
        return (mean + (recent[0] - mean) * 0.5 ** (year - self._base_year)) * self._leniency[year - FIRST_YEAR]

    def _level_in(self, year: int, base_level: Floats) -> Floats:
        """Return each fund's level. The public sector keeps its own, and enterprises gain coverage ever more slowly."""
        highest = self._assumed.highest_coverage if year > self._base_year else 1
        highest = max(highest, base_level[ENTERPRISE_FUND]) if self._province else highest
        enterprise = min(max(base_level[ENTERPRISE_FUND] + self._gains[year - FIRST_YEAR], 0), highest)
        return np.array([enterprise, base_level[PUBLIC_FUND]])

    def _public_sector(self, year: int, before: _Year) -> tuple[float, float]:
        """Return the public sector's level and direct pensioners. If its merger lies ahead, that brings all staff."""
        history, transfer = self._scenario.history, public_transfer_years(self._scenario)
        level = max(before.level[PUBLIC_FUND], self._held_public_level(self._base_year))
        if year not in transfer:
            return level, 0.0
        shapes = self._shapes
        usual, reached = shapes.joining_at(np.array([0, level]), before.reached, year)
        own, nation = (official_heads("workers", MERGER_YEARS[-1], place)[1] for place in (self._province, ""))
        all_staff = history.public_staff * (own / nation) / self.weight
        missing = all_staff - shapes.of_working_age(reached, year)[PUBLIC_FUND]
        staff = max(0.0, missing) / (transfer.stop - year)
        level = shapes.level_adding(usual.sum() + staff, PUBLIC_FUND, before.reached, year)
        return level, staff / history.public_staff_per_retiree

    def _held_public_level(self, last_year: int) -> float:
        """Take the highest of several years, because with few agents a single year may happen to need no entrant."""
        return max(past.level[PUBLIC_FUND] for past in self._recent(last_year))

    def _pensioners(self, agents_by_fund: Floats, year: int) -> Integers:
        spread = self._shapes.pensioners(agents_by_fund, year)
        return whole_agents(spread, self._seed, year + 500)  # so that the rounding differs from the workers'

    def _gap(self, name: str, year: int, heads: Floats) -> Floats:
        """Return the agents that each fund lacks against the official count. Only the enterprises' can be negative."""
        total, public = official_heads(name, year, self._province)
        public_missing = max(0.0, public - heads[PUBLIC_FUND])  # 0 if NaN
        return np.array([total - heads.sum() - public_missing, public_missing]) / self.weight

    def _aligned_practice(self, year: int, employee: EmployeeScheme) -> Practice:
        """Find the practice that meets the count of retirees. Where a province has too many members, some leave it.

        If it has too many workers, entry goes on as in the year before, and dormant records are closed to make room.
        """
        workers, retirees = employee.heads_at_year_end()
        missing = round(self._gap("retirees", year, retirees)[ENTERPRISE_FUND])
        buying = self._buy_in_share(max(missing, 0), year, employee)
        if not self._province:
            return Practice(buying)
        extra, before = -self._gap("workers", year, workers)[ENTERPRISE_FUND], self._past[year - 1]
        if extra > 0:
            extra += self._shapes.joining_at(before.level * [1, 0], before.reached, year)[0].sum()
        rows = _staying_in_enterprises(ACTIVE, year, employee)
        is_due = employee.records.retirement_month[rows] < 12 * (year + 1)
        is_dormant = ~is_due & (employee.records.paying[rows] == NOT_PAYING)
        moving, closing = np.clip(np.array([-missing, extra]) / np.maximum([is_due.sum(), is_dormant.sum()], 1), 0, 1)
        return Practice(buying, moving, closing)

    def _buy_in_share(self, missing: int, year: int, employee: EmployeeScheme) -> float:
        """Return the share of those short of the minimum who must buy in at once to supply the `missing` retirees."""
        rows = _staying_in_enterprises(SHORT, year, employee)
        keys, numbers = employee.population.ids(rows) % ID_BASE, employee.records.life.draw_number[rows]
        queue = np.sort(draws.uniforms(self._seed, keys, numbers.astype(np.int64), draws.FOR_LIFE, draws.BUY_IN))
        return float(queue[missing]) if missing < len(queue) else 1.0

    def _aligned(self, year: int, employee: EmployeeScheme) -> _Year:
        workers, retirees = employee.heads_at_year_end()
        self._note_excess(year, workers.sum(), retirees.sum())
        shapes, before = self._shapes, self._past.get(year - 1)
        reached = before.reached if before else np.zeros(BLOCK_SHAPE)
        missing = np.maximum(self._gap("workers", year, workers), 0)
        level = np.zeros(len(FUNDS))
        if np.isnan(official_heads("workers", year, self._province)[1]):
            level[PUBLIC_FUND] = self._held_public_level(year - 1)
        else:
            level[PUBLIC_FUND] = shapes.level_adding(missing[PUBLIC_FUND], PUBLIC_FUND, reached, year)
        still_missing = missing.sum() - shapes.joining_at(level, reached, year)[0].sum()
        level[ENTERPRISE_FUND] = shapes.level_adding(still_missing, ENTERPRISE_FUND, reached, year)
        joining, reached = shapes.joining_at(level, reached, year)
        pensioners = self._pensioners(np.maximum(self._gap("retirees", year, retirees), 0), year)
        actives = whole_agents(joining.T, self._seed, year).T  # group by group, so that each has its share
        return _Year(actives, pensioners, self._practice, level, reached)

    def _note_excess(self, year: int, workers: float, retirees: float) -> None:
        """Warn if the run exceeds an official count. Alignment can only add people, so odd assumptions may cause it."""
        for name, heads in (("workers", workers), ("retirees", retirees)):
            count = official_heads(name, year, self._province)[0]
            if not self.notes and heads > 1.01 * count + 10 * self.weight:
                share = heads / count - 1
                self.notes = (note("too_many_heads", share=f"{share:.1%}", series=name, year=year),)
