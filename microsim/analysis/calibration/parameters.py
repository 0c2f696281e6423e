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
    """A parameter, with bounds that seem plausible before seeing the fund's accounts. The prior is their middle."""

    key: str
    low: float
    high: float
    seen_from: int = 0  # the first year whose figures show this departure from the law; a fit to earlier ones sets 0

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
    # Fitted, for lack of a list of the provinces' dates. Shanghai's floor, for one, was frozen from 2019 to mid-2021.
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
    """Return the standard parameters followed by the user's. Naming a standard one replaces its bounds."""
    if not isinstance(bounds, Mapping):
        raise InputError("parameters: give each key with its bounds, as in {'law.base_floor': (0.4, 0.6)}.")
    parameters = {parameter.key: parameter for parameter in PARAMETERS}
    for name, ends in bounds.items():
        key, dated, year = name.partition("@")
        option = f"--parameter {name}"
        if name not in parameters:
            if key not in numeric_keys():
                raise InputError(f"{option}: no numeric key outside [run]. {suggestion(key, numeric_keys())}")
            if key == _PAYING:
                raise InputError(f"{option}: it is fitted already, as '{_EARLY_PAYING}' and '{_LATE_PAYING}'.")
            if dated and not (numeric_keys()[key].dated and year.isdigit() and int(year) <= scenario.run.base_year):
                raise InputError(f"{option}: @ takes a year up to {scenario.run.base_year}, and a dated key.")
        if np.shape(ends) != (2,) or not ends[0] < ends[1]:
            raise InputError(f"{option}: give two bounds, the lower first.")
        parameters[name] = Parameter(name, float(ends[0]), float(ends[1]))
        for end in ends:  # `changed` refuses a bound that the key cannot take
            changed(scenario, scenario_keys(np.array([end]), [parameters[name]]), "--parameter")
    return tuple(parameters.values())


def from_unit(position: Floats, parameters: Parameters = PARAMETERS) -> Floats:
    """Convert positions to values. Position 0 is the lower bound and 1 is the upper."""
    low, high = np.array([(parameter.low, parameter.high) for parameter in parameters]).T
    return low + position * (high - low)


def as_written(values: Floats, parameters: Parameters, last_year: int) -> Floats:
    """Round values as the fitted file holds them, and zero any parameter that only shows after `last_year`."""
    written = []
    for value, parameter in zip(values, parameters, strict=True):
        decimals = max(_LEAST_DECIMALS, 2 - math.floor(math.log10(parameter.high - parameter.low)))
        rounded = np.round(value, 0 if parameter.is_whole else decimals)
        written.append(rounded if parameter.seen_from <= last_year else 0)
    return np.array(written) + 0.0  # adding 0.0 turns -0.0 into 0.0


def scenario_keys(values: Floats, parameters: Parameters = PARAMETERS) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    given = {parameter.key: float(value) for parameter, value in zip(parameters, values, strict=True)}
    for parameter in sorted(parameters, key=lambda each: each.key.partition("@")[2]):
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
