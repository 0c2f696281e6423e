"""Telling what a reform does to a person from its echo through the averages of everyone else.

The sums in each rise follow the mean pension, balancing follows the fund's cover, and pay is rescaled to the average
wage. So a change in women's retirement ages moves men's pensions a little. To see whom it touches, a scenario is run
again with these averages held at a yardstick's: the reference's members, under the scenario's own rules for them.
"""

from dataclasses import dataclass

import numpy as np

from microsim.model.indexation import RISE_TERMS
from microsim.model.pension_model import PensionModel
from microsim.scenario.schema import Scenario
from microsim.support.vocabulary import Floats

# Words in the names of the keys that set the averages directly. All of [economy] does.
_OWN_RULES = {
    "law": ("indexation", "balancing"),
    "history": ("indexation",),
    "careers": ("occupation_pay", "gender_pay_gap", "peak_age", "age_curvature", "seniority", "pay_reference_age"),
    "economy": ("",),
}


@dataclass(frozen=True, eq=False)
class Averages:
    """A run's own, which are complete once it has ended."""

    terms: np.ndarray
    log_group_pay: Floats

    @classmethod
    def of(cls, model: PensionModel) -> "Averages":
        return cls(model.resolved.terms, model.resolved.tables.log_group_pay)

    def equal(self, other: "Averages") -> bool:
        names = (*RISE_TERMS, "log_pay_scale")
        return all(np.array_equal(self.terms[name], other.terms[name]) for name in names)

    def hold_in(self, model: PensionModel) -> None:
        model.rises.held = self.terms
        level = (self.log_group_pay - model.resolved.tables.log_group_pay).mean()  # the same for every group
        model.resolved.terms["log_pay_scale"] = self.terms["log_pay_scale"] + level


def yardstick(reference: Scenario, scenario: Scenario) -> Scenario:
    def with_own_rules(table: str, words: tuple[str, ...]) -> object:
        own = {name: value for name, value in getattr(scenario, table) if any(word in name for word in words)}
        return getattr(reference, table).model_copy(update=own)

    return reference.model_copy(update={table: with_own_rules(table, words) for table, words in _OWN_RULES.items()})
