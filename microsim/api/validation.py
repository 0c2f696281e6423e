"""The model against the record and the papers: `calibrate`, `backtest`, `hindcast` and `replicate`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.analysis.calibration import backtest as past
from microsim.analysis.calibration import files, fitting, record
from microsim.analysis.calibration.parameters import with_own_parameters, with_parameters
from microsim.analysis.calibration.simulated import coverage_table, simulated_record
from microsim.analysis.papers import replication
from microsim.analysis.stochastic import hindcast as projecting
from microsim.api.answer import Answer
from microsim.files.writing.tables import write_table
from microsim.runs.stepping import Progress
from microsim.scenario.loading import ScenarioSource, load_scenario, scenario_to_run, with_run_options
from microsim.support.errors import InputError
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR

if TYPE_CHECKING:
    from microsim.report.kit.style import Chart

Changes = Mapping[str, Any] | None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Calibrated(Answer):
    _fit: fitting.Fit

    def _write(self, draft: Path) -> None:
        super()._write(draft)
        files.write_fit(self._fit, draft)
        self._write_record(draft)

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.validation.fit_chart import fit_chart

        return [fit_chart(self.tables["targets"])]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Backtested(Answer):
    _fit: fitting.Fit | None

    def _write(self, draft: Path) -> None:
        for name in ("backtest", "subsidy"):  # the coverage goes with its chart
            write_table(self.tables[name], draft / f"{name}.csv")
        if self._fit:
            files.write_fit(self._fit, draft)

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.validation.backtest_charts import backtest_chart, coverage_chart

        refitted_until = self.summary["fitted_until"] if self._fit else None
        return [backtest_chart(self.tables["backtest"], refitted_until), coverage_chart(self.tables["coverage"])]


class Projected(Answer):
    def _write(self, draft: Path) -> None:
        super()._write(draft)
        self._write_record(draft)

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.validation.hindcast_chart import hindcast_chart

        return [hindcast_chart(self.tables["hindcast"])]


class Replicated(Answer):
    _chart_folder = ""

    def _write(self, draft: Path) -> None:
        write_table(self.tables["replication"], draft / "replication.csv")  # the others go with their charts

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.validation.paper_charts import paper_chart

        return [paper_chart(name, table) for name, table in self.tables.items() if name != "replication"]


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
) -> Answer:
    """Fit the model to the official record and to `add_targets`, a frame or file with series, year and value.

    `parameters` are further numeric keys to fit, each with its bounds. "KEY@2015" fits a dated key from that year on.
    """
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    fitted = with_own_parameters(loaded, parameters or {})
    targets, notes = record.targets(loaded, added=add_targets)
    fit = fitting.fit(loaded, targets, threads=threads, progress=progress, parameters=fitted)
    tables = {"parameters": fit.table(), "targets": targets.assign(simulated=fit.simulated), "fits": fit.fits}
    summary = {"misfit": fit.misfit, "on_bound": fit.on_bound, "unsettled": fit.unsettled, "tied": fit.tied}
    return Calibrated(tables, summary, with_parameters(loaded, fit.values, fitted), notes, _fit=fit)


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
    """The simulated past beside the official record. With `fit_until`, refit on the figures up to that year first."""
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
    return Backtested(tables, {"fitted_until": last_fitted}, loaded, notes, _fit=fit)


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
    """Project from each of `base_years` to the last official year. `runs` futures from each give its 80% band."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    loaded = with_run_options(loaded, agents=loaded.run.agents or projecting.HINDCAST_AGENTS)
    table, fits = projecting.hindcast(loaded, base_years, runs, threads, progress)
    caveat = note("hindcast_not_blind")
    return Projected({"scores": projecting.scores(table), "hindcast": table, "fits": fits}, {}, loaded, [caveat])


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
    caveat = note("replication_evidence")
    return Replicated({"replication": pd.DataFrame(rows), **figures}, notes=[caveat])
