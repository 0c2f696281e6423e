"""Separate a reform's direct effect on a person from its indirect effect through the scheme's averages.

The fixed sums in each yearly increase follow the mean pension, automatic balancing follows the fund's income, and pay
is rescaled to the average wage. So a change in women's retirement ages moves men's pensions a little. To find the
direct effect, the reform is run again with those averages taken from the run of the `yardstick` scenario.
"""

from dataclasses import dataclass

import numpy as np

from microsim.engine.lives import LifeTables
from microsim.model.pension_model import PensionModel
from microsim.scenario.keys import keys_with, with_keys_from
from microsim.scenario.schema import Scenario


@dataclass(frozen=True, eq=False)
class Averages:
    """A run's yearly increases and its level of pay. The increases are complete once the run has ended."""

    rises: np.ndarray
    lives: LifeTables

    @classmethod
    def of(cls, model: PensionModel) -> "Averages":
        return cls(model.employee.state.rises, model.population.tables)

    def equal(self, other: "Averages") -> bool:
        same_pay = np.array_equal(self.lives.log_year_pay, other.lives.log_year_pay)
        return same_pay and np.array_equal(self.rises, other.rises)

    def hold_in(self, model: PensionModel) -> None:
        own = model.population.tables
        level = (self.lives.log_group_pay - own.log_group_pay).mean()  # the difference is the same for every group
        model.population.tables = own._replace(log_year_pay=self.lives.log_year_pay + level)
        model.employee.held_rises = self.rises


def yardstick(reference: Scenario, scenario: Scenario) -> Scenario:
    """Return the reference scenario, but with the reform's values for keys that set the averages, such as wages."""
    return with_keys_from(reference, scenario, keys_with("sets_averages"))
