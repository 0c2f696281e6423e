"""`microsim stochastic`."""

from pathlib import Path
from typing import Annotated

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words

Runs = Annotated[int, typer.Option(metavar="N", help="Futures to draw. A later, larger number reuses them.")]
Against = Annotated[str | None, typer.Option(metavar="OTHER", help="Also run this scenario on the same futures.")]
Pairs = Annotated[
    int | None,
    typer.Option(metavar="M", help="Pairs of futures behind the variance shares; 0 for none [N/25, at least 10]."),
]
Rules = Annotated[Path | None, typer.Option(metavar="FILE", help="Rules of your own; not for --against.")]


def stochastic(
    scenario: options.ScenarioName = "baseline",
    runs: Runs = 200,
    against: Against = None,
    variance_pairs: Pairs = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: pool_options.Cores = None,
    settings: options.Settings = None,
    members: options.Members = None,
    scheduler: pool_options.Scheduler = None,
    workers: pool_options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Draw many futures: how sure are the depletion year and the balance? After a stop, the same command resumes."""
    from microsim.analysis.stochastic.results import result_files
    from microsim.files.writing.folder import check_writable
    from microsim.report.stochastic.text import FuturesText

    shared = settings, members, agents, seed, until
    chosen = options.rerunnable_scenario(scenario, *shared, rules=rules, province=province)
    other = None if against is None else options.rerunnable_scenario(against, *shared, province=province)
    name = (members.stem if members else chosen.name) + (f"-against-{other.name}" if other else "")
    folder = options.output_folder(out, f"stochastic-{name}", chosen.province.name)
    check_writable(folder, (*result_files(other is not None), *["report.html"] * report))
    workers = pool_options.most_workers(workers, threads, scheduler)
    try:
        with progress_bar("simulating") as progress:
            futures = microsim.stochastic(
                chosen,
                runs=runs,
                against=other,
                variance_pairs=variance_pairs,
                scheduler=scheduler,
                workers=workers,
                checkpoint=folder,
                progress=progress,
            )
            futures.save(folder, lang, report, chart_formats or ())
    except KeyboardInterrupt:
        typer.echo(words("stopped"), err=True)
        raise
    text = FuturesText(futures, lang, brief=True)
    say(text.headline() + "\n")
    for table in (text.fund_table(), text.difference_table(), text.variance_table()):
        if table.rows:
            show_table(table.caption, table.headers, table.rows)
    say_notes(futures.run_info["notes"])
    if reused := futures.run_info["reused"]:
        say(words("reused", reused=f"{reused:,}", new=f"{futures.run_info['simulated']:,}"))
    say_folder(folder, report)
