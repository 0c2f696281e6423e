"""How members respond to the law, if a scenario says that they do. By default they don't, as no estimate is firm.

`laws` are by [year, occupation] here, and so are the factors.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.columns import Amounts
from microsim.scenario.schema import ByOccupation, Scenario
from microsim.support.groups import OCCUPATIONS, PUBLIC
from microsim.support.jit import bundle
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats

_MOST_CHANGE_IN_COST = 10  # up or down; without a limit, a floor of 0 would draw everyone in at once


@bundle
class Prospects(NamedTuple):
    """How members value the future."""

    discount: Amounts  # of nominal yuan, by year
    # By [year, sex, age]: the value on 1 January of a pension of 1 a month for life, with its increases.
    pension_value: Annotated[Any, np.float64, 3]


def joining_factors(scenario: Scenario, laws: np.ndarray) -> Floats:
    """Return what joining is multiplied by. It responds to the least cost of a pension: the minimum period at the
    floor.
    """
    cost = _least_monthly_cost(laws) * np.maximum(laws["minimum_months"], 1)
    return _factors(scenario, cost, scenario.responses.joining_elasticity)


def paying_factors(scenario: Scenario, laws: np.ndarray) -> Floats:
    return _factors(scenario, _least_monthly_cost(laws), scenario.responses.paying_elasticity)


def _least_monthly_cost(laws: np.ndarray) -> Floats:
    return laws["contribution_rate"] * laws["base_floor"] / laws["last_wage"]


def _factors(scenario: Scenario, cost: Floats, elasticities: ByOccupation) -> Floats:
    then = cost[scenario.run.base_year - FIRST_YEAR]
    change = np.divide(
        cost, then, out=np.ones(cost.shape), where=(then > 0) & (scenario.run.base_year < YEARS[:, None])
    )
    powers = np.array([-getattr(elasticities, name) for name in OCCUPATIONS])
    powers[PUBLIC] = 0  # they have no choice
    return np.clip(change, 1 / _MOST_CHANGE_IN_COST, _MOST_CHANGE_IN_COST) ** powers


def prospects(scenario: Scenario, laws: np.ndarray, dying: Floats) -> Prospects:
    """Members foresee prices and the average increase, and expect average mortality once they have retired."""
    discount = (1 + scenario.responses.discount_rate) ** (scenario.run.base_year - YEARS) / laws["price_level"][:, 0]
    carried = (1 + laws["indexation"][1:, 0]) * discount[1:] / discount[:-1]
    value = 12 * (1 - dying / 2)
    for at in reversed(range(len(YEARS) - 1)):
        value[at, :, :MAX_AGE] += (1 - dying[at, :, :MAX_AGE]) * carried[at] * value[at + 1, :, 1:]
    return Prospects(discount, value)
