"""The result of every public function other than `run`, `compare` and `stochastic`."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.runs.presentable import Files, Presentable, csv_files
from microsim.runs.provenance import provenance
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes

if TYPE_CHECKING:
    from microsim.report.kit.style import Chart

Charts = list["Chart"]


@dataclass(frozen=True, repr=False, eq=False)
class Answer(Presentable):
    """`tables` holds frames by the names of their CSV files, the main one first. `summary` holds single figures.

    `scenario` is the scenario that was asked about or, after `solve` and `calibrate`, the one that was found.
    """

    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any] = field(default_factory=dict)
    scenario: Scenario | None = None
    notes: Iterable[str] = ()

    def __repr__(self) -> str:
        figures = {name: value for name, value in self.summary.items() if not isinstance(value, dict | list)}
        return f"<Answer with the tables {', '.join(self.tables)}{f': {figures}' if figures else ''}>"

    def describe(self, lang: str = "en") -> list[str]:
        return [*map(Words(lang).retold, self.notes)]

    def show(self, lang: str = "en") -> None:
        say(self._main_table().to_string(index=False))
        say_notes(self.notes, lang)

    def _main_table(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))

    def _files(self) -> Files:
        return csv_files(self.tables)

    def _rerun_files(self, run_info: dict[str, Any]) -> Files:
        """Return the files that say how the answer was made. `run_info` is added to the usual keys of run.json."""
        assert self.scenario
        return {"scenario.toml": self.scenario, "run.json": provenance(self.scenario) | run_info}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PagelessAnswer(Answer):
    """An answer without a report page. Give it partials of module-level functions: lambdas cannot be pickled."""

    _print: Callable[[str], None]  # Takes the language.
    _draw: Callable[[], "Chart | Charts"] = list
    _chart_folder: str = "charts"
    _chart_tables: Collection[str] = ()  # These are saved only as the data of their charts.
    _other_files: Files = field(default_factory=dict)
    _run_info: dict[str, Any] | None = None  # With None, scenario.toml and run.json are not written.

    def show(self, lang: str = "en") -> None:
        self._print(lang)

    def _loose_charts(self) -> Charts:
        return drawn if isinstance(drawn := self._draw(), list) else [drawn]

    def _files(self) -> Files:
        files = csv_files({name: table for name, table in self.tables.items() if name not in self._chart_tables})
        if self._run_info is not None:
            files |= self._rerun_files(self._run_info)
        return files | self._other_files
