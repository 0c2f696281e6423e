"""`microsim sweep`."""

from typing import Annotated

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table
from microsim.cli.solve import LEVERS_HELP, Start

Across = Annotated[
    str, typer.Argument(metavar="[LEVER=VALUES]", help=f"{LEVERS_HELP}, with A,B,C or START:STOP:COUNT.")
]
Down = Annotated[str, typer.Argument(metavar="[LEVER=VALUES]", help="The second lever, likewise.")]
Threads = Annotated[int, typer.Option(metavar="T", help="Threads of each cell's run.")]


def sweep(
    across: Across = "contribution-rate=0.16:0.48:5",
    down: Down = "retirement-age=63:69:4",
    scenario: options.ScenarioName = "baseline",
    start: Start = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: Threads = 1,
    settings: options.Settings = None,
    members: options.Members = None,
    scheduler: pool_options.Scheduler = None,
    workers: pool_options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """The actuarial balance, and the reserve by year, over a grid of two levers."""
    from microsim.api.levers import Swept
    from microsim.files.writing.folder import check_writable
    from microsim.report.reforms.levers import lever_notes
    from microsim.report.reforms.sweep import balance_table, sweep_headline
    from microsim.report.reforms.text import CATALOGUE, subsidy_cases
    from microsim.support.i18n import Words

    chosen = options.rerunnable_scenario(
        scenario, settings, members, agents, seed, until, rules=rules, province=province
    )
    folder = options.output_folder(out, f"sweep-{chosen.name}", chosen.province.name)
    check_writable(folder, ("sweep.csv", "reserves.csv", "scenario.toml", "run.json", *["report.html"] * report))
    with progress_bar("simulating") as progress:
        answer = microsim.sweep(
            across, down, chosen, start=start, scheduler=scheduler, workers=workers, threads=threads, progress=progress
        )
        answer.save(folder, lang, report, chart_formats or ())
    assert isinstance(answer, Swept)
    swept = answer._sweep
    words = Words(lang, CATALOGUE)
    say(sweep_headline(swept, words) + "\n")
    for case, suffix in subsidy_cases(swept.table).items():
        table = balance_table(swept, case, suffix, words)
        show_table(table.caption, table.headers, table.rows)
    say_notes((*answer.notes, *lever_notes([swept.across.lever, swept.down.lever], swept.start, words)))
    say_folder(folder, report)
