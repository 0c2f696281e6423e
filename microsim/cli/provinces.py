"""`microsim provinces`."""

from typing import Annotated

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, show_table


def provinces(
    scenario: options.ScenarioName = "baseline",
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members in each province [50000].")] = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: pool_options.Cores = None,
    settings: options.Settings = None,
    pooling: Annotated[
        str | None, typer.Option(metavar="KIND", help="Future transfers: national, central or none [national].")
    ] = None,
    scheduler: pool_options.Scheduler = None,
    workers: pool_options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
) -> None:
    """Run all 31 provinces: who runs out, who pays and who receives, and how a reform moves them."""
    from microsim.api.provinces import TABLES
    from microsim.outputs.folder import check_writable
    from microsim.report.provinces.text import ProvincesText
    from microsim.scenario.loading import changed

    chosen = options.rerunnable_scenario(scenario, settings, None, agents, seed, until, rules=rules)
    chosen = changed(chosen, {"province.pooling": pooling}, "--pooling") if pooling else chosen
    folder = options.output_folder(out, f"provinces-{chosen.name}")
    files = ("summary.json", "scenario.toml", "run.json", *["report.html"] * report)
    check_writable(folder, (*(f"{name}.csv" for name in TABLES), *files))
    with progress_bar("Simulating provinces") as progress:
        answer = microsim.provinces(
            chosen,
            scheduler=scheduler,
            workers=pool_options.most_workers(workers, threads, scheduler),
            progress=progress,
        )
        answer.save(folder, lang, report, chart_formats or ())
    text = ProvincesText(answer.tables, answer.summary, chosen, lang)
    say(text.headline() + "\n")
    for table in (text.ranking_table(), text.reform_table()):
        if table.rows:
            show_table(table.caption, table.headers, table.rows)
    for note in (*text.cautions(), text.adding_up(), *answer.notes):
        say(f"Note: {note}")
    say(f"Results are in {folder}" + ("; start with report.html" if report else ""))
