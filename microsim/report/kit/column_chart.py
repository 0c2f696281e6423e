"""Lay out one-panel charts at the width of a journal column, with the unit above and the legend below.

The margins are computed here, because matplotlib's layout engine would double the time that a report takes.
"""

import math

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from microsim.report.kit.style import BLACK, COLUMN_WIDTH_INCHES, Chart
from microsim.report.kit.units import short_number

# These sizes are in inches.
_PLOT_HEIGHT, _TOP, _RIGHT, _TICK_ROW, _LABEL_ROW, _LEGEND_ROW, _DIGIT = 2.0, 0.3, 0.18, 0.26, 0.19, 0.2, 0.08


def column_axes() -> Axes:
    """Return empty axes. Call this, draw, and call `finished`, all inside `chart_style()`."""
    with rc_context({"figure.constrained_layout.use": False}):
        axes = Figure().add_axes((0.15, 0.2, 0.8, 0.7))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], integer=True, min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value)))
    return axes


def tick_text(value: float) -> str:
    return short_number(value, 6)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=BLACK, linewidth=0.7)


def finished(
    axes: Axes, name: str, title: str, unit: str, data: pd.DataFrame, note: str = "", legend_columns: int = 2
) -> Chart:
    """Set the margins and legend, and return the chart. `unit` heads the vertical axis and is a column of the CSV."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    handles, labels = axes.get_legend_handles_labels()
    legend_rows = math.ceil(len(labels) / legend_columns)
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    left = 0.14 + _DIGIT * max(2, *map(len, ticks))
    bottom = _TICK_ROW + (_LABEL_ROW if axes.get_xlabel() else 0) + _LEGEND_ROW * legend_rows + 0.06
    width, height = COLUMN_WIDTH_INCHES, bottom + _PLOT_HEIGHT + _TOP
    figure.set_size_inches(width, height)
    axes.set_position((left / width, bottom / height, 1 - (left + _RIGHT) / width, _PLOT_HEIGHT / height))
    # Fixing these positions stops matplotlib from measuring every tick.
    axes.set_title("", y=1)
    axes.xaxis.set_label_coords(0.5, -_TICK_ROW / _PLOT_HEIGHT)
    axes.yaxis.set_label_coords(0, 0.5)
    figure.text(0.01, 1 - 0.17 / height, unit)
    if labels:
        spacing = {"borderaxespad": 0, "borderpad": 0.2, "columnspacing": 1.1, "handletextpad": 0.5}
        figure.legend(handles, labels, loc="lower center", ncols=legend_columns, labelspacing=0.4, **spacing)
    return Chart(name, title, figure, data.assign(unit=unit), note)


def cut_off_debt(axes: Axes, lowest: float, highest: float) -> None:
    """Show debt only down to half the reserve's peak, since compounding debt would flatten the rest of the chart."""
    if highest > 0:
        axes.set_ylim(max(min(1.05 * lowest, 0), -highest / 2), 1.08 * highest)
