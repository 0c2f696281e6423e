"""Draw the fund papers' figures: equations as lines, agents as circles and printed values as crosses."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from microsim.report.kit.style import BLACK, COLOURS, GREY, LINE_STYLES, MARKERS, Chart, chart_style, new_figure

# Each figure has a title, a label for its vertical axis, and the size of that axis's unit.
_FIGURES = {
    "zhao2017_members": ("Zhao et al. (2017): insured members", "Million persons", 1e6),
    "zhao2017_groups": ("Zhao et al. (2017): the members of 1997", "Million persons", 1e6),
    "zhao2017_debt": ("Zhao et al. (2017): transition debt", "Trillion yuan a year, nominal", 1e12),
    "zhao2017_reserve": ("Zhao et al. (2017): the reserve, by return", "Million yearly wages", 1),
    "xu2017_cost": ("Xu et al.: the cost of pensions", "Spending, % of payroll", 0.01),
    "xu2017_reforms": ("Xu et al.: actuarial balance under Table 3's reforms", "Computed, % of payroll", 0.01),
    "chen2020_accounts": ("Chen (2020): the accounts without a delay", "Trillion yuan a year, nominal", 1e12),
    "chen2020_delay": ("Chen (2020): change in the yearly balance", "% of income without a delay", 0.01),
}
_AGAINST_PRINTED = "xu2017_reforms"
_YEARS_BETWEEN_CIRCLES = 4
_POINTS = {
    "agents": {"marker": "o", "markerfacecolor": "white", "markeredgewidth": 0.9, "linestyle": ""},
    "printed": {"marker": "x", "markersize": 5, "linestyle": ""},
}


@chart_style()
def paper_chart(name: str, table: pd.DataFrame) -> Chart:
    """Draw one figure. `name` joins the paper and a key of its `Replication.figures`, as in zhao2017_debt."""
    title, axis_label, unit = _FIGURES[name]
    panels = table.groupby("panel", sort=False)
    columns = min(len(panels), 2)
    rows = len(panels) // columns
    figure = new_figure(1.6 + 2.2 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=rows == 1, squeeze=False)
    legend: dict[str, Line2D] = {}
    for axes, (panel, points) in zip(grid.flat, panels, strict=True):
        draw = _draw_against_printed if name == _AGAINST_PRINTED else _draw_by_year
        legend |= draw(axes, points, unit)
        axes.set_title(str(panel))
    for axes in grid[:, 0]:
        axes.set_ylabel(axis_label)
    for source, marks in _POINTS.items():
        if (table["source"] == source).any():
            legend[source.capitalize()] = Line2D([], [], color=BLACK, **marks)  # type: ignore[arg-type]
    figure.suptitle(title)
    legend_columns = 3 if len(legend) in (5, 6) else 4
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=legend_columns)
    return Chart(name, title, figure, table.rename(columns={"x": "printed" if name == _AGAINST_PRINTED else "year"}))


def _draw_by_year(axes: Axes, table: pd.DataFrame, unit: float) -> dict[str, Line2D]:
    lines = {}
    axes.axhline(0, color=GREY, linewidth=0.7)
    by_series = table.groupby("series", sort=False)
    for (series, points), colour, dashes in zip(by_series, cycle(COLOURS), cycle(LINE_STYLES)):
        for source, rows in points.groupby("source"):
            shown = rows[rows["x"] % _YEARS_BETWEEN_CIRCLES == 0] if source == "agents" else rows
            marks = _POINTS.get(str(source), {"linestyle": dashes, "zorder": 1.9})
            (line,) = axes.plot(shown["x"], shown["value"] / unit, color=colour, **marks)  # type: ignore[arg-type]
            if source == "computed":
                lines[str(series)] = line
    return lines


def _draw_against_printed(axes: Axes, table: pd.DataFrame, unit: float) -> dict[str, Line2D]:
    lines = {}
    for (series, points), colour, marker in zip(table.groupby("series", sort=False), COLOURS, MARKERS, strict=False):
        (lines[str(series)],) = axes.plot(points["x"] / unit, points["value"] / unit, marker, color=colour)
    lines["Computed equals printed"] = axes.axline((0, 0), slope=1, color=GREY, linewidth=0.7)
    axes.set_xlabel("Printed, % of payroll")
    return lines
