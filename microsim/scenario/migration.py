"""Files that release 0.1.0 wrote: a result's scenario, or a fit.

Their parameters were fitted to a model with fewer mechanisms. Beside the later ones they would count some things
twice, so those are switched off, unless the file names one itself.
"""

from operator import attrgetter
from typing import Any

import numpy as np

from microsim.scenario.dated import by_year
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, YEARS

_FITTED_THEN = {
    "careers": ("declared_share", "declared_share_trend", "paying_chance"),
    "membership": ("coverage_age_decline",),
    "history": (
        *("employer_collection", "opening_pension", "early_indexation_wage_share", "extra_indexation"),
        *("award_top_up", "late_entrant_service", "direct_pension", "direct_price_years"),
        *("public_old_pension", "public_pilot_ratio"),
    ),
}
_NEVER = {str(FIRST_YEAR + 1): 0.0}
_LATER_MECHANISMS_OFF: dict[str, dict[str, Any]] = {
    "law": {"indexation_years_ratio": _NEVER, "indexation_age_ratio": _NEVER, "common_indexation_from": 2200},
    "membership": {"late_entry_pace": 1, "older_female_coverage": 1},
    "careers": {"full_declaring_share": 0, "short_delay_pull": 0},
    "history": {"wage_switch_years": 0, "extra_indexation_fade": 0, "public_base_share": 1, "public_arrears_share": 0},
}
_RETURN_THEN, _RETURN_YEARS = 0.025, range(2017, 2026)
OLD_FIT_NOTE = (
    "This scenario holds a fit of release 0.1.0, which puts contributions after 2017 too low. For the present fit, "
    "make your changes to the baseline instead."
)


def migrated(values: dict[str, Any]) -> dict[str, Any]:
    """`values` are a file's tables as parsed."""

    def given(table: str) -> dict[str, Any]:
        return own if isinstance(own := values.get(table), dict) else {}

    has_whole_fit = all(name in given(table) for table, names in _FITTED_THEN.items() for name in names)
    is_later = any(name in given(table) for table, keys in _LATER_MECHANISMS_OFF.items() for name in keys)
    if is_later or not has_whole_fit or not isinstance(values.get("law", {}), dict):
        return values
    return values | {table: keys | given(table) for table, keys in _LATER_MECHANISMS_OFF.items()}


def past_as_known_then(scenario: Scenario) -> dict[str, Any]:
    """The keys in which that release took the actual past to differ from today's, if this scenario has them."""
    if not holds_old_fit(scenario):
        return {}
    keys: dict[str, Any] = {"law": _LATER_MECHANISMS_OFF["law"]}
    if (by_year(scenario.economy.fund_return)[np.isin(YEARS, _RETURN_YEARS)] == _RETURN_THEN).all():
        keys["economy.fund_return"] = {_RETURN_YEARS[0]: _RETURN_THEN}
    return keys


def holds_old_fit(scenario: Scenario) -> bool:
    def is_off(value: Any, off: Any) -> bool:
        return not by_year(value).any() if isinstance(value, dict) else value == off

    return scenario.is_national and all(
        is_off(attrgetter(f"{table}.{name}")(scenario), off)
        for table, keys in _LATER_MECHANISMS_OFF.items()
        for name, off in keys.items()
    )
