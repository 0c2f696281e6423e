"""What every result can do: save, plot, and show itself in a notebook."""

import os
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from microsim.files.writing.folder import result_folder
from microsim.report.kit.chart_formats import checked_formats
from microsim.support.errors import InputError, suggestion
from microsim.support.i18n import Words, checked_language

if TYPE_CHECKING:
    from microsim.report.kit.page import Page
    from microsim.report.kit.style import Chart

Folder = str | os.PathLike[str]
_ROWS_IN_A_NOTEBOOK = 30


class Shown:
    """A result has a report page, or else loose charts. Matplotlib is imported only once one is drawn."""

    _chart_folder = "charts"

    def describe(self, lang: str = "en") -> list[str]:
        """The answer in a few sentences, if it has such a form, and then its caveats."""
        return [*map(Words(lang).retold, self._notes())]

    def charts(self, lang: str = "en") -> dict[str, "Chart"]:
        """Every chart, by name."""
        page = self._page(checked_language(lang))
        return {chart.name: chart for chart in (page.charts if page else self._loose_charts())}

    def plot(self, name: str | None = None, lang: str = "en") -> "Chart":
        """One of `charts()`, by default the main one."""
        charts = self.charts(lang)
        if not charts:
            raise InputError("plot: this result has no chart.")
        if name is not None and name not in charts:
            raise InputError(f"plot: there is no chart '{name}'. {suggestion(name, charts)}")
        return charts[name or self._main_chart(list(charts))]

    def save(self, folder: Folder, lang: str = "en", report: bool = True, chart_formats: Iterable[str] = ()) -> None:
        """Write the result folder. An earlier result there is replaced as a whole, or not at all.

        `lang` is that of `report.html`, "en" or "zh". `report=False` leaves out the report and the charts. Charts are
        SVG, and also "pdf" or "png" if `chart_formats` says so.
        """
        formats, lang = checked_formats(chart_formats), checked_language(lang)
        with result_folder(folder) as draft:
            self._write(draft)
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

    def _write(self, draft: Path) -> None:
        raise NotImplementedError

    def _main_table(self) -> pd.DataFrame:
        raise NotImplementedError

    def _notes(self) -> list[str]:
        raise NotImplementedError

    def _page(self, lang: str) -> "Page | None":
        return None

    def _loose_charts(self) -> list["Chart"]:
        return []

    def _main_chart(self, names: list[str]) -> str:
        return names[0]
