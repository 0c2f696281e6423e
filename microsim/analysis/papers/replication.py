"""Replicate a paper by name, and hold its scorecard and the series for its charts."""

from dataclasses import dataclass, field
from importlib import import_module

import pandas as pd

from microsim.analysis.papers.scorecard import Row
from microsim.support.errors import InputError, suggestion

FUND_PAPERS = ("zhao2017", "xu2017", "chen2020")
PAPERS = (*FUND_PAPERS, "yu2014", "zhao2021")


@dataclass(frozen=True, eq=False)
class Replication:
    """A paper's results. Each figure has the columns panel, series, source (printed, computed or agents), x, value."""

    rows: list[Row]
    figures: dict[str, pd.DataFrame] = field(default_factory=dict)


def chosen_papers(name: str | None) -> tuple[str, ...]:
    if name is None:
        return PAPERS
    if name.strip().lower() not in PAPERS:
        raise InputError(f"There is no paper '{name}'. {suggestion(name, PAPERS)}")
    return (name.strip().lower(),)


def replicate(paper: str, agents: int, seed: int) -> Replication:
    """Replicate one paper. Only the `FUND_PAPERS` use `agents` and `seed`."""
    module = import_module(f"microsim.analysis.papers.{paper}")
    return module.replicate(agents, seed) if paper in FUND_PAPERS else Replication(module.replicate())


def curves(panel: str, series: str, **sources: pd.Series) -> pd.DataFrame:
    """Return rows for `Replication.figures`. Each keyword names a source, as in `computed=series`."""
    table = pd.concat(sources, names=["source", "x"]).dropna().rename("value").reset_index()
    return table.assign(panel=panel, series=series)[["panel", "series", "source", "x", "value"]]
