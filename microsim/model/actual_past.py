"""The past as it was, against which a scenario that changes the past is measured."""

from typing import Any

from microsim.scenario.dated import by_year
from microsim.scenario.loading import baseline, changed
from microsim.scenario.migration import past_as_known_then
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, parse_month

# These act on the future or on reports alone, however they are set.
_NO_EFFECT_ON_THE_PAST = {"portfolio", "subsidy_gdp_share", "opening_reserve", "lifetime_discount_rate"}
_FUTURE_ONLY = {
    "demography": {"total_fertility", "fertility_shift", "mortality_scale"},
    "membership": {"coverage_shift"},
}


def actual_past(scenario: Scenario) -> Scenario:
    """Its law and economy are those under which the official reserve came about."""
    keys = past_as_known_then(scenario)
    return changed(baseline(), keys, "release 0.1.0") if keys else baseline()


def reference_scenario(scenario: Scenario, always: bool = False) -> Scenario | None:
    """The scenario under the actual law and economy, or None if its own past is the actual one.

    Its other tables are beliefs about the past, not changes to it, so they stay.
    """
    if not scenario.is_national:
        return None
    actual, base_year = actual_past(scenario), scenario.run.base_year
    reference = scenario.model_copy(
        update={
            "law": actual.law,
            "economy": actual.economy,
            "occupations": actual.occupations,
            "run": scenario.run.model_copy(update={"until": max(scenario.run.until, base_year)}),
        }
    )
    return reference if always or _past(scenario, base_year) != _past(reference, base_year) else None


def share_a_past(scenario: Scenario, other: Scenario, year: int) -> bool:
    """Whether their funds are sure to be the same up to the end of that year, which is not before the base year."""
    differing = {table for table, keys in scenario if keys != getattr(other, table)} - {"name", "description"}
    if year == scenario.run.base_year:
        differing.discard("responses")
        differing -= {table for table, keys in _FUTURE_ONLY.items() if _alike_but_for(keys, scenario, other, table)}
    elif scenario.law.retirement != other.law.retirement:  # members may have chosen their month by then
        return False
    only_dated = differing <= {"law", "economy", "occupations"} and scenario.is_national
    return only_dated and _past(scenario, year) == _past(other, year)


def _alike_but_for(keys: set[str], scenario: Scenario, other: Scenario, table: str) -> bool:
    one, another = (getattr(each, table) for each in (scenario, other))
    reads_files = scenario.demography.population_file or scenario.demography.life_table
    return not reads_files and one.model_dump(exclude=keys) == another.model_dump(exclude=keys)


def _past(scenario: Scenario, base_year: int) -> dict[str, Any]:
    keys = scenario.law.model_dump() | scenario.economy.model_dump(exclude=_NO_EFFECT_ON_THE_PAST)
    keys |= {f"{occupation}.{name}": value for occupation, own in scenario.occupations for name, value in own}
    retirement = keys.pop("retirement")
    if parse_month(retirement["further"]["starts"]) // 12 > base_year:
        del retirement["further"]
    for name, value in keys.items():
        if isinstance(value, dict):
            keys[name] = by_year(value)[: base_year + 1 - FIRST_YEAR].tobytes()
    return keys | retirement
