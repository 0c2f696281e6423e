"""What scenarios must share for their lives to be matched, and the keys in which they differ."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from microsim.scenario.layers import leaf_fields
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError

_OTHER_LIVES = "They would not simulate the same lives."
_SHARED = {
    "membership.members_file": f"{_OTHER_LIVES} Give both one file with --members, or run each alone.",
    "membership.expected_file": f"{_OTHER_LIVES} Name first a scenario with the same members, or run each alone.",
    "membership.only_entrants": f"{_OTHER_LIVES} Choose one with --set membership.only_entrants=true.",
    "province.name": f"{_OTHER_LIVES} Choose one with --province, or run `microsim provinces`.",
    "run.base_year": f"{_OTHER_LIVES} Choose one with --set run.base_year=YEAR.",
    "run.timing": f"{_OTHER_LIVES} Choose one with --set run.timing=monthly.",
    "run.seed": f"{_OTHER_LIVES} Choose one with --seed.",
    "run.agents": f"{_OTHER_LIVES} Choose one with --agents.",
    "run.until": "Their balances would cover different years. Choose one with --until.",
    "economy.lifetime_discount_rate": (
        "Present values at different rates cannot be subtracted. Choose one with --set "
        "economy.lifetime_discount_rate=RATE."
    ),
}
_LABELS = ("name", "description")


def check_same_lives(reference: Scenario, scenario: Scenario) -> None:
    for key, advice in _SHARED.items():
        own, wanted = _value(scenario, key), _value(reference, key)
        if own != wanted:
            raise InputError(
                f"{scenario.name}: {key} is {_shown(own)}, and {_shown(wanted)} in {reference.name}. {advice}"
            )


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
    return [key for key in leaf_fields() if key not in _LABELS and _value(scenario, key) != _value(reference, key)]


def _value(scenario: Scenario, key: str) -> Any:
    if key == "run.agents" and not scenario.membership.members_file:
        return scenario.run.agents or DEFAULT_AGENTS
    return attrgetter(key)(scenario)


def _shown(value: Any) -> str:
    return "not set" if value in ("", None) else str(value)
