"""The annuity scheme as the model sees it."""

from collections.abc import Mapping
from typing import Any

from microsim.engine.population import Population
from microsim.scenario.schema import Scenario
from microsim.schemes.annuity import stages
from microsim.schemes.annuity.columns import TOTALS, Annuities, AnnuityState
from microsim.schemes.annuity.terms import AnnuityTerms, annuity_terms
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.scheme import Scheme, World
from microsim.support.jit.stages import Stage


class AnnuityScheme(Scheme):
    name, TOTALS = "annuity", TOTALS
    terms: AnnuityTerms

    def __init__(
        self, population: Population, terms: AnnuityTerms, earlier: Mapping[str, Any], lifetimes: bool
    ) -> None:
        super().__init__(population, terms, earlier, lifetimes)
        population.add_columns(Annuities)
        self._state = AnnuityState(self.totals)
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

    def enrol(self) -> None:
        self._queue(stages.draw_ranks)

    def collect(self) -> None:
        self._queue(stages.credit_plans)

    def award(self) -> None:
        self._queue(stages.start_annuities)

    def pay(self) -> None:
        self._queue(stages.pay_annuities)

    def close_year(self) -> None:
        self._queue(stages.count_assets)

    def _queue(self, stage: Stage) -> None:
        self.population.queue(stage, bundles=(self.terms, self._state, self._employee.terms, self._employee.state))
