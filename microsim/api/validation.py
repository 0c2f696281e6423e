"""Test the model against the record and the papers: `calibrate`, `backtest`, `hindcast` and `replicate`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from microsim.analysis.calibration import backtest as past
from microsim.analysis.calibration import files, fitting, record
from microsim.analysis.calibration.parameters import with_own_parameters, with_parameters
from microsim.analysis.calibration.simulated import coverage_table, simulated_record
from microsim.analysis.papers import replication
from microsim.analysis.stochastic import hindcast as projecting
from microsim.api.answer import Answer, Charts, PagelessAnswer
from microsim.report.terminal.validation import show_backtest, show_fit, show_hindcast, show_replication
from microsim.report.validation.backtest_charts import backtest_chart, coverage_chart
from microsim.report.validation.fit_chart import fit_chart
from microsim.report.validation.hindcast_chart import hindcast_chart
from microsim.report.validation.paper_charts import paper_chart
from microsim.runs.presentable import Files
from microsim.runs.stepping import Progress
from microsim.scenario.loading import FITTED_FILE, ScenarioSource, load_scenario, scenario_to_run, with_run_options
from microsim.support.errors import InputError
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR

Changes = Mapping[str, Any] | None


def calibrate(
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    add_targets: record.OwnTargets | None = None,
    parameters: Mapping[str, tuple[float, float]] | None = None,
    agents: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    update_baseline: bool = False,
) -> Answer:
    """Fit the model to the official record and to `add_targets`, a frame or file with series, year and value.

    `parameters` are further numeric keys to fit, each with its bounds. "KEY@2015" fits a dated key from that year on.
    `update_baseline=True` also replaces the installed parameter files, which later processes then read.
    """
    if parameters and update_baseline:
        raise InputError("--update-baseline: the baseline's fit has only the usual parameters. Leave --parameter out.")
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    fitted = with_own_parameters(loaded, parameters or {})
    targets, notes = record.targets(loaded, added=add_targets)
    fit = fitting.fit(loaded, targets, threads=threads, progress=progress, parameters=fitted)
    tables = {"parameters": fit.table(), "targets": targets.assign(simulated=fit.simulated), "fits": fit.fits}
    summary = {"misfit": fit.misfit, "on_bound": fit.on_bound, "unsettled": fit.unsettled, "tied": fit.tied}
    summary["is_shipped_fit"] = files.is_shipped_fit(fit)
    if update_baseline:
        files.write_fit(fit, FITTED_FILE.parent)
    found = with_parameters(loaded, fit.values, fitted)
    show, draw = partial(show_fit, fit, notes), partial(fit_chart, tables["targets"])
    return PagelessAnswer(
        tables, summary, found, notes, _print=show, _draw=draw, _other_files=_fit_files(fit), _run_info={}
    )


def _fit_files(fit: fitting.Fit) -> Files:
    return {FITTED_FILE.name: files.fitted_toml(fit), files.FITS_FILE.name: fit.fits}


def backtest(
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    fit_until: int | None = None,
    agents: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Compare the simulated past with the official record. With `fit_until`, first refit on figures up to that year."""
    loaded, fit = scenario_to_run(scenario, changes, agents=agents, seed=seed), None
    base_year = loaded.run.base_year
    if fit_until is not None and not FIRST_YEAR < fit_until <= base_year:
        raise InputError(f"--fit-until: {fit_until} is not between {FIRST_YEAR + 1} and {base_year}.")
    if loaded.history.targets_file and not fit_until:
        raise InputError(f"--targets: a backtest fits nothing without --fit-until. Add --fit-until {base_year}.")
    last_fitted = fit_until or files.last_fitted_year()
    fitted_to, notes = record.targets(loaded, last_fitted)
    if fit_until:
        fit = fitting.fit(loaded, fitted_to, other_fits=0, threads=threads, progress=progress)
        loaded = with_parameters(loaded, fit.values)
    simulated = simulated_record(loaded, threads)
    tables = {
        "backtest": past.backtest_table(simulated, fitted_to),
        "subsidy": past.subsidy_table(simulated),
        "coverage": coverage_table(loaded, [2005, base_year, 2050, 2075], threads),
    }
    summary, fit_files = {"fitted_until": last_fitted}, _fit_files(fit) if fit else {}
    show = partial(show_backtest, tables, last_fitted, base_year, notes)
    draw = partial(_backtest_charts, tables, fit_until)
    return PagelessAnswer(
        tables, summary, loaded, notes, _print=show, _draw=draw, _other_files=fit_files, _chart_tables=["coverage"]
    )


def _backtest_charts(tables: Mapping[str, pd.DataFrame], refitted_until: int | None) -> Charts:
    return [backtest_chart(tables["backtest"], refitted_until), coverage_chart(tables["coverage"])]


def hindcast(
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    base_years: Sequence[int] = projecting.BASE_YEARS,
    runs: int = projecting.HINDCAST_RUNS,
    agents: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Project from each of `base_years` to the last official year, with an 80% band from `runs` futures."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    loaded = with_run_options(loaded, agents=loaded.run.agents or projecting.HINDCAST_AGENTS)
    table, fits = projecting.hindcast(loaded, base_years, runs, threads, progress)
    tables, notes = {"scores": projecting.scores(table), "hindcast": table, "fits": fits}, [note("hindcast_not_blind")]
    show, draw = partial(show_hindcast, tables, notes), partial(hindcast_chart, table)
    return PagelessAnswer(tables, {}, loaded, notes, _print=show, _draw=draw, _run_info={})


def replicate(
    paper: str | None = None, *, agents: int = 1_000_000, seed: int | None = None, progress: Progress | None = None
) -> Answer:
    """Recompute a published paper, or all five, and check the agents against them."""
    papers, rows = replication.chosen_papers(paper), []
    figures: dict[str, pd.DataFrame] = {}
    run = with_run_options(load_scenario("aggregate-model"), agents=agents, seed=seed).run
    for done, name in enumerate(papers):
        if progress:
            progress(done, len(papers))
        result = replication.replicate(name, agents, run.seed)
        rows += result.rows
        figures |= {f"{name}_{figure}": table for figure, table in result.figures.items()}
    tables, notes = {"replication": pd.DataFrame(rows), **figures}, [note("replication_evidence")]
    show, draw = partial(show_replication, tables["replication"], notes), partial(_paper_charts, figures)
    return PagelessAnswer(tables, notes=notes, _print=show, _draw=draw, _chart_folder="", _chart_tables=figures)


def _paper_charts(figures: Mapping[str, pd.DataFrame]) -> Charts:
    return [paper_chart(name, table) for name, table in figures.items()]
