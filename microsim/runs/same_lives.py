"""Check that scenarios can be compared life by life, and list the keys in which they differ."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from microsim.scenario.keys import keys_with, leaf_fields
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError


def check_same_lives(reference: Scenario, scenario: Scenario) -> None:
    # Run settings come after the other keys, because no option can mend a difference in who the members are.
    lives = sorted(keys_with("decides_lives").items(), key=lambda item: item[0].startswith("run."))
    reasons = {key: f"They would not simulate the same lives. {traits.decides_lives}" for key, traits in lives}
    reasons |= {key: traits.must_match for key, traits in keys_with("must_match").items()}
    for key, reason in reasons.items():
        own, wanted = _value(scenario, key), _value(reference, key)
        if own != wanted:
            difference = f"{key} is {_shown(own)}, and {_shown(wanted)} in {reference.name}"
            raise InputError(f"{scenario.name}: {difference}. {reason}")


def check_projects(scenario: Scenario) -> None:
    if scenario.run.until <= scenario.run.base_year:
        raise InputError(
            f"{scenario.name}: run.until: {scenario.run.until} is not after the base year, "
            f"{scenario.run.base_year}, so there is no balance to assess. Give a later --until."
        )


def distinct_names(scenarios: Sequence[Scenario]) -> list[str]:
    names: list[str] = []
    for number, scenario in enumerate(scenarios, start=1):
        name = scenario.name or f"({number})"
        while name in names:
            name += f" ({number})"
        names.append(name)
    return names


def changed_keys(reference: Scenario, scenario: Scenario) -> list[str]:
    labels = keys_with("label")
    return [key for key in leaf_fields() if key not in labels and _value(scenario, key) != _value(reference, key)]


def _value(scenario: Scenario, key: str) -> Any:
    if key == "run.agents" and not scenario.membership.members_file:
        return scenario.run.agents or DEFAULT_AGENTS
    return attrgetter(key)(scenario)


def _shown(value: Any) -> str:
    return "not set" if value in ("", None) else str(value)
