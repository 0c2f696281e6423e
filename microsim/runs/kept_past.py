"""Simulating the years before a reform only once, for many reforms."""

from microsim.model.actual_past import share_a_past
from microsim.model.pension_model import PensionModel
from microsim.model.resolved import resolve
from microsim.scenario.schema import Scenario


class KeptPast:
    """A scenario's population at the end of one year, by default the base year. It serves only the fund's totals."""

    def __init__(self, scenario: Scenario, year: int | None = None, threads: int | None = None) -> None:
        self._scenario, self._year, self._threads = scenario, year or scenario.run.base_year, threads
        self._model: PensionModel | None = None

    def model_for(self, scenario: Scenario) -> PensionModel:
        """Return a model that starts from the kept year if the scenario shares that past, or else from the opening."""
        if not share_a_past(self._scenario, scenario, self._year):
            return PensionModel(scenario, threads=self._threads, lifetimes=False)
        if self._model is None:
            self._model = PensionModel(self._scenario, threads=self._threads, lifetimes=False)
            self._model.run_to(self._year)
        return self._model.fork(resolve(scenario))
