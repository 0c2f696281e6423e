"""Notes on values that are allowed, but would give a wrong figure that looks right."""

import pandas as pd

from microsim.engine.economy import Economy
from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import relative_wages
from microsim.files.shipped.provinces import published
from microsim.scenario.loading import baseline
from microsim.scenario.official_history import average_wage
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR

FEWEST_SOUND_AGENTS = 1000
_MOST_GAP = 0.15  # between a past figure and the official one; a fitted run stays within 5%
_MONEY = ("contributions", "expenditure")


def scenario_notes(scenario: Scenario, economy: Economy) -> list[str]:
    notes, agents, base_year = [], scenario.run.agents or DEFAULT_AGENTS, scenario.run.base_year
    if agents < FEWEST_SOUND_AGENTS and not scenario.membership.members_file:
        notes.append(note("too_few_agents", agents=f"{agents:,}", usual=f"{DEFAULT_AGENTS:,}"))
    if any(scenario.rules.parameter.values()) and not scenario.rules.sha256:
        notes.append(note("idle_parameter"))
    choosing, usual = scenario.responses, baseline().responses
    tastes_changed = (choosing.discount_rate, choosing.value_of_pay) != (usual.discount_rate, usual.value_of_pay)
    if tastes_changed and not any(choosing.retirement_share.values()):
        notes.append(note("idle_tastes"))
    if not scenario.annuity.enabled and scenario.annuity.model_copy(update={"enabled": True}) != baseline().annuity:
        notes.append(note("idle_annuity"))
    if scenario.is_national:
        wages = average_wage().loc[FIRST_YEAR:base_year]
        wages = wages * relative_wages()[province][wages.index] if (province := scenario.province.name) else wages
        year = wages.index[-1]
        notes += _gap_note("average wage", year, economy.wage[year - FIRST_YEAR], wages[year])
    return notes


def money_notes(scenario: Scenario, fund: pd.DataFrame) -> list[str]:
    notes, own = list[str](), fund.set_index("year").loc[: scenario.run.base_year]
    province = scenario.province.name
    if not scenario.is_national:
        return notes
    for name in ("expenditure",) if province else _MONEY:
        known = published(name)[province] if province else official(name)
        if len(years := own.index.intersection(known.index)):
            notes += _gap_note(f"fund's {name}", years.max(), own[name][years.max()], known[years.max()])
    return notes


def _gap_note(name: str, year: int, simulated: float, published: float) -> list[str]:
    if abs(simulated / published - 1) <= _MOST_GAP:
        return []
    return [note("past_is_off", year=year, series=name, ratio=f"{simulated / published:.3g}")]
