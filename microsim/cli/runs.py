"""The commands that simulate scenarios: `run`, `compare`, `stochastic` and `provinces`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import checked_folder, load, parse_assignments, rerunnable_scenario
from microsim.cli.messages import run_and_save, words

Exports = Annotated[
    list[str] | None,
    typer.Option("--export", metavar="NAME", help="Also write persons, histories or members; may be repeated."),
]
ExportFormat = Annotated[str, typer.Option(metavar="FORMAT", help="parquet or csv.")]
ExportYear = Annotated[int | None, typer.Option(metavar="YEAR", help="Export the members at its end [the base year].")]
Scenarios = Annotated[
    list[str],
    typer.Argument(
        metavar="A [B]...", help="Scenarios. The first is the reference; one alone is compared with baseline."
    ),
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--change", metavar="KEY=VALUE", help="As --set, but for every scenario except the reference."),
]
By = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN[=A,B]", help="Split the winners, as by sex or birth_year=1975-1985; may be repeated."),
]
ReformRules = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Rules of your own, for every scenario except the reference.")
]
Runs = Annotated[int, typer.Option(metavar="N", help="Futures to draw. A later, larger number reuses them.")]
Against = Annotated[str | None, typer.Option(metavar="OTHER", help="Also run this scenario on the same futures.")]
Pairs = Annotated[
    int | None,
    typer.Option(metavar="M", help="Pairs of futures behind the variance shares; 0 for none [N/25, at least 10]."),
]
FirstRules = Annotated[Path | None, typer.Option(metavar="FILE", help="Rules of your own; not for --against.")]
COMPARISON_FILES = ("comparison.csv", "headlines.csv", "winners.csv", "accounts.csv", "run.json")


def run(
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    members: options.Members = None,
    out: options.Out = None,
    export: Exports = None,
    export_format: ExportFormat = "parquet",
    export_year: ExportYear = None,
    shards: Annotated[int | None, typer.Option(metavar="K", help="Split the agents into independent parts.")] = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Simulate a scenario: when the fund first runs a deficit, when it runs out, and its actuarial balance."""
    chosen = load(
        scenario, settings, rules, members, province=province, agents=agents, seed=seed, until=until, shards=shards
    )
    notes = microsim.check_rerun(scenario, chosen)
    files = ["fund.csv", "summary.json", "distribution.csv", "scenario.toml", "run.json"]
    files += [f"{name}.{export_format}" for name in export or ()]
    folder = checked_folder(out, members.stem if members else chosen.name, files, report, chosen.province.name)
    work = partial(
        microsim.run, chosen, threads=threads, export=export or (), export_format=export_format,
        export_year=export_year, scheduler=scheduler, workers=workers, notes=notes,
    )  # fmt: skip
    run_and_save(work, folder, lang, chart_formats, report)


def compare(
    scenarios: Scenarios,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    changes: Changes = None,
    members: options.Members = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    by: By = None,
    rules: ReformRules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Run scenarios on the same lives: the change in the fund, and who gains and who loses."""
    first, *rest = scenarios if len(scenarios) > 1 else ["baseline", *scenarios]
    shared = {"province": province, "agents": agents, "seed": seed, "until": until}
    reference = rerunnable_scenario(first, settings, None, members, **shared)
    others = [rerunnable_scenario(name, settings, rules, members, **shared) for name in rest]
    others = [microsim.load_scenario(each, parse_assignments(changes), changes_name="--change") for each in others]
    name = f"compare-{'-'.join(scenario.name for scenario in others)}"
    files = (*COMPARISON_FILES, "groups.csv") if by else COMPARISON_FILES
    folder = checked_folder(out, name, files, report, reference.province.name)
    work = partial(microsim.compare, reference, *others, by=by or (), threads=threads)
    run_and_save(work, folder, lang, chart_formats, report)


def stochastic(
    scenario: options.ScenarioName = "baseline",
    runs: Runs = 200,
    against: Against = None,
    variance_pairs: Pairs = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Cores = None,
    settings: options.Settings = None,
    members: options.Members = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: FirstRules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Draw many futures: how sure are the depletion year and the balance? After a stop, the same command resumes."""
    shared = {"province": province, "agents": agents, "seed": seed, "until": until}
    chosen = rerunnable_scenario(scenario, settings, rules, members, **shared)
    other = None if against is None else rerunnable_scenario(against, settings, None, members, **shared)
    name = f"stochastic-{members.stem if members else chosen.name}"
    files = ["fan.csv", "runs.csv", "intervals.csv", "depletion.csv", "variance.csv", "scenario.toml", "run.json"]
    if other:
        name += f"-against-{other.name}"
        files += ["differences.csv", "difference_fan.csv", "against.toml"]
    folder = checked_folder(out, name, files, report, chosen.province.name)
    work = partial(
        microsim.stochastic, chosen, runs=runs, against=other, variance_pairs=variance_pairs, scheduler=scheduler,
        workers=_most_workers(workers, threads, scheduler), checkpoint=folder,
    )  # fmt: skip
    try:
        run_and_save(work, folder, lang, chart_formats, report)
    except KeyboardInterrupt:
        typer.echo(words("stopped"), err=True)
        raise


def provinces(
    scenario: options.ScenarioName = "baseline",
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members in each province [50000].")] = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Cores = None,
    settings: options.Settings = None,
    pooling: Annotated[
        str | None, typer.Option(metavar="KIND", help="Future transfers: national, central or none [national].")
    ] = None,
    against: Annotated[str, typer.Option(metavar="OTHER", help="The current law to set it beside.")] = "baseline",
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
) -> None:
    """Run all 31 provinces: who runs out, who pays and who receives, and how a reform moves them."""
    chosen = rerunnable_scenario(
        scenario, settings, rules, agents=agents, seed=seed, until=until, pooling=pooling or None
    )
    files = ("ranking.csv", "provinces.csv", "nation.csv", "backtest.csv", "summary.json", "scenario.toml", "run.json")
    folder = checked_folder(out, f"provinces-{chosen.name}", files, report)
    workers = _most_workers(workers, threads, scheduler)
    work = partial(microsim.provinces, chosen, against=against, scheduler=scheduler, workers=workers)
    run_and_save(work, folder, lang, chart_formats, report)


def _most_workers(workers: int | None, threads: int | None, scheduler: str | None) -> int | None:
    from microsim.support.runtime.threads import thread_count

    if threads is None or scheduler is not None:
        return workers
    cores = thread_count(threads, 0)
    return cores if workers is None else min(workers, cores)
