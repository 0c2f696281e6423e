"""How members respond to the law, if a scenario says that they do. No estimate is firm, so by default they don't."""

import numpy as np

from microsim.engine.choosing import Prospects
from microsim.scenario.schema import ByOccupation, Scenario
from microsim.support.groups import OCCUPATIONS, PUBLIC
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE, Floats

_MOST_CHANGE_IN_COST = 10  # either way; a floor of 0 would otherwise draw in everyone at once


def joining_factors(scenario: Scenario, terms: np.ndarray) -> Floats:
    """By [year, occupation]. Joining goes by the least that a pension can cost: the minimum period at the floor."""
    cost = _least_monthly_cost(terms) * np.maximum(terms["minimum_months"], 1)
    return _factors(scenario, cost, scenario.responses.joining_elasticity)


def paying_factors(scenario: Scenario, terms: np.ndarray) -> Floats:
    return _factors(scenario, _least_monthly_cost(terms), scenario.responses.paying_elasticity)


def _least_monthly_cost(terms: np.ndarray) -> Floats:
    return terms["contribution_rate"] * terms["base_floor"] / terms["last_wage"]


def _factors(scenario: Scenario, cost: Floats, elasticities: ByOccupation) -> Floats:
    then = cost[scenario.run.base_year - FIRST_YEAR]
    change = np.divide(
        cost, then, out=np.ones(cost.shape), where=(then > 0) & (scenario.run.base_year < YEARS[:, None])
    )
    powers = np.array([-getattr(elasticities, name) for name in OCCUPATIONS])
    powers[PUBLIC] = 0  # they have no choice
    return np.clip(change, 1 / _MOST_CHANGE_IN_COST, _MOST_CHANGE_IN_COST) ** powers


def prospects(scenario: Scenario, terms: np.ndarray, dying: Floats) -> Prospects:
    """Members foresee prices and the mean rise, and take pensioners' mortality to be the average."""
    discount = (1 + scenario.responses.discount_rate) ** (scenario.run.base_year - YEARS) / terms["price_level"][:, 0]
    carried = (1 + terms["indexation"][1:, 0]) * discount[1:] / discount[:-1]
    value = 12 * (1 - dying / 2)
    for at in reversed(range(len(YEARS) - 1)):
        value[at, :, :MAX_AGE] += (1 - dying[at, :, :MAX_AGE]) * carried[at] * value[at + 1, :, 1:]
    return Prospects(discount, value)
