"""Define the style of all charts, and save each chart with its numbers as CSV.

Draw inside `with chart_style():` or in a function decorated with `@chart_style()`, starting from `new_figure()`. Math
text is turned off, so a logarithmic axis needs a plain formatter.
"""

import io
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.rcsetup import cycler
from matplotlib.style import context
from matplotlib.ticker import PercentFormatter

from microsim.files.writing.atomic import atomic_file
from microsim.files.writing.tables import write_table
from microsim.report.kit.chinese_font import FONT_FAMILY, FONT_FILE
from microsim.support.chart_formats import checked_formats

# Okabe and Ito's colours, which stay distinct under colour blindness. Yellow is left out: it vanishes on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK = COLOURS
GREY = "#666666"
# Series also differ in line style and marker, so that they can be told apart in black and white.
LINE_STYLES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
SEQUENTIAL_MAP, DIVERGING_MAP = "cividis", "RdBu"

PAGE_WIDTH_INCHES = 6.5
COLUMN_WIDTH_INCHES = 3.7  # a column of a journal, and legible on a phone
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # in a label, these would make the SVG invalid
_IN_STYLE = ContextVar("in_style", default=False)
_VARYING_METADATA = {"svg": ("Date", "Creator"), "pdf": ("CreationDate", "Creator"), "png": ("Software",)}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    # Text is laid out in fonts that every installation has. The rest are for viewers that lack them.
    "font.family": ["DejaVu Sans", FONT_FAMILY, "sans-serif"],
    "font.sans-serif": ["DejaVu Sans", "Arial", "Noto Sans CJK SC", "PingFang SC", "Microsoft YaHei"],
    "text.parse_math": False,
    "figure.constrained_layout.use": True,
    "figure.titlesize": 11,
    "figure.titleweight": "bold",
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.formatter.useoffset": False,
    "grid.color": "#E3E3E3",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": BLACK,
    "ytick.labelcolor": BLACK,
    "lines.linewidth": 1.6,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "image.cmap": SEQUENTIAL_MAP,
    "savefig.dpi": 300,
    # Text stays text: it can be searched and edited, and the viewer supplies glyphs that no font here has.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}


@dataclass(frozen=True, eq=False, repr=False)
class Chart:
    """A figure with the numbers that it shows. `name` is the stem of its files; a report prints `note` below."""

    name: str
    title: str
    figure: Figure
    data: pd.DataFrame
    note: str = ""

    def __repr__(self) -> str:
        return f"<Chart {self.name!r}: {self.title}>"

    def save(self, file: str | os.PathLike[str]) -> None:
        """Save the chart as SVG, PDF or PNG, according to the file's extension."""
        (kind,) = checked_formats(Path(file).suffix)
        drawing = _render(self, kind)
        with atomic_file(file) as draft:
            draft.write_bytes(drawing)

    def _repr_svg_(self) -> str:
        return inline_svg(svg_text(self))


@contextmanager
def chart_style() -> Iterator[None]:
    """Apply the project's style, and restore the user's own matplotlib settings afterwards."""
    if _IN_STYLE.get():  # resetting every setting is slow
        yield
        return
    _add_chinese_font()
    entered = _IN_STYLE.set(True)
    try:
        with context(_STYLE, after_reset=True):
            yield
    finally:
        _IN_STYLE.reset(entered)


def new_figure(height_inches: float = 3.6, width_inches: float = PAGE_WIDTH_INCHES) -> Figure:
    with chart_style():
        return Figure(figsize=(width_inches, height_inches))


def percent_ticks() -> PercentFormatter:
    """Return a formatter that shows fractions as percentages."""
    return PercentFormatter(xmax=1)


def svg_text(chart: Chart) -> str:
    return _render(chart, "svg").decode()


def save_chart(chart: Chart, folder: Path, formats: Iterable[str] = ()) -> None:
    """Write `<name>.svg`, `<name>.csv` and any other `formats`."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{chart.name}.svg").write_bytes(_render(chart, "svg"))
    write_table(chart.data, folder / f"{chart.name}.csv")
    for kind in set(formats) - {"svg"}:
        chart.save(folder / f"{chart.name}.{kind}")


def inline_svg(svg: str) -> str:
    """Prepare an SVG for a page by removing its prologue, its metadata, and group ids that other charts repeat."""
    drawing = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    return re.sub(r'<g id="[^"]*"', "<g", drawing)


def _render(chart: Chart, kind: str) -> bytes:
    """Render a chart, always to the same bytes. Clip paths get ids from its name, so charts can share a page."""
    file, metadata = io.BytesIO(), {"Title": chart.title, **dict.fromkeys(_VARYING_METADATA[kind])}
    with chart_style(), mpl.rc_context({"svg.hashsalt": chart.name}), warnings.catch_warnings():
        if kind == "svg":  # the viewer supplies the glyph
            warnings.filterwarnings("ignore", message="Glyph .* missing from")
        chart.figure.savefig(file, format=kind, metadata=metadata)
    # Freeze the layout, or each later save would shift it a little.
    chart.figure.set_layout_engine("none")
    return _NOT_IN_XML.sub("\ufffd", file.getvalue().decode()).encode() if kind == "svg" else file.getvalue()


@cache
def _add_chinese_font() -> None:
    """Register the font as both regular and bold, since it has only one weight."""
    fontManager.addfont(FONT_FILE)
    fontManager.ttflist.append(replace(fontManager.ttflist[-1], weight=700))
