"""What the model asks of every scheme."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from microsim.demography.insured import Demography
from microsim.engine.economy import Economy
from microsim.engine.population import Population
from microsim.scenario.schema import Scenario
from microsim.support.groups import GROUPS, sum_by_fund
from microsim.support.vocabulary import MAX_AGE, Floats


@dataclass(frozen=True)
class World:
    """What a scheme's terms are worked out from."""

    scenario: Scenario
    demography: Demography
    economy: Economy
    opening_year: int


class Scheme(ABC):
    """One scheme in one run. The model makes it only if it is on.

    `PensionModel` calls the methods from `enrol` to `close_year` in order each year, and they queue its stages.
    Stages run on several threads at once, so a stage may change only its own block's rows and totals.
    """

    name: ClassVar[str]
    TOTALS: ClassVar[np.dtype]  # what the stages add up, in weighted persons and yuan

    def __init__(self, population: Population, terms: Any, earlier: Mapping[str, "Scheme"], lifetimes: bool) -> None:
        """`earlier` holds the schemes listed before this one. `lifetimes` asks for each person's lifetime flows."""
        self.population, self.terms = population, terms
        self.totals = np.zeros((MAX_AGE + 1, GROUPS), self.TOTALS)  # each block has its own, so threads share none
        self.history: list[Floats] = []  # for each year from the opening, the totals by [group, total]

    @staticmethod
    def is_on(scenario: Scenario) -> bool:
        return True

    @staticmethod
    @abstractmethod
    def resolve_terms(world: World) -> tuple[Any, list[str]]:
        """Return the law and assumptions as a bundle, which no run changes, and any notes from reading files."""

    @abstractmethod
    def enrol(self) -> None:
        """Fill in the columns of this year's entrants."""

    @abstractmethod
    def collect(self) -> None:
        """Collect the year's contributions."""

    @abstractmethod
    def award(self) -> None:
        """Start the pensions of those who retire this year."""

    @abstractmethod
    def pay(self) -> None:
        """Pay the year's pensions."""

    @abstractmethod
    def close_year(self) -> None:
        """Settle with those who died or left, and count what remains at the end of the year."""

    def take_totals(self) -> Floats:
        """Return the year's totals by [group, total], and start the next year's at zero."""
        self.population.finish_queue()
        by_age = self.totals.view(np.float64).reshape(MAX_AGE + 1, GROUPS, -1)
        by_group = by_age.sum(axis=0)
        by_age[:] = 0
        return by_group

    def latest(self, total: str) -> Floats:
        """Return one of the last recorded year's totals, by group."""
        return self.history[-1][:, (self.TOTALS.names or ()).index(total)]

    def table(self) -> dict[str, Floats]:
        """Return each total by [fund, year from the opening]. No two schemes may use the same name."""
        by_fund = sum_by_fund(np.array(self.history).transpose(1, 2, 0))
        return {name: by_fund[:, at] for at, name in enumerate(self.TOTALS.names or ())}

    def take_over(self, earlier: Any) -> None:
        """Go on from where the same scheme stands in another run. The population's columns are copied already."""
        self.history = list(earlier.history)
