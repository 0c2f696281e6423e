"""The annuity scheme as the model sees it."""

from collections.abc import Mapping
from typing import Any

from microsim.engine.blocks import Blocks
from microsim.engine.population import Population
from microsim.scenario.schema import Scenario
from microsim.schemes.annuity import kernels
from microsim.schemes.annuity.columns import TOTALS, Annuities
from microsim.schemes.annuity.terms import AnnuityTerms, annuity_terms
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.scheme import Scheme, World


class AnnuityScheme(Scheme):
    name, TOTALS = "annuity", TOTALS
    terms: AnnuityTerms

    def __init__(
        self, population: Population, terms: AnnuityTerms, earlier: Mapping[str, Any], lifetimes: bool
    ) -> None:
        super().__init__(population, terms, earlier, lifetimes)
        population.add_columns(Annuities)
        self._employee: EmployeeScheme = earlier[EmployeeScheme.name]

    @staticmethod
    def is_on(scenario: Scenario) -> bool:
        return scenario.annuity.enabled

    @staticmethod
    def resolve_terms(world: World) -> tuple[AnnuityTerms, list[str]]:
        return annuity_terms(world)

    @property
    def annuities(self) -> Annuities:
        return self.population.view(Annuities)

    def enrol(self, blocks: Blocks) -> None:
        kernels.draw_ranks(blocks, self.annuities, self.terms, self.population.lives)

    def collect(self, blocks: Blocks) -> None:
        kernels.credit_plans(blocks, self.annuities, self.terms, self.totals, *self._of_employees())

    def award(self, blocks: Blocks) -> None:
        kernels.start_annuities(blocks, self.annuities, self.terms, *self._of_employees())

    def pay(self, blocks: Blocks) -> None:
        kernels.pay_annuities(blocks, self.annuities, self.terms, self.totals, *self._of_employees())

    def close_year(self, blocks: Blocks) -> None:
        kernels.count_assets(blocks, self.annuities, self.totals, self._employee.records, self._employee.state)

    def _of_employees(self) -> tuple[Any, ...]:
        return self._employee.records, self._employee.terms, self._employee.state
