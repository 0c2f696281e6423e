"""A province's rules, as departures from the nation's.

A reform of a national value moves the province's own value in proportion.
"""

import math
from functools import cache

import numpy as np

from microsim.files.shipped.province_record import relative_wages
from microsim.files.shipped.provinces import local_rule, published
from microsim.scenario.dated import by_year
from microsim.scenario.loading import baseline
from microsim.scenario.official_history import average_wage
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, YEARS, parse_month
from microsim.support.vocabulary import Floats

# These fields of `terms.LAW` have these values wherever a province has no rule of its own.
USUAL_FORMULA = {
    "transition_flat_share": 0,
    "transition_index_floor": 0,
    "own_index_months": math.inf,
    "full_base_index": 0,
}


def local_formula(province: str) -> dict[str, float]:
    return USUAL_FORMULA | {name: float(value) for name in USUAL_FORMULA for _, value in local_rule(province, name)}


def transition_before(province: str) -> int:
    """Return the month before which service earns the transitional pension."""
    return parse_month(local_rule(province, "transition_before")[0][1])


def transitional_factor(province: str) -> Floats:
    return float(local_rule(province, "transitional_rate")[0][1]) / by_year(baseline().law.transitional_rate)


def employer_factor(province: str) -> Floats:
    own = {date: float(rate) for date, rate in local_rule(province, "employer_rate")}
    return by_year(dict(own)) / by_year(baseline().law.employer_rate)


def pension_base_factor(scenario: Scenario) -> Floats:
    """Return, by year, the factor that turns the usual pension base into the province's published one.

    Before the first published year it keeps that year's value, and after the last it fades to 1.
    """
    years, factors = _published_factors(scenario.province.name)
    return np.interp(YEARS, [*years, years[-1] + scenario.province.base_convergence_years], [*factors, 1])


@cache
def _published_factors(province: str) -> tuple[list[int], Floats]:
    own = published("pension_calc_base")[province].dropna()
    last_wage = (average_wage() * relative_wages()[province]).reindex(own.index - 1).to_numpy() / 12
    usual = last_wage * by_year(baseline().law.pension_base_ratio)[own.index - FIRST_YEAR]
    return list(own.index), own.to_numpy() / usual


def left_out(province: str) -> list[str]:
    """Return the province's known rules that the model leaves out, as keys of the catalogue `provinces`."""
    return [f"left_out_{name}" for _, name in local_rule(province, "left_out")]
