"""Take the members from a table of expected numbers by year, sex and age, such as an aggregate model projects.

Agents still die by their own draws. Where the table has more than last year's expected survivors, the rest join;
where it has fewer, members lapse by chance. So the run matches the table on average, without alignment.

With `only_entrants` the table gives the opening members and each later year's entrants, and nobody lapses.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np

from microsim.engine.life_tables import entrant_shares
from microsim.files.inputs.population import read_population
from microsim.files.inputs.population_array import covered_years, population_array
from microsim.files.reader.findings import Loaded
from microsim.files.reader.options import ReadOptions
from microsim.model.membership.base import NOBODY, Membership
from microsim.model.membership.coverage import by_block, by_group, whole_agents
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.layers import named_file
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.support.errors import InputError
from microsim.support.groups import GROUP_OCCUPATION, PUBLIC
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats, Integers

_ROUNDING_IN_FILES = 1e-5  # a shortfall below this is taken for rounding, not for lapses


class ExpectedMembers(Membership):
    def __init__(self, scenario: Scenario) -> None:
        name, run = scenario.membership.expected_file, scenario.run
        loaded = _read_once(named_file(name), scenario.read)
        first, last = covered_years(loaded.frame)
        self.opening_year, self.notes = max(first, FIRST_YEAR), tuple(loaded.notes)
        if first > run.base_year or last < run.until:
            raise InputError(
                f"{name}: column year: the file covers {first} to {last}, and the run needs {run.base_year} to "
                f"{run.until}. Change run.base_year or --until."
            )
        self._years = range(self.opening_year, max(run.until, run.base_year) + 1)
        self._members = population_array(loaded.frame, self._years)
        # Nobody lives to the end of the limit age, and someone who joined at it would never die.
        self._members[:, :, scenario.demography.limit_age :] = 0
        self._only_entrants, base = scenario.membership.only_entrants, run.base_year - self.opening_year
        if self._only_entrants and first < FIRST_YEAR:
            raise InputError(
                f"{name}: column year: the opening members must be those of {FIRST_YEAR} or later, not {first}."
            )
        counted = self._members[: base + 1] if self._only_entrants else self._members[base]
        self.weight = counted.sum() / (run.agents or DEFAULT_AGENTS)
        if not self.weight > 0:
            raise InputError(f"{name}: there are no members in the base year, {run.base_year}.")

    def prepare(self, resolved: ResolvedScenario) -> None:
        span = slice(self.opening_year - FIRST_YEAR, self._years.stop - FIRST_YEAR)
        survivors = np.zeros_like(self._members)
        if not self._only_entrants:
            survivors[1:, :, 1:] = self._members[:-1, :, :-1]
        survivors *= 1 - resolved.demography.member_death_probability[span]
        lapsing = 1 - np.divide(self._members, survivors, out=np.ones_like(survivors), where=survivors > 0)
        self._lapse_chance = np.where(lapsing > _ROUNDING_IN_FILES, lapsing, 0)
        shares = entrant_shares(resolved.scenario.membership)[span, None, :] * (GROUP_OCCUPATION != PUBLIC)
        agents = by_group(np.maximum(self._members - survivors, 0)) * shares / self.weight
        self._joining = {
            year: whole_agents(by_block(joining, year), resolved.scenario.run.seed, year)
            for year, joining in zip(self._years, agents, strict=True)
        }

    def lapse_chance(self, year: int) -> Floats:
        return self._lapse_chance[year - self.opening_year]

    def capacity(self) -> Integers:
        return sum(self._joining.values(), NOBODY)

    def joining(self, year: int, employee: EmployeeScheme) -> tuple[Integers, Integers]:
        return self._joining[year], NOBODY


def _read_once(path: Path, options: ReadOptions) -> Loaded:
    """Keep the table, since checking it takes longer than a small run, and a comparison makes many runs on it."""
    try:
        content = path.read_bytes()
    except OSError:
        return read_population(path, options)  # the reader says what is wrong
    return _read_version(path, options.model_dump_json(), hash(content))


@lru_cache(maxsize=8)
def _read_version(path: Path, options_json: str, content_hash: int) -> Loaded:
    return read_population(path, ReadOptions.model_validate_json(options_json))
