"""Keep the meaning of a scenario or fit that an earlier release wrote.

Its parameters were fitted to a model with fewer mechanisms, so the later mechanisms would count some effects twice.
They are switched off, as the traits `added_in` and `off` of their keys say.
"""

import re
from itertools import pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from microsim.scenario.dated import Dated, by_year
from microsim.scenario.fields import Table
from microsim.scenario.keys import keys_with, leaf_fields
from microsim.scenario.schema import Scenario
from microsim.support.timeline import FIRST_YEAR, YEARS

FIRST_RELEASE = "0.1.0"
OLD_FIT_NOTE = (
    "This scenario holds a fit of release 0.1.0, which puts contributions after 2017 too low. For the present fit, "
    "make your changes to the baseline instead."
)
_FIRST_RELEASE_RETURN, _RETURN_YEARS = 0.025, range(2017, 2026)  # assumed by 0.1.0, where official figures now stand
_FITTED_IN_VERSION_1 = {
    *("careers.declared_share", "careers.declared_share_trend", "careers.paying_chance"),
    *("membership.coverage_age_decline", "history.employer_collection", "history.opening_pension"),
    *("history.early_indexation_wage_share", "history.extra_indexation", "history.late_entrant_service"),
    *("history.direct_pension", "history.direct_price_years", "history.public_old_pension"),
    "history.public_pilot_ratio",
}


def release_numbers(release: str) -> tuple[int, ...]:
    """Return the first three numbers of a version, such as (0, 3, 0) for "0.3.0.dev0", or () if it is malformed."""
    match = re.fullmatch(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})(?:[-+.a-z]\S*)?", release)
    return tuple(map(int, match.groups())) if match else ()


def version_1_writer(values: dict[str, Any]) -> str | None:
    """Tell from its keys which release wrote a version-1 file. Return None for a file that was written by hand.

    Both releases saved every key that they fitted. Later releases set `written_by`, so never extend this function.
    """
    given = {f"{table}.{name}" for table, keys in values.items() if isinstance(keys, dict) for name in keys}
    if not given >= _FITTED_IN_VERSION_1:
        return None
    if any(traits.added_in == "0.2.0" and key in given for key, traits in keys_with("added_in").items()):
        return "0.2.0"
    return FIRST_RELEASE if "history.award_top_up" in given else None  # only the first release fitted this key


def later_mechanisms_off(release: str) -> dict[str, Any]:
    """Return the changes that switch off, in every year, each mechanism added after `release`."""
    return {
        key: {FIRST_YEAR + 1: traits.off} if leaf_fields()[key].annotation == Dated else traits.off
        for key, traits in keys_with("added_in").items()
        if release_numbers(traits.added_in) > release_numbers(release)
    }


def kept_release(scenario: Scenario) -> str | None:
    """Return the first release whose successor's mechanisms are all off in the scenario, or None if there is none."""
    added = keys_with("added_in")
    releases = sorted({FIRST_RELEASE, *(traits.added_in for traits in added.values())}, key=release_numbers)
    for release, successor in pairwise(releases):
        if all(_is_off(scenario, key) for key, traits in added.items() if traits.added_in == successor):
            return release
    return None


def holds_old_fit(scenario: Scenario) -> bool:
    return scenario.is_national and kept_release(scenario) == FIRST_RELEASE


def past_as_known_then(scenario: Scenario) -> dict[str, Any]:
    """Return the changes that give the baseline the past that the scenario's release assumed, if it keeps one."""
    if not scenario.is_national or not (release := kept_release(scenario)):
        return {}
    changes = {key: off for key, off in later_mechanisms_off(release).items() if _is_off(scenario, key)}
    returns = by_year(scenario.economy.fund_return)[np.isin(YEARS, _RETURN_YEARS)]
    if release == FIRST_RELEASE and (returns == _FIRST_RELEASE_RETURN).all():
        changes["economy.fund_return"] = {_RETURN_YEARS[0]: _FIRST_RELEASE_RETURN}
    return changes


def _is_off(scenario: Scenario, key: str) -> bool:
    value = attrgetter(key)(scenario)
    parts = dict(value).values() if isinstance(value, dict | Table) else [value]
    return all(part == keys_with("added_in")[key].off for part in parts)
