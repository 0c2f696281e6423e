"""`microsim provinces`."""

from typing import Annotated

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table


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
    against: Annotated[str, typer.Option(metavar="OTHER", help="The current law to set it beside.")] = "baseline",
    scheduler: pool_options.Scheduler = None,
    workers: pool_options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
) -> None:
    """Run all 31 provinces: who runs out, who pays and who receives, and how a reform moves them."""
    from microsim.api.provinces import TABLES, Provinces
    from microsim.files.writing.folder import check_writable
    from microsim.scenario.loading import changed

    chosen = options.rerunnable_scenario(scenario, settings, None, agents, seed, until, rules=rules)
    chosen = changed(chosen, {"province.pooling": pooling}, "--pooling") if pooling else chosen
    folder = options.output_folder(out, f"provinces-{chosen.name}")
    files = ("summary.json", "scenario.toml", "run.json", *["report.html"] * report)
    check_writable(folder, (*(f"{name}.csv" for name in TABLES), *files))
    with progress_bar("simulating") as progress:
        answer = microsim.provinces(
            chosen,
            against=against,
            scheduler=scheduler,
            workers=pool_options.most_workers(workers, threads, scheduler),
            progress=progress,
        )
        answer.save(folder, lang, report, chart_formats or ())
    assert isinstance(answer, Provinces)
    text, (headline, *cautions) = answer._text(lang), answer.describe(lang)
    say(headline + "\n")
    for table in (text.ranking_table(), text.reform_table()):
        if table.rows:
            show_table(table.caption, table.headers, table.rows)
    say_notes(cautions)
    say_folder(folder, report)
