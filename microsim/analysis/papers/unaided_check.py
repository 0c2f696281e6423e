"""Agents that are given only a paper's opening members and entrants, so that deaths and retirements make its counts.

Each check is made again under wrong assumptions, which it must catch.

Zhao's beneficiaries are left out, since equation 13 applies each step's coverage to them anew. Xu's counts are taken by
their own ages and without migration, in a run each, since fewer of the old are insured than of those at work.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from microsim.analysis.papers.agent_check import Verdict, other_members, simulate, verdict
from microsim.analysis.papers.scorecard import AGENT_CHECK, Scorecard
from microsim.support.vocabulary import Floats, Integers

FEWEST_AGENTS_FOR_FAULTS = 100_000  # with fewer, the allowance for sampling error would hide them
Changes = Mapping[str, Any]
HIGHER_MORTALITY: dict[str, Changes] = {"a life table with 10% more deaths": {"demography.mortality_scale": 1.1}}


@dataclass(frozen=True)
class Group:
    """`expected` is by item: a column of the run, the paper's series, and the persons behind that."""

    scenario: str
    joining: Floats  # by [year, sex, age]: the opening members, then each year's entrants
    years: Integers
    expected: Mapping[str, tuple[str, pd.Series, pd.Series]]
    changes: Changes = field(default_factory=dict)


def opening_and_entrants(members: Floats, entry_age: int) -> Floats:
    joining = members * (np.arange(members.shape[2]) == entry_age)
    joining[0] = members[0]
    return joining


def retiring_a_year_later(male: int, female: int) -> dict[str, Changes]:
    ages = {"male": male + 1, "female_cadre": female + 1, "female_worker": female + 1}
    return {"retirement a year later": {"law.retirement.old_age": ages}}


def verdicts(groups: Sequence[Group], agents: int, seed: int, fault: Changes | None = None) -> dict[str, Verdict]:
    found = {}
    for group in groups:
        with other_members(group.joining, group.years) as members:
            changes = {**members, "membership.only_entrants": True, **group.changes, **(fault or {})}
            sample = simulate(group.scenario, agents, seed, changes)
        simulated = sample.fund.assign(**sample.heads)
        for item, (column, computed, persons) in group.expected.items():
            found[item] = verdict(computed, simulated[column], persons / sample.weight)
    return found


def check_unaided(
    card: Scorecard, groups: Sequence[Group], faults: Mapping[str, Changes], agents: int, seed: int
) -> None:
    for item, found in verdicts(groups, agents, seed).items():
        name = f"{AGENT_CHECK}from entrants alone, {item}"
        card.unprinted(name, found.computed, holds=found.holds, note=found.note, agents=found.simulated)
    if agents < FEWEST_AGENTS_FOR_FAULTS:
        card.skipped(
            "Faults that the agents' check must catch", f"They need {FEWEST_AGENTS_FOR_FAULTS:,} agents or more."
        )
        return
    for label, fault in faults.items():
        failed = {item: found for item, found in verdicts(groups, agents, seed, fault).items() if not found.holds}
        gaps = [found.largest_gap for found in failed.values() if np.isfinite(found.largest_gap)]
        note = f"It fails {', '.join(failed)}; the figure is the largest yearly gap." if failed else "It passes."
        name = f"{AGENT_CHECK}the check catches {label}"
        card.unprinted(name, np.nan, holds=bool(failed), note=note, agents=max(gaps, default=np.nan))
