"""Chart the efficient frontiers and allocations in the table of `frontier.frontier_table`."""

import math
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from microsim.analysis.alm.frontier import GIVEN, WEIGHT_PREFIX
from microsim.report.kit import style
from microsim.report.kit.style import BLACK, COLOURS, Chart, chart_style, new_figure, percent_ticks

_PANELS = {
    "assets_only": ("Assets only", "volatility"),
    "asset_liability": ("Assets less liabilities", "asset_liability_volatility"),
}
_HATCHES = ("", "///", "...", "xxx")


@chart_style()
def frontier_chart(table: pd.DataFrame) -> Chart:
    """Plot return against risk, with a panel per model, a line per set of limits and a star per given portfolio."""
    models = [model for model in _PANELS if (table["model"] == model).any()]
    overlap = table["asset_liability_volatility"].min() < table["volatility"].max()  # if not, one scale squashes both
    figure = new_figure(3.9)
    panels = figure.subplots(1, len(models), sharex=bool(overlap), sharey=True, squeeze=False)[0]
    for axes, model in zip(panels, models, strict=True):
        lines = _draw_frontiers(axes, table, model)
    panels[0].set_ylabel("Expected nominal return on assets, a year")
    figure.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=3)
    return Chart("frontiers", "Efficient frontiers", figure, table)


def _draw_frontiers(axes: Axes, table: pd.DataFrame, model: str) -> dict[str, Line2D]:
    heading, risk = _PANELS[model]
    lines = {}
    frontiers = table[table["model"] == model].groupby("limits", sort=False)
    looks = zip(cycle(COLOURS), cycle(style.LINE_STYLES), cycle(style.MARKERS))
    for (name, rows), (colour, dashes, marker) in zip(frontiers, looks, strict=False):
        # Draw short frontiers on top, so that long ones don't hide them.
        layer = 3 - (rows["expected_return"].max() - rows["expected_return"].min())
        look = {"color": colour, "linestyle": dashes, "marker": marker, "zorder": layer}
        (lines[f"Limits: {name}"],) = axes.plot(rows[risk], rows["expected_return"], **look)
    for _, row in table[table["model"] == GIVEN].iterrows():
        (lines[row["limits"]],) = axes.plot(row[risk], row["expected_return"], "*", color=BLACK, markersize=9, zorder=4)
    axes.set(title=heading, xlabel="Standard deviation, share of assets")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(percent_ticks())
    return lines


@chart_style()
def allocation_chart(table: pd.DataFrame) -> Chart:
    """Plot the weights along each set of limits' frontier, using the asset-liability model if the table has it."""
    model = "asset_liability" if (table["model"] == "asset_liability").any() else "assets_only"
    rows = table[table["model"] == model]
    held = [column for column in rows if column.startswith(WEIGHT_PREFIX) and rows[column].max() > 0]
    frontiers = rows.groupby("limits", sort=False)
    across = min(len(frontiers), 2)
    down = math.ceil(len(frontiers) / across)
    figure = new_figure(0.6 + 2.1 * down + 0.2 * math.ceil(len(held) / 3))
    for position, (name, frontier) in enumerate(frontiers, start=1):
        axes = figure.add_subplot(down, across, position, title=f"Limits: {name}", ylim=(0, 1))
        below = frontier[held].cumsum(axis="columns") - frontier[held]
        bars = [
            axes.bar(frontier["point"], frontier[column], bottom=below[column], **_fill(index))[0]
            for index, column in enumerate(held)
        ]
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter(percent_ticks())
        axes.set(xlabel="Portfolio, from least to most risk", ylabel="Share of assets")
        axes.set_xlim(0.4, frontier["point"].max() + 0.6)
    figure.legend(bars, [column.removeprefix(WEIGHT_PREFIX) for column in held], loc="outside lower center", ncols=3)
    title = f"Efficient allocations: {_PANELS[model][0].lower()}"
    return Chart("allocations", title, figure, rows[["limits", "model", "point", *held]])


def _fill(index: int) -> dict:
    laps, colour = divmod(index, len(COLOURS))
    return {"color": COLOURS[colour], "hatch": _HATCHES[laps % len(_HATCHES)], "edgecolor": "white", "linewidth": 0.3}
