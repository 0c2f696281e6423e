"""Running the ordinary engine under a paper's assumptions, and judging it against the paper's equations.

A year with under about 160,000 agents behind it is allowed four standard errors of a Poisson count, and two agents
more. Where a paper's conventions are not the law's:
- Zhao and Xu charge this year's wage, and the law last year's. Their scenarios date the wage a year early.
- The law raises a December award in January. Xu's scenarios take that rise off the award.
- Chen credits contributions at the end of the year, and a further year's interest before the first pension. The law
  credits interest by month, which makes spending 3.3-4.3% lower. The agents are checked against Chen's equations with
  monthly interest; the crossing years are the same either way.
- Zhao's old retirees were awarded their pensions before the engine starts, so that part of the debt comes from equation
  16 in the `agents` column too.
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
STANDARD_ERRORS, SPARE_AGENTS = 4, 2  # the last agents of a series are too few for a normal bound alone


@dataclass(frozen=True)
class Sample:
    """The fund table of a run, by year, and the persons for whom each agent stands."""

    fund: pd.DataFrame
    weight: float

    @property
    def heads(self) -> pd.DataFrame:
        """The engine counts those who retire on 31 December as retirees; the papers count them the next year."""
        fund = self.fund
        return pd.DataFrame(
            {"workers": fund["workers"] + fund["awards"], "retirees": fund["retirees"] - fund["awards"]}
        )


class Verdict(NamedTuple):
    holds: bool
    computed: float  # in the year that uses most of its allowance
    simulated: float
    largest_gap: float  # of the years held to the tolerance; NaN if there is none
    note: str


def simulate(scenario: str, agents: int, seed: int, changes: Mapping[str, Any] | None = None) -> Sample:
    results = run(scenario, changes, agents=agents, seed=seed, distribution=False)
    fund = results.fund.set_index("year")
    return Sample(fund, ExpectedMembers(results.scenario).weight)


@contextmanager
def own_table(key: str, table: pd.DataFrame) -> Iterator[dict[str, Path]]:
    """The change to a scenario that gives it this table as a file."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "table.parquet"
        write_table(table, path)
        yield {key: path}


def other_members(members: Floats, years: Integers) -> AbstractContextManager[dict[str, Path]]:
    return own_table("membership.expected_file", members_table(members, years))


def check_agents(card: Scorecard, item: str, computed: pd.Series, simulated: pd.Series, agents: pd.Series) -> None:
    found = verdict(computed, simulated, agents)
    card.unprinted(AGENT_CHECK + item, found.computed, holds=found.holds, note=found.note, agents=found.simulated)


def verdict(computed: pd.Series, simulated: pd.Series, agents: pd.Series) -> Verdict:
    """`agents` is how many are expected behind each year's figure.

    Where they are few, the allowance is the sampling error of a Poisson count instead of 1%. Where there should be
    nothing, there must be nothing.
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
