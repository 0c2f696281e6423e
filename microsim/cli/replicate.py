"""`microsim replicate`."""

import math
from collections import Counter
from typing import TYPE_CHECKING, Annotated, get_args

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say_folder, say_notes, show_table, words

if TYPE_CHECKING:
    import pandas as pd

Paper = Annotated[
    str | None,
    typer.Argument(metavar="[PAPER]", help="zhao2017, xu2017, chen2020, yu2014 or zhao2021; by default all."),
]
Agents = Annotated[int, typer.Option(metavar="N", help="Simulated members in each run of the first three papers.")]


def replicate(
    paper: Paper = None,
    agents: Agents = 1_000_000,
    seed: options.Seed = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Recompute five published papers, and check the agents against them. Name one to see each of its figures."""
    from microsim.analysis.papers.replication import chosen_papers
    from microsim.files.writing.folder import check_writable

    folder = options.output_folder(out, f"replication-{chosen_papers(paper)[0]}" if paper else "replication")
    check_writable(folder, ["replication.csv"])
    with progress_bar("simulating") as progress:
        answer = microsim.replicate(paper, agents=agents, seed=seed, progress=progress)
        answer.save(folder, chart_formats=chart_formats or ())
    if paper:
        _show_rows(answer.tables["replication"])
    _show_counts(answer.tables["replication"])
    say_notes(answer.notes)
    say_folder(folder)


def _show_rows(rows: "pd.DataFrame") -> None:
    cells = [
        (row.item, *map(_figure, (row.printed, row.computed, row.agents)), words(f"status_{row.status}").lower())
        for row in rows.itertuples()
    ]
    show_table(
        words("rows_caption"),
        (words("item"), words("printed"), words("computed"), words("agents"), words("status")),
        cells,
    )


def _show_counts(rows: "pd.DataFrame") -> None:
    from microsim.analysis.papers.scorecard import AGENT_CHECK, Status

    statuses, cells = [status for status in get_args(Status) if (rows["status"] == status).any()], []
    for paper, own in rows.groupby("paper", sort=False):
        is_check = own["item"].str.startswith(AGENT_CHECK)
        figures, checks = Counter(own["status"][~is_check]), own["status"][is_check] == "reproduced"
        agreeing = words("count_of", count=checks.sum(), total=len(checks)) if len(checks) else "-"
        cells.append((paper, *(str(figures[status]) for status in statuses), agreeing))
    show_table("", (words("paper"), *(words(f"status_{status}") for status in statuses), words("agents_agree")), cells)


def _figure(value: float) -> str:
    if math.isnan(value):
        return "-"
    for size, unit in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return f"{value / size:,.5g} {unit}"
    return f"{value:.4g}" if abs(value) < 1e4 else f"{value:,.0f}"
