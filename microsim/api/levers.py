"""Turning levers: `solve`, `sweep` and `sensitivity`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.analysis.reforms import sensitivity as varying
from microsim.analysis.reforms import solve as solving
from microsim.analysis.reforms import sweep as sweeping
from microsim.api.answer import Answer
from microsim.api.runs import Comparison, compare
from microsim.files.writing.tables import write_json, write_table
from microsim.model.resolved import resolve
from microsim.runs.provenance import rerun_notes
from microsim.runs.stepping import Progress
from microsim.scenario.loading import ScenarioSource, scenario_to_run
from microsim.support.errors import InputError
from microsim.support.i18n import Words, note

if TYPE_CHECKING:
    from microsim.report.kit.page import Page
    from microsim.report.kit.style import Chart

Changes = Mapping[str, Any] | None
Values = str | tuple[str, Sequence[float]]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solved(Answer):
    _solution: solving.Solution
    _comparison: Comparison

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.reforms.levers import solution_sentence

        return [solution_sentence(self._solution, Words(lang, "reforms")), *super().describe(lang)]

    def _write(self, draft: Path) -> None:
        self._comparison._write(draft)
        write_json(self.summary, draft / "solution.json")
        write_table(self.tables["trials"], draft / "trials.csv")

    def _page(self, lang: str) -> "Page":
        from microsim.report.reforms.page import solution_page

        return solution_page(self._solution, self._comparison, self.summary["command"], lang)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Swept(Answer):
    _sweep: sweeping.Sweep

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.reforms.sweep import sweep_headline

        return [sweep_headline(self._sweep, Words(lang, "reforms")), *super().describe(lang)]

    def _write(self, draft: Path) -> None:
        super()._write(draft)
        self._write_record(draft, **self.summary)

    def _page(self, lang: str) -> "Page":
        from microsim.report.reforms.sweep import sweep_page

        return sweep_page(self._sweep, lang, list(self.notes))


class Varied(Answer):
    def _write(self, draft: Path) -> None:
        super()._write(draft)
        self._write_record(draft)

    def _loose_charts(self) -> list["Chart"]:
        from microsim.report.reforms.sensitivity_chart import sensitivity_chart

        return [sensitivity_chart(self.tables["sensitivity"])]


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
    """The value of a named lever or numeric key, `between` two ends, that brings the actuarial balance to zero.

    `winners=False` saves the time of comparing that reform with the scenario.
    """
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    found = solving.solve(
        lever, loaded, subsidy=subsidy, start=start, between=between, threads=threads, progress=progress
    )
    solved = found.scenario.model_copy(update={"name": f"{found.lever.name} {found.value:.8g}", "description": ""})
    if not winners:
        return Answer({"trials": found.trials}, found.record(), solved)
    comparison = compare(loaded, solved, threads=threads)  # plain runs from the opening year, with no shared past
    tables = {"trials": found.trials, **comparison._tables()}
    file = comparison._scenario_files()[1]
    command = f"microsim run {file}" + f" --rules {file.removesuffix('toml')}rules.py" * bool(solved.rules.sha256)
    notes = [
        *rerun_notes(scenario),
        *comparison._notes(),
        *_idle(found.trials.assign(other=0), found.lever.name, "other"),
    ]
    return Solved(tables, found.record() | {"command": command}, solved, notes, _solution=found, _comparison=comparison)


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
    """Headlines and reserves over a grid. A lever is "LEVER=A,B,C", "LEVER=START:STOP:COUNT" or (lever, values)."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed, until=until)
    texts = (each if isinstance(each, str) else f"{each[0]}={','.join(map(str, each[1]))}" for each in (across, down))
    first, second = map(sweeping.parse_axis, texts)
    swept = sweeping.sweep(
        first, second, loaded, start=start, scheduler=scheduler, workers=workers, threads=threads, progress=progress
    )
    levers = [{"lever": axis.lever.name, "key": axis.lever.key, "values": axis.values} for axis in (first, second)]
    notes = [*rerun_notes(scenario), *resolve(loaded).notes]
    for one, other in ((first, second), (second, first)):
        notes += _idle(swept.table, one.lever.name, other.lever.name)
    tables = {"sweep": swept.table, "reserves": swept.reserves}
    return Swept(tables, {"start": swept.start, "levers": levers}, loaded, notes, _sweep=swept)


def sensitivity(
    scenario: ScenarioSource = "baseline",
    changes: Changes = None,
    *,
    agents: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """How the depletion year and the actuarial balance move with each assumption, the fit and the seed."""
    loaded = scenario_to_run(scenario, changes, agents=agents, seed=seed)
    if not loaded.is_national or loaded.run.until <= loaded.run.base_year:
        raise InputError(f"{loaded.name}: the assumptions varied here are those of a national run past its base year.")
    table = varying.sensitivity(loaded, threads, progress)
    error = table.loc[table["kind"] == "seed", "actuarial_balance"].astype(float).std()
    caveat = note("nothing_refitted")
    return Varied({"sensitivity": table}, {"sampling_error": float(error)}, loaded, [*resolve(loaded).notes, caveat])


def _idle(table: pd.DataFrame, lever: str, held: str) -> list[str]:
    moves = table.groupby(held)["actuarial_balance"].nunique().max() > 1
    return [] if moves else [note("idle_lever", lever=lever)]
