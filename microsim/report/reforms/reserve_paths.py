"""Chart a sweep's reserves by year: a chart for each value of the second lever, a line for each of the first."""

from itertools import cycle

import numpy as np
from matplotlib import colormaps

from microsim.analysis.reforms.sweep import Axis, Sweep
from microsim.report.kit.column_chart import column_axes, cut_off_debt, finished, zero_line
from microsim.report.kit.page import Section
from microsim.report.kit.style import LINE_STYLES, Chart, chart_style
from microsim.report.reforms.charts import money_scale
from microsim.report.reforms.levers import lever_title, lever_value
from microsim.report.reforms.text import main_case
from microsim.support.i18n import Words

_MOST_VALUES = 6


def paths_section(sweep: Sweep, words: Words) -> Section:
    if sweep.reserves["year"].nunique() < 2:
        return Section("", [])
    charts = [_chart(sweep, value, number, words) for number, value in enumerate(_shown_values(sweep.down), 1)]
    return Section(words("paths_heading"), charts)


def _shown_values(axis: Axis) -> list[float]:
    places = np.linspace(0, len(axis.values) - 1, min(len(axis.values), _MOST_VALUES))
    return [axis.values[round(place)] for place in places]


@chart_style()
def _chart(sweep: Sweep, value: float, number: int, words: Words) -> Chart:
    """Draw the chart for one value of the second lever, on a scale that all the charts share."""
    across, down = sweep.across.lever, sweep.down.lever
    case, suffix = main_case(sweep.table)
    yuan, label = money_scale(sweep.reserves["reserve"], sweep.reserves, sweep.scenario, words)
    table = sweep.reserves[[across.name, down.name, "year"]].assign(reserve=sweep.reserves[f"reserve{suffix}"] / yuan)
    rows = table[table[down.name] == value]
    axes = column_axes()
    zero_line(axes)
    values = _shown_values(sweep.across)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(values)))
    for each, colour, dashes in zip(values, colours, cycle(LINE_STYLES)):
        line = rows[rows[across.name] == each]
        axes.plot(line["year"], line["reserve"], color=colour, linestyle=dashes, label=lever_value(across, each))
    cut_off_debt(axes, table["reserve"].min(), table["reserve"].max())
    axes.set_xlim(rows["year"].min(), rows["year"].max())
    title = words("paths_title", case=words(case), lever=lever_title(down, words), value=lever_value(down, value))
    note = words("paths_note", lever=lever_title(across, words))
    return finished(axes, f"reserves-{number}", title, label, rows, note, legend_columns=3)
