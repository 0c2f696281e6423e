"""`microsim sensitivity`."""

from typing import TYPE_CHECKING

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words

if TYPE_CHECKING:
    import pandas as pd


def sensitivity(
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """How the depletion year and actuarial balance move with each assumption, the fit and the seed."""
    from microsim.files.writing.folder import check_writable

    chosen = options.chosen_scenario(scenario, settings, agents=agents, seed=seed, rules=rules)
    folder = options.output_folder(out, f"sensitivity-{chosen.name}")
    check_writable(folder, ("sensitivity.csv", "scenario.toml", "run.json"))
    with progress_bar("simulating") as progress:
        answer = microsim.sensitivity(chosen, threads=threads, progress=progress)
    answer.save(folder, chart_formats=chart_formats or ())

    table = answer.tables["sensitivity"]
    kinds = dict(list(table.groupby("kind")))
    rows = [(chosen.name, *_cells(kinds["central"]))]
    for key, pair in kinds["assumption"].groupby("case", sort=False):
        rows.append((f"{key} -/+ {pair['change'].max():g}", *_cells(pair)))
    for kind in ("fit", "seed"):
        ends = kinds[kind].drop(columns=["kind", "case"]).astype(float).agg(["min", lambda own: own.max(skipna=False)])
        rows.append((words(f"range_of_{kind}", count=len(kinds[kind])), *_cells(ends)))
    show_table(
        words("sensitivity_caption"),
        ("", words("with_subsidy"), words("short_balance"), words("without"), words("short_balance")),
        rows,
    )
    say_notes(answer.notes)
    say(words("sampling_error", points=f"{100 * answer.summary['sampling_error']:.2f}"))
    say_folder(folder)


def _cells(runs: "pd.DataFrame") -> list[str]:
    cells = []
    for suffix in ("", "_without_subsidy"):
        years = runs[f"depletion_year{suffix}"].astype(float).fillna(0)
        cells.append(" / ".join(f"{year:.0f}" if year else words("none") for year in years))
        cells.append(" / ".join(f"{100 * balance:+.1f}" for balance in runs[f"actuarial_balance{suffix}"]))
    return cells
