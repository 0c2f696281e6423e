"""The fitted parameters. Everything else in the baseline is law, data or a stated assumption."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from microsim.scenario.loading import changed
from microsim.scenario.numeric_keys import numeric_keys
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats


@dataclass(frozen=True)
class Parameter:
    """The bounds are what seems possible without the fund's accounts. The middle is the prior, and the start."""

    key: str
    low: float
    high: float
    seen_from: int = 0  # a departure from the law that only figures from this year on show; without them it is 0

    @property
    def is_whole(self) -> bool:
        return self.key in numeric_keys() and numeric_keys()[self.key].whole


Parameters = Sequence[Parameter]
_PAYING = "careers.paying_chance"
_EARLY_PAYING, _LATE_PAYING = "careers.paying_chance (to 2005)", "careers.paying_chance (from 2012)"
PARAMETERS = (
    Parameter("careers.declared_share", 0.6, 1.1),
    Parameter("careers.declared_share_trend", -0.06, 0.0),
    Parameter(_EARLY_PAYING, 0.7, 1.0),
    Parameter(_LATE_PAYING, 0.6, 0.9),
    Parameter("membership.coverage_age_decline", 0.0, 0.02),
    Parameter("history.employer_collection", 0.8, 1.0),
    # Shanghai's floor, for one, rose in 2019 and stood still until mid-2021. No list of provinces' dates was found.
    Parameter("history.wage_switch_years", 0.0, 6.0, seen_from=2019),
    Parameter("history.opening_pension", 0.6, 1.1),
    Parameter("history.early_indexation_wage_share", 0.3, 1.0),
    Parameter("history.extra_indexation", 0.0, 0.04),
    Parameter("history.extra_indexation_fade", 0.0, 2.0),
    Parameter("history.late_entrant_service", 0.1, 1.0),
    Parameter("history.direct_pension", 0.15, 0.55),
    Parameter("history.direct_price_years", 0.0, 8.0),
    Parameter("history.public_old_pension", 0.6, 1.1),
    Parameter("history.public_pilot_ratio", 0.6, 1.0),
    Parameter("history.public_base_share", 0.8, 1.1),
    Parameter("history.public_arrears_share", 0.0, 1.0, seen_from=2016),
)
KEYS = [parameter.key for parameter in PARAMETERS]
_LEAST_DECIMALS = 4


def with_own_parameters(scenario: Scenario, bounds: Mapping[str, tuple[float, float]]) -> Parameters:
    """The usual ones, then the user's. A usual key takes the user's bounds."""
    if not isinstance(bounds, Mapping):
        raise InputError("parameters: give each key with its bounds, as in {'law.base_floor': (0.4, 0.6)}.")
    parameters = {parameter.key: parameter for parameter in PARAMETERS}
    for name, ends in bounds.items():
        key, dated, year = name.partition("@")
        if name not in parameters:
            if key not in numeric_keys():
                raise InputError(f"--parameter {name}: no numeric key outside [run]. {suggestion(key, numeric_keys())}")
            if key == _PAYING:
                raise InputError(
                    f"--parameter {name}: it is fitted already, as '{_EARLY_PAYING}' and '{_LATE_PAYING}'."
                )
            if dated and not (numeric_keys()[key].dated and year.isdigit() and int(year) <= scenario.run.base_year):
                raise InputError(f"--parameter {name}: @ takes a year up to {scenario.run.base_year}, and a dated key.")
        if np.shape(ends) != (2,) or not ends[0] < ends[1]:
            raise InputError(f"--parameter {name}: give two bounds, the lower first.")
        parameters[name] = own = Parameter(name, float(ends[0]), float(ends[1]))
        for end in ends:
            changed(scenario, scenario_keys(np.array([end]), [own]), "--parameter")  # refuses what the key cannot take
    return tuple(parameters.values())


def from_unit(position: Floats, parameters: Parameters = PARAMETERS) -> Floats:
    """Values from positions between the bounds, 0 to 1."""
    low, high = np.array([(parameter.low, parameter.high) for parameter in parameters]).T
    return low + position * (high - low)


def as_written(values: Floats, parameters: Parameters, last_year: int) -> Floats:
    """Rounded, and 0 for a parameter of which the figures up to that year cannot tell."""

    def rounded(value: float, own: Parameter) -> float:
        decimals = max(_LEAST_DECIMALS, 2 - math.floor(math.log10(own.high - own.low)))
        return np.round(value, 0 if own.is_whole else decimals) * (own.seen_from <= last_year) + 0.0

    return np.array(list(map(rounded, values, parameters)))


def scenario_keys(values: Floats, parameters: Parameters = PARAMETERS) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    given = {parameter.key: float(value) for parameter, value in zip(parameters, values, strict=True)}
    for parameter in sorted(parameters, key=lambda own: own.key.partition("@")[2]):
        (key, _, year), value = parameter.key.partition("@"), given[parameter.key]
        if key in numeric_keys() and numeric_keys()[key].dated:
            keys[key] = keys.get(key, {}) | {year or str(FIRST_YEAR + 1): value}
        elif key in numeric_keys():
            keys[key] = round(value) if parameter.is_whole else value
    if paying := [given[key] for key in (_EARLY_PAYING, _LATE_PAYING) if key in given]:
        keys[_PAYING] = {"1997": paying[0], "2005-2012": [paying[0], paying[-1]]}
    return keys


def with_parameters(scenario: Scenario, values: Floats, parameters: Parameters = PARAMETERS) -> Scenario:
    return changed(scenario, scenario_keys(values, parameters), "fitted parameters")
