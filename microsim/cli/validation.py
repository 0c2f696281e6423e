"""The commands that test the model: `calibrate`, `backtest`, `hindcast` and `replicate`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import assignments, checked_folder, chosen_scenario, parsed_range
from microsim.cli.messages import progress_bar, run_and_save, say_folder, words
from microsim.support.terminal import say

Targets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit in place of the official ones.")]
AddedTargets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit beside the official ones.")]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="KEY=LOW:HIGH", help="Fit this key too; KEY@2015 from then. May be repeated."),
]
BaseYears = Annotated[
    list[int] | None,
    typer.Option("--base-year", metavar="YEAR", help="Project from it; may be repeated [2010, 2013, ... 2022]."),
]
Paper = Annotated[
    str | None,
    typer.Argument(metavar="[PAPER]", help="zhao2017, xu2017, chen2020, yu2014 or zhao2021; by default all."),
]
Agents = Annotated[int, typer.Option(metavar="N", help="Simulated members in each run of the first three papers.")]


def calibrate(
    scenario: options.ScenarioName = "baseline",
    targets: Targets = None,
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members [400000].")] = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Also replace the parameter files that the baseline reads.")
    ] = False,
    out: options.Out = None,
    add_targets: AddedTargets = None,
    parameters: Parameters = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Fit the model's parameters to the official record, and find other fits that are as good."""
    given = assignments("--parameter", parameters, "careers.keep_paying_share=0.3:0.9")
    bounds = {key: parsed_range(ends, "--parameter") for key, ends in given}
    chosen = chosen_scenario(scenario, settings, agents=agents, seed=seed, targets=targets)
    files = ("fitted.toml", "fits.csv", "targets.csv", "parameters.csv", "scenario.toml")
    folder = checked_folder(out, "calibration", files)
    with progress_bar("fitting") as progress:
        answer = microsim.calibrate(
            chosen,
            add_targets=add_targets,
            parameters=bounds,
            threads=threads,
            progress=progress,
            update_baseline=update_baseline,
        )
    answer.save(folder, chart_formats=chart_formats or ())
    answer.show(lang)
    if answer.summary["is_shipped_fit"]:
        say(words("same_fit"))
    elif not update_baseline:
        say(words("other_fit", file=folder / "fitted.toml"))
    if update_baseline:
        say(words("baseline_updated"))
    say_folder(folder)


def backtest(
    scenario: options.ScenarioName = "baseline",
    fit_until: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Refit on figures up to this year, and predict the rest.")
    ] = None,
    targets: Targets = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Hold the simulated past against the official record."""
    chosen = chosen_scenario(scenario, settings, agents=agents, seed=seed, targets=targets)
    folder = checked_folder(out, f"backtest-{fit_until}" if fit_until else "backtest", ("backtest.csv", "subsidy.csv"))
    work = partial(microsim.backtest, chosen, fit_until=fit_until, threads=threads)
    run_and_save(work, folder, lang, chart_formats, busy="fitting")


def hindcast(
    scenario: options.ScenarioName = "baseline",
    base_years: BaseYears = None,
    runs: Annotated[int | None, typer.Option(metavar="N", help="Futures behind each 80% band [120].")] = None,
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members [100000].")] = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Project from past years with only the headcounts and money known then, and score that beside a naive rule."""
    chosen = chosen_scenario(scenario, settings, agents=agents, seed=seed)
    folder = checked_folder(out, "hindcast", ("hindcast.csv", "scores.csv", "fits.csv", "scenario.toml", "run.json"))
    optional: dict[str, Any] = {"base_years": base_years or None, "runs": runs}
    given = {name: value for name, value in optional.items() if value is not None}
    work = partial(microsim.hindcast, chosen, **given, threads=threads)
    run_and_save(work, folder, lang, chart_formats, busy="fitting")


def replicate(
    paper: Paper = None,
    agents: Agents = 1_000_000,
    seed: options.Seed = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Recompute five published papers, and check the agents against them. Name one to see each of its figures."""
    folder = checked_folder(out, f"replication-{(paper or '').strip().lower()}", ["replication.csv"])
    work = partial(microsim.replicate, paper, agents=agents, seed=seed)
    run_and_save(work, folder, lang, chart_formats)
