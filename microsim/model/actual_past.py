"""Compare a scenario's past with the actual past, or with another scenario's."""

from operator import attrgetter
from typing import Any

from microsim.scenario.dated import by_year
from microsim.scenario.keys import keys_with, leaf_fields, with_keys_from, with_values
from microsim.scenario.loading import baseline, changed
from microsim.scenario.migration import past_as_known_then
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, parse_month

# The past of these tables is on record. The others hold beliefs about the past, so changing them rewrites no history.
_RECORDED_TABLES = ("law", "economy", "occupations")


def actual_past(scenario: Scenario) -> Scenario:
    """Return a scenario with the law and economy under which the official reserve came about."""
    changes = past_as_known_then(scenario)
    return changed(baseline(), changes, "an earlier release") if changes else baseline()


def reference_scenario(scenario: Scenario, always: bool = False) -> Scenario | None:
    """Return the scenario under the actual law and economy. Unless `always`, return None if its past is the same."""
    if not scenario.is_national:
        return None
    base_year = scenario.run.base_year
    reference = with_keys_from(scenario, actual_past(scenario), _RECORDED_TABLES)
    reference = with_values(reference, {"run.until": max(scenario.run.until, base_year)})
    return reference if always or _past(scenario, base_year) != _past(reference, base_year) else None


def share_a_past(scenario: Scenario, other: Scenario, year: int) -> bool:
    """Tell whether both are sure to simulate the same members up to the end of `year`, the base year or a later one."""
    if year > scenario.run.base_year and scenario.law.retirement != other.law.retirement:
        return False  # members may already have chosen their month of retirement
    if year == scenario.run.base_year and not (scenario.demography.population_file or scenario.demography.life_table):
        other = with_keys_from(other, scenario, keys_with("future_only"))
    is_otherwise_equal = with_keys_from(other, scenario, [*keys_with("label"), *_RECORDED_TABLES]) == scenario
    return is_otherwise_equal and scenario.is_national and _past(scenario, year) == _past(other, year)


def _past(scenario: Scenario, year: int) -> dict[str, Any]:
    """Return the values of the recorded tables that can affect members up to the end of `year`."""
    keys = {key for key in leaf_fields() if key.split(".")[0] in _RECORDED_TABLES} - keys_with("valuation_only").keys()
    if parse_month(scenario.law.retirement.further.starts) // 12 > year:
        keys = {key for key in keys if not key.startswith("law.retirement.further.")}
    values = {key: attrgetter(key)(scenario) for key in keys}
    dated = {key: by_year(value) for key, value in values.items() if isinstance(value, dict)}
    return values | {key: years[: year + 1 - FIRST_YEAR].tobytes() for key, years in dated.items()}
