"""A user's rule that fails gives NaN. These checks turn that into a message."""

import numpy as np
from numpy.typing import ArrayLike

from microsim.engine.population import Population
from microsim.scenario.schema import Scenario
from microsim.schemes.employee.columns import Records, service_months
from microsim.support.errors import InputError

_CAUSES = "It raised an error, or gave an amount that is not finite or a payment below 0."


def check_rules(scenario: Scenario, amounts: ArrayLike, rule: str = "award or rise") -> None:
    if scenario.rules.sha256 and np.isnan(amounts).any():
        raise InputError(f"{scenario.rules.file}: {rule} failed for a person. {_CAUSES}")


def check_year(scenario: Scenario, totals: ArrayLike, population: Population, year: int) -> None:
    """If any total is NaN, name the rule that failed and someone for whom it did."""
    if not (scenario.rules.sha256 and np.isnan(totals).any()):
        return
    records, rows = population.view(Records), population.rows()
    for rule, column in {"contribution": "paid_in_low", "award": "basic_award", "rise": "pension"}.items():
        if len(faulty := rows[np.isnan(population.values(column, rows))]):
            born, years = records.life.birth_month[faulty[0]] // 12, service_months(records, faulty[0]) / 12
            raise InputError(
                f"{scenario.rules.file}: {rule} failed in {year} for {len(faulty):,} of the agents, such as one born "
                f"in {born} with {years:.1f} years. {_CAUSES}"
            )
