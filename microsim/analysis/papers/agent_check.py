"""Run the ordinary engine under a paper's assumptions, and check its results against the paper's equations.

The papers' timing differs from the law's in these ways:
- Zhao et al. and Xu et al. levy contributions on this year's wage, and the law on last year's. Their scenarios
  therefore date the wage a year early.
- The law indexes a December award in January. The scenarios for Xu et al. deduct that rise from the award.
- Chen credits contributions at the end of the year, and a further year's interest before the first pension. The law
  credits interest by month, which makes spending 3.3-4.3% lower. The agents are checked against Chen's equations with
  monthly interest; a delay turns from a gain to a loss in the same year either way.
- The old retirees of Zhao et al. were awarded their pensions before the engine starts, so their part of the debt comes
  from equation 16 in the `agents` column too.
"""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from microsim.analysis.papers.member_tables import members_table
from microsim.analysis.papers.scorecard import AGENT_CHECK, Scorecard
from microsim.files.writing.tables import write_table
from microsim.model.membership.expected_file import ExpectedMembers
from microsim.runs.single_run import run
from microsim.support.vocabulary import Floats, Integers

TOLERANCE = 0.01
STANDARD_ERRORS, SPARE_AGENTS = 4, 2  # a series ends with too few agents for the normal approximation alone


@dataclass(frozen=True)
class Sample:
    """A run's fund table, indexed by year, and the number of persons that each agent represents."""

    fund: pd.DataFrame
    weight: float

    @property
    def heads(self) -> pd.DataFrame:
        """Count workers and retirees as the papers do: someone who retires on 31 December is still a worker."""
        awards = self.fund["awards"]
        return pd.DataFrame({"workers": self.fund["workers"] + awards, "retirees": self.fund["retirees"] - awards})


class Verdict(NamedTuple):
    holds: bool
    computed: float  # this and `simulated` are from the year that comes nearest to failing, or fails worst
    simulated: float
    largest_gap: float  # among the years that are held to 1%; NaN if there are none
    note: str

    def add_to(self, card: Scorecard, item: str) -> None:
        card.unprinted(AGENT_CHECK + item, self.computed, holds=self.holds, note=self.note, agents=self.simulated)


def simulate(scenario: str, agents: int, seed: int, changes: Mapping[str, Any] | None = None) -> Sample:
    results = run(scenario, changes, agents=agents, seed=seed, distribution=False)
    return Sample(results.fund.set_index("year"), ExpectedMembers(results.scenario).weight)


@contextmanager
def table_as_change(key: str, table: pd.DataFrame) -> Iterator[dict[str, Path]]:
    """Write a table to a temporary file, and yield the scenario change that points `key` at it."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "table.parquet"
        write_table(table, path)
        yield {key: path}


def other_members(members: Floats, years: Integers) -> AbstractContextManager[dict[str, Path]]:
    return table_as_change("membership.expected_file", members_table(members, years))


def check_agents(card: Scorecard, item: str, computed: pd.Series, simulated: pd.Series, agents: pd.Series) -> None:
    verdict(computed, simulated, agents).add_to(card, item)


def verdict(computed: pd.Series, simulated: pd.Series, agents: pd.Series) -> Verdict:
    """Judge a simulated series against a computed one. `agents` is the expected number behind each year's figure.

    A year may be off by 1%. With under about 160,000 agents, it may be off by four standard errors of a Poisson count
    plus two agents. A computed zero must be met exactly.
    """
    computed = computed.loc[simulated.index[0] :]
    simulated, agents = simulated.loc[computed.index], agents.loc[computed.index].clip(lower=1e-9)
    share_allowed = np.maximum(TOLERANCE, STANDARD_ERRORS / np.sqrt(agents) + SPARE_AGENTS / agents)
    gap = (simulated - computed).abs().fillna(np.inf)
    used = (gap / (share_allowed * computed)).fillna(0)
    year = used.idxmax()
    relative = (gap / computed)[share_allowed == TOLERANCE]
    notes = [f"Shown for {year}, the worst year against its allowance of {share_allowed[year]:.1%}."]
    if len(relative):
        notes.append(f"Largest gap in the {len(relative)} years that are held to 1%: {relative.max():.2%}.")
    return Verdict(bool(used[year] <= 1), computed[year], simulated[year], relative.max(), " ".join(notes))
