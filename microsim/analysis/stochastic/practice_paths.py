"""Draw one random future of practice: who joins and pays, and what officials decide each year.

Each departure from the scenario is a slow first-order autoregression with mean zero. It is written into the scenario's
own dated keys, within their ranges.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import attrgetter

import numpy as np

from microsim.engine.economy import year_before
from microsim.model.membership.future_coverage import leniency
from microsim.scenario.dated import Dated, by_year, replaced_from_first_date
from microsim.scenario.keys import leaf_fields, range_of, with_values
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import Floats


def with_drawn_practice(scenario: Scenario, source: str, generator: np.random.Generator) -> Scenario:
    """Return the scenario with one source of uncertainty drawn. All scenarios use the same draws from `generator`."""
    persistence = scenario.uncertainty.practice_persistence

    def departure(shock: float) -> Floats:
        steps = shock * generator.standard_normal(len(YEARS)) * (scenario.run.base_year < YEARS)
        return np.array(list(accumulate(steps, lambda last, step: persistence * last + step)))

    for key, values in _drawn_keys(scenario, source, departure).items():
        scenario = _with_future(scenario, key, values)
    return scenario


def _drawn_keys(scenario: Scenario, source: str, departure: Callable[[float], Floats]) -> dict[str, Floats]:
    sizes, law, careers, economy = scenario.uncertainty, scenario.law, scenario.careers, scenario.economy
    if source == "coverage":
        return {
            "membership.coverage_shift": by_year(scenario.membership.coverage_shift) + departure(sizes.coverage_shock),
            "membership.leniency": leniency(scenario) * np.exp(departure(sizes.leniency_shock)),
        }
    if source == "compliance":
        return {
            "careers.declared_scale": by_year(careers.declared_scale) * np.exp(departure(sizes.declared_shock)),
            "careers.paying_chance": by_year(careers.paying_chance) + departure(sizes.paying_shock),
        }
    if source == "indexation":  # added to the rise, because the weight of wages cannot fall below 0
        real_wage_growth = year_before(by_year(economy.wage_growth) - by_year(economy.inflation))
        extra = real_wage_growth * departure(sizes.indexation_shock)
        return {"law.indexation_extra": by_year(law.indexation_extra) + extra}
    if source == "notional_rate":
        return {"law.notional_wage_share": by_year(law.notional_wage_share) + departure(sizes.notional_shock)}
    return {"economy.subsidy_scale": by_year(economy.subsidy_scale) * np.exp(departure(sizes.subsidy_shock))}


def _with_future(scenario: Scenario, key: str, values: Floats) -> Scenario:
    """Set a key's values after the base year. `loading.changed` would take as long as simulating a small future."""
    allowed, first = range_of(leaf_fields()[key]), scenario.run.base_year + 1
    assert allowed
    later = np.clip(values, allowed.low, allowed.high)[first - FIRST_YEAR :]
    future: Dated = {str(year): float(value) for year, value in enumerate(later, start=first)}
    return with_values(scenario, {key: replaced_from_first_date(attrgetter(key)(scenario), future)})
