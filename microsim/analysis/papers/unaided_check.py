"""Check that the engine's own deaths and retirements reproduce a paper's headcounts.

The agents are "unaided": they get only the paper's opening members and entrants, and are not aligned to later counts.
The check is then repeated with deliberately wrong assumptions (faults), each of which must make it fail.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from microsim.analysis.papers.agent_check import Verdict, other_members, simulate, verdict
from microsim.analysis.papers.scorecard import AGENT_CHECK, Scorecard
from microsim.support.vocabulary import Floats, Integers

FEWEST_AGENTS_FOR_FAULTS = 100_000  # with fewer, the allowance for sampling error would hide the faults
Changes = Mapping[str, Any]
HIGHER_MORTALITY: dict[str, Changes] = {"a life table with 10% more deaths": {"demography.mortality_scale": 1.1}}


@dataclass(frozen=True)
class Group:
    """The inputs of one run. `expected` maps each item to a fund column, the paper's series and its headcount."""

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
        found.add_to(card, f"from entrants alone, {item}")
    if agents < FEWEST_AGENTS_FOR_FAULTS:
        reason = f"They need {FEWEST_AGENTS_FOR_FAULTS:,} agents or more."
        card.skipped("Faults that the agents' check must catch", reason)
        return
    for label, fault in faults.items():
        failed = {item: found for item, found in verdicts(groups, agents, seed, fault).items() if not found.holds}
        gaps = [found.largest_gap for found in failed.values() if np.isfinite(found.largest_gap)]
        note = f"It fails {', '.join(failed)}; the figure is the largest yearly gap." if failed else "It passes."
        name = f"{AGENT_CHECK}the check catches {label}"
        card.unprinted(name, np.nan, holds=bool(failed), note=note, agents=max(gaps, default=np.nan))
