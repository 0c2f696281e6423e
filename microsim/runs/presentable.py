"""The base class of every result, which saves it, plots it, prints it and shows it in a notebook.

Results import `microsim.report` inside their methods, so that matplotlib is loaded only when something is drawn.
"""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.files.writing.folder import check_writable, result_folder
from microsim.files.writing.tables import write_json, write_table
from microsim.scenario.loading import write_scenario
from microsim.scenario.schema import Scenario
from microsim.support.chart_formats import checked_formats
from microsim.support.errors import InputError, suggestion
from microsim.support.i18n import checked_language

if TYPE_CHECKING:
    from microsim.report.kit.page import Page
    from microsim.report.kit.style import Chart

Folder = str | os.PathLike[str]
Files = dict[str, Any]  # Each file's content by its name: a frame, a dict for JSON, a scenario, or text.
_ROWS_IN_A_NOTEBOOK = 30


class Presentable(ABC):
    """A subclass draws its charts either on a report page, in `_page`, or without one, in `_loose_charts`.

    The public subclasses repeat `save`, because the check of released names looks only at each class's own namespace.
    """

    _chart_folder = "charts"

    @abstractmethod
    def describe(self, lang: str = "en") -> list[str]:
        """Return the result in a few sentences, if it can be put that way, followed by its caveats."""

    @abstractmethod
    def show(self, lang: str = "en") -> None:
        """Print the summary that the result's command prints."""

    def charts(self, lang: str = "en") -> dict[str, "Chart"]:
        """Return every chart, by name."""
        page = self._page(checked_language(lang))
        return {chart.name: chart for chart in (page.charts if page else self._loose_charts())}

    def plot(self, name: str | None = None, lang: str = "en") -> "Chart":
        """Return one of `charts()`, by default the main one."""
        charts = self.charts(lang)
        if not charts:
            raise InputError("plot: this result has no chart.")
        if name is not None and name not in charts:
            raise InputError(f"plot: there is no chart '{name}'. {suggestion(name, charts)}")
        return charts[name or self._main_chart(list(charts))]

    def save(self, folder: Folder, lang: str = "en", report: bool = True, chart_formats: Iterable[str] = ()) -> None:
        """Write the result folder. An earlier result there is replaced as a whole, or not at all.

        `lang` is the language of `report.html`, "en" or "zh". `report=False` leaves out the report and the charts.
        Charts are saved as SVG, and also as "pdf" or "png" if `chart_formats` says so.
        """
        formats, lang = checked_formats(chart_formats), checked_language(lang)
        with result_folder(folder) as draft:
            for name, content in self._files().items():
                _write(content, draft / name)
            if report and (page := self._page(lang)):
                page.write(draft, formats)
            elif report and (charts := self._loose_charts()):
                from microsim.report.kit.style import save_chart

                for chart in charts:
                    save_chart(chart, draft / self._chart_folder, formats)

    def _repr_html_(self) -> str:
        charts, parts = self.charts(), [f"<p>{escape(line)}</p>" for line in self.describe()]
        parts.append(self._main_table().to_html(index=False, max_rows=_ROWS_IN_A_NOTEBOOK, na_rep=""))
        if charts:
            chart = charts[self._main_chart(list(charts))]
            parts.append(f"<p><b>{escape(chart.title)}</b></p>{chart._repr_svg_()}<p>{escape(chart.note)}</p>")
        return f"<div>{''.join(parts)}</div>"

    @abstractmethod
    def _files(self) -> Files: ...

    @abstractmethod
    def _main_table(self) -> pd.DataFrame: ...

    def _page(self, lang: str) -> "Page | None":
        return None

    def _loose_charts(self) -> list["Chart"]:
        return []

    def _main_chart(self, names: list[str]) -> str:
        return names[0]


def check_folder(folder: Folder, files: Iterable[str] = ()) -> None:
    """Raise now, before a long run, the `InputError` that `save` would raise on writing `files` to this folder."""
    check_writable(folder, [files] if isinstance(files, str) else files)


def csv_files(tables: Mapping[str, pd.DataFrame | None]) -> Files:
    return {f"{name}.csv": table for name, table in tables.items() if table is not None}


def _write(content: Any, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    if isinstance(content, pd.DataFrame):
        write_table(content, path)
    elif isinstance(content, Scenario):
        write_scenario(content, path)
    elif isinstance(content, str):
        path.write_bytes(content.encode())
    else:
        write_json(content, path)
