"""Vary levers and assumptions: `solve`, `sweep` and `sensitivity`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from microsim.analysis.reforms import sensitivity as varying
from microsim.analysis.reforms import solve as solving
from microsim.analysis.reforms import sweep as sweeping
from microsim.analysis.reforms.compare import compare
from microsim.analysis.reforms.comparison import Comparison
from microsim.api.answer import Answer, PagelessAnswer
from microsim.model.resolved import resolve
from microsim.report.kit.page import Page
from microsim.report.reforms.levers import solution_sentence
from microsim.report.reforms.page import solution_page
from microsim.report.reforms.sensitivity_chart import sensitivity_chart
from microsim.report.reforms.sweep import sweep_headline, sweep_page
from microsim.report.reforms.text import CATALOGUE, cautions
from microsim.report.terminal.reforms import show_solution, show_sweep
from microsim.report.terminal.sensitivity import show_sensitivity
from microsim.runs.presentable import Files
from microsim.runs.provenance import rerun_notes
from microsim.runs.stepping import Progress
from microsim.scenario.loading import ScenarioSource, scenario_to_run
from microsim.support.errors import InputError
from microsim.support.i18n import Words, note

Changes = Mapping[str, Any] | None
Values = str | tuple[str, Sequence[float]]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SolveAnswer(Answer):
    _solution: solving.Solution
    _comparison: Comparison

    def describe(self, lang: str = "en") -> list[str]:
        return [solution_sentence(self._solution, Words(lang, CATALOGUE)), *super().describe(lang)]

    def show(self, lang: str = "en") -> None:
        show_solution(self._solution, self._comparison, self.summary["command"], self.notes, lang)

    def _page(self, lang: str) -> Page:
        return solution_page(self._solution, self._comparison, self.summary["command"], lang)

    def _files(self) -> Files:
        return self._comparison._files() | {"solution.json": self.summary, "trials.csv": self.tables["trials"]}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SweepAnswer(Answer):
    _sweep: sweeping.Sweep

    def describe(self, lang: str = "en") -> list[str]:
        return [sweep_headline(self._sweep, Words(lang, CATALOGUE)), *super().describe(lang)]

    def show(self, lang: str = "en") -> None:
        show_sweep(self._sweep, self.notes, lang)

    def _page(self, lang: str) -> Page:
        return sweep_page(self._sweep, lang, list(self.notes))

    def _files(self) -> Files:
        return super()._files() | self._rerun_files(self.summary)


def solve(
    lever: str = "contribution-rate",
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    subsidy: bool = True,
    start: int | None = None,
    between: tuple[float, float] | None = None,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    winners: bool = True,
) -> Answer:
    """Find the value of a named lever or numeric key, `between` two limits, at which the actuarial balance is zero.

    `winners=False` saves the time of comparing that reform with the scenario.
    """
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    found = solving.solve(
        lever, loaded, subsidy=subsidy, start=start, between=between, threads=threads, progress=progress
    )
    solved = found.scenario.model_copy(update={"name": f"{found.lever.name} {found.value:.8g}", "description": ""})
    summary: dict[str, Any] = found.record() | {"changes": found.lever.changes(found.value, found.start)}
    if not winners:
        return Answer({"trials": found.trials}, summary, solved)
    comparison = compare(loaded, solved, threads=threads)  # Unlike the trials, these runs do not share a past.
    tables = {"trials": found.trials, **comparison._tables()}
    file = comparison._scenario_files()[1]
    summary["command"] = f"microsim run {file}"
    if solved.rules.sha256:
        summary["command"] += f" --rules {file.removesuffix('toml')}rules.py"
    notes = [*rerun_notes(scenario), *cautions(comparison, Words("en", CATALOGUE))]
    if found.trials["actuarial_balance"].nunique() <= 1:
        notes.append(note("idle_lever", lever=found.lever.name))
    return SolveAnswer(tables, summary, solved, notes, _solution=found, _comparison=comparison)


def sweep(
    across: Values = "contribution-rate=0.16:0.48:5",
    down: Values = "retirement-age=63:69:4",
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    start: int | None = None,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int = 1,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Run a grid of two levers. Give each as "LEVER=A,B,C", "LEVER=START:STOP:COUNT" or (lever, values)."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    texts = (each if isinstance(each, str) else f"{each[0]}={','.join(map(str, each[1]))}" for each in (across, down))
    first, second = map(sweeping.parse_axis, texts)
    swept = sweeping.sweep(
        first, second, loaded, start=start, scheduler=scheduler, workers=workers, threads=threads, progress=progress
    )
    levers = [{"lever": axis.lever.name, "key": axis.lever.key, "values": axis.values} for axis in (first, second)]
    notes = [*rerun_notes(scenario), *resolve(loaded).notes]
    for varied, held in ((first, second), (second, first)):
        if swept.table.groupby(held.lever.name)["actuarial_balance"].nunique().max() <= 1:
            notes.append(note("idle_lever", lever=varied.lever.name))
    tables = {"sweep": swept.table, "reserves": swept.reserves}
    return SweepAnswer(tables, {"start": swept.start, "levers": levers}, loaded, notes, _sweep=swept)


def sensitivity(
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    agents: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Find how the depletion year and the actuarial balance move with each assumption, the fit and the seed."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    if not loaded.is_national or loaded.run.until <= loaded.run.base_year:
        raise InputError(f"{loaded.name}: the assumptions varied here are those of a national run past its base year.")
    table = varying.sensitivity(loaded, threads, progress)
    error = float(table.loc[table["kind"] == "seed", "actuarial_balance"].astype(float).std())
    tables, notes = {"sensitivity": table}, [*resolve(loaded).notes, note("nothing_refitted")]
    show, draw = partial(show_sensitivity, table, loaded.name, error, notes), partial(sensitivity_chart, table)
    return PagelessAnswer(tables, {"sampling_error": error}, loaded, notes, _print=show, _draw=draw, _run_info={})
