"""Draw the provinces as grids of coloured tiles, and as small charts of their reserves."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from microsim.files.shipped.provinces import PROVINCES
from microsim.report.kit.column_chart import tick_text, zero_line
from microsim.report.kit.style import BLUE, COLUMN_WIDTH_INCHES, DIVERGING_MAP, VERMILION, Chart, new_figure
from microsim.report.provinces.text import ProvincesText

_TILES_ACROSS, _TILE_HEIGHT_INCHES, _TILE_GAP = 4, 0.56, 0.03
_PANELS_ACROSS, _PANELS_DOWN = 2, 4
_LEAST_TOP_YEARS = 2  # the reserve's axis reaches at least this many years of spending
_DEBT_SHOWN = 0.5  # the axis goes this share of its top below zero
_SHADED_YEARS = 50


def depletion_tiles(text: ProvincesText) -> Chart:
    shade = Normalize(text.base_year, text.base_year + _SHADED_YEARS, clip=True)

    def colour(year: Any) -> Any:
        return colormaps["YlOrRd_r"](1.0 if pd.isna(year) else 0.1 + 0.9 * shade(year))

    return _tiles(text, "depletion_year_alone", text.year, colour, text.words("tiles_alone"), "")


def transfer_tiles(text: ProvincesText) -> Chart:
    most = text.ranked["yearly_transfer"].abs().max() or 1

    def colour(yuan: float) -> Any:
        return colormaps[DIVERGING_MAP](0.5 - 0.45 * yuan / most)

    title = text.words("tiles_receipt", **text.near)
    return _tiles(text, "yearly_transfer", text.receipt, colour, title, text.real_unit)


def _tiles(text: ProvincesText, column: str, shown: Callable, colour: Callable, title: str, unit: str) -> Chart:
    values = text.ranked.set_index("province")[column].loc[list(PROVINCES)]
    rows = math.ceil(len(PROVINCES) / _TILES_ACROSS)
    figure = _plain_figure(rows * _TILE_HEIGHT_INCHES)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _TILES_ACROSS), ylim=(rows, 0))
    axes.set_axis_off()
    for place, (province, value) in enumerate(values.items()):
        (down, across), fill = divmod(place, _TILES_ACROSS), colour(value)
        corner = (across + _TILE_GAP / 2, down + _TILE_GAP)
        axes.add_patch(Rectangle(corner, 1 - _TILE_GAP, 1 - 2 * _TILE_GAP, color=fill, lw=0))
        red, green, blue = to_rgb(fill)
        ink = "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.5 else "white"
        label = text.name(str(province)).replace("Inner Mongolia", "In. Mongolia")
        axes.text(across + 0.5, down + 0.33, label, ha="center", va="center", color=ink)
        axes.text(across + 0.5, down + 0.7, shown(value), ha="center", va="center", color=ink, weight="bold", size=10)
    note = text.words.sentences(text.words("tiles_unit", unit=unit) if unit else "", text.words("tiles_note"))
    return Chart(f"tiles-{column}", title, figure, values.reset_index(), note)


def reserve_panels(text: ProvincesText) -> list[Chart]:
    names, count = list(text.ranked["province"]), _PANELS_ACROSS * _PANELS_DOWN
    return [_panels(text, names[first : first + count], first) for first in range(0, len(names), count)]


def _panels(text: ProvincesText, provinces: Sequence[str], first: int) -> Chart:
    rows = text.yearly[text.yearly["province"].isin(provinces) & (text.yearly["year"] >= text.base_year)]
    lines = {"reserve_alone": ("alone", VERMILION, "-")}
    if text.is_pooled:
        lines["reserve"] = ("pooled", BLUE, "--")
    data = rows[["province", "year"]].join(rows[list(lines)].div(rows["expenditure"], axis="index"))
    figure = _plain_figure(5.0)
    margins = {"left": 0.09, "right": 0.94, "top": 0.95, "bottom": 0.11, "hspace": 0.42, "wspace": 0.24}
    panels = figure.subplots(_PANELS_DOWN, _PANELS_ACROSS, sharex=True, sharey=True, gridspec_kw=margins).ravel()
    for axes, province in zip(panels, provinces, strict=False):
        path = data[data["province"] == province]
        zero_line(axes)
        for name, (label, colour, dashes) in lines.items():
            axes.plot(path["year"], path[name], color=colour, linestyle=dashes, label=text.words(label))
        axes.set_title(text.name(province), y=1, pad=3, size=9)
    for axes in panels[len(provinces) :]:
        axes.remove()
    panels[len(provinces) - _PANELS_ACROSS].tick_params(labelbottom=True)
    top = 1.05 * max(data[list(lines)].max(axis=None), _LEAST_TOP_YEARS)
    panels[0].set(xlim=(text.base_year, text.until), ylim=(-_DEBT_SHOWN * top, top))
    panels[0].yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=True))
    panels[0].xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2.5, 5, 10], integer=True, prune="upper"))
    panels[0].yaxis.set_major_formatter(lambda value, _: tick_text(value))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=2, borderaxespad=0)
    title = text.words("paths_title", first=first + 1, last=first + len(provinces))
    return Chart(f"reserves-{first + 1}", title, figure, data)


def _plain_figure(height_inches: float) -> Figure:
    figure = new_figure(height_inches, COLUMN_WIDTH_INCHES)
    figure.set_layout_engine("none")
    return figure
