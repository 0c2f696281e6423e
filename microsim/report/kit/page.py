"""Write a report as one self-contained HTML file, in which all text, even in charts, can be searched and copied."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2

from microsim.files.writing.atomic import atomic_file
from microsim.report.kit.chinese_font import font_face
from microsim.report.kit.style import Chart, chart_style, inline_svg, save_chart
from microsim.report.kit.table import Table
from microsim.support.i18n import LANGUAGES, Words
from microsim.support.version import VERSION

REPORT_FILE, CHART_FOLDER = "report.html", "charts"
# A chart is never shown so small that its 9-point text is under 11 pixels; a wider one scrolls in its own box.
_LEAST_PIXELS_PER_INCH = 72 * 11 / 9
_WIDEST_COLUMN_INCHES = 4.2


@dataclass(frozen=True)
class Bullets:
    points: Sequence[str]


Block = str | Table | Bullets | Chart  # A string is a paragraph.


class Section:
    """An empty section is left out. Charts of `COLUMN_WIDTH_INCHES` fit a phone, and pair up on a wide screen."""

    def __init__(self, heading: str, blocks: Iterable[Block | None]) -> None:
        """Blocks that are None, empty paragraphs and tables without rows are dropped."""
        self.heading = heading
        self.blocks = [block for block in blocks if block and not (isinstance(block, Table) and not block.rows)]


def headed(sections: Mapping[str, Iterable[Block | None]], words: Words) -> list[Section]:
    """Return a section for each name, under the catalogue's `<name>_heading`."""
    return [Section(words(f"{name}_heading"), blocks) for name, blocks in sections.items()]


@dataclass(frozen=True)
class Page:
    title: str
    headline: str
    sections: Sequence[Section]
    words: Words
    subtitle: str = ""

    @property
    def charts(self) -> list[Chart]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, Chart)]

    def write(self, folder: Path, formats: Sequence[str] = ()) -> None:
        """Write `report.html`, and save each chart with its data in `charts/`."""
        sections = [section for section in self.sections if section.blocks]
        with chart_style():
            for chart in self.charts:
                save_chart(chart, folder / CHART_FOLDER, formats)
        figures = {chart: _figure(chart, number, folder) for number, chart in enumerate(self.charts, start=1)}
        html = _template().render(page=self, sections=sections, figures=figures, words=self.words, version=VERSION)
        html = html.replace("<style>", f"<style>{font_face(html)}", 1) + "\n"
        with atomic_file(folder / REPORT_FILE) as draft:
            draft.write_bytes(html.encode(errors="replace"))

    @property
    def language_tag(self) -> str:
        return LANGUAGES[self.words.lang]


def _figure(chart: Chart, number: int, folder: Path) -> dict[str, object]:
    inches = chart.figure.get_figwidth()
    return {
        "number": number,
        "svg": inline_svg((folder / CHART_FOLDER / f"{chart.name}.svg").read_bytes().decode()),
        "wide": inches > _WIDEST_COLUMN_INCHES,
        "least_pixels": round(inches * _LEAST_PIXELS_PER_INCH),
    }


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    return environment.get_template("page.html")
