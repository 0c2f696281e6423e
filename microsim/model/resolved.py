"""A scenario worked out into the arrays that the kernels read. No run changes them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from microsim.demography.insured import project_demography
from microsim.engine.economy import EconomicShocks, in_province, project_economy
from microsim.engine.life_tables import life_tables
from microsim.engine.lives import LifeTables
from microsim.model.plausibility import scenario_notes
from microsim.scenario.migration import OLD_FIT_NOTE, holds_old_fit
from microsim.scenario.schema import Scenario
from microsim.schemes.annuity.scheme import AnnuityScheme
from microsim.schemes.employee.resolving import set_rule_addresses
from microsim.schemes.employee.responses import Prospects, prospects
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.employee.terms import Terms
from microsim.schemes.scheme import Scheme, World
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats

# A scheme may read those listed before it, and each of its stages runs after theirs.
SCHEMES: tuple[type[Scheme], ...] = (EmployeeScheme, AnnuityScheme)


@dataclass(frozen=True)
class ResolvedScenario(World):
    lives: LifeTables
    terms: dict[str, Any]  # of each scheme that is on, by its name
    scheme_notes: tuple[str, ...]

    def __setstate__(self, state: dict) -> None:
        vars(self).update(state)
        set_rule_addresses(self.employee.laws, self.scenario)  # an address holds only in the process that compiled it

    @property
    def employee(self) -> Terms:
        return self.terms[EmployeeScheme.name]

    @cached_property
    def prospects(self) -> Prospects:
        return prospects(self.scenario, self.employee.laws.T, self.demography.member_death_probability)

    @property
    def notes(self) -> tuple[str, ...]:
        from_files = dict.fromkeys([*self.demography.notes, *self.scheme_notes, *self.economy.notes])
        old_fit = [OLD_FIT_NOTE] if holds_old_fit(self.scenario) else []
        return (*from_files, *old_fit, *scenario_notes(self.scenario, self.economy))


def resolve(
    scenario: Scenario,
    opening_year: int = FIRST_YEAR,
    shocks: EconomicShocks | None = None,
    demographic_rates: tuple[Floats, Floats] | None = None,
) -> ResolvedScenario:
    """`shocks` and `demographic_rates` (total fertility and death probabilities) are those of one drawn future."""
    demography = project_demography(scenario, demographic_rates)
    economy = project_economy(scenario, demography.nation, shocks)
    if scenario.province.name:
        economy = in_province(economy, scenario.province.name, demography.persons, demography.nation)
    world, terms, notes = World(scenario, demography, economy, opening_year), {}, []
    for scheme in SCHEMES:
        if scheme.is_on(scenario):
            terms[scheme.name], own_notes = scheme.resolve_terms(world)
            notes += own_notes
    lives = life_tables(scenario, demography, opening_year)
    return ResolvedScenario(scenario, demography, economy, opening_year, lives, terms, tuple(notes))
