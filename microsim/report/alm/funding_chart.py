"""Chart account liabilities and funding ratios over time, with a line for each scenario."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from microsim.report.kit.column_chart import zero_line
from microsim.report.kit.style import LINE_STYLES, MARKERS, Chart, chart_style, new_figure, percent_ticks
from microsim.report.kit.units import money_unit


@chart_style()
def funding_chart(funding: pd.DataFrame) -> Chart:
    """Plot the funding ratios, from `RunValuation.funding` with a `scenario` column added."""
    spans = {"": funding}
    funded = funding[funding["funding_ratio"] > 0]
    if len(funded) and funding["funding_ratio_without_subsidy"].min() < -1:  # debt would dwarf the years before it
        last_funded = funded["year"].max()
        spans = {f", to {last_funded}": funding[funding["year"] <= last_funded], ", all years": funding}
    figure = new_figure(0.8 + 2.3 * len(spans))
    panels = figure.subplots(len(spans), 2, sharey="row", squeeze=False, gridspec_kw={"wspace": 0.06})
    titles = {"funding_ratio": "With subsidy", "funding_ratio_without_subsidy": "Without subsidy"}
    for row, (span, table) in zip(panels, spans.items(), strict=True):
        for axes, (column, title) in zip(row, titles.items(), strict=True):
            zero_line(axes)
            _draw_scenarios(axes, table, column, title + span)
            axes.yaxis.set_major_formatter(percent_ticks())
    figure.supylabel("Reserve over account liabilities", fontsize="medium")
    _add_legend(figure, panels[-1, 0], funding)
    return Chart("funding", "The funding ratio of the individual accounts", figure, funding)


@chart_style()
def liabilities_chart(groups: pd.DataFrame, funding: pd.DataFrame) -> Chart:
    """Draw a panel for each group's liability, in the prices of the first year valued."""
    levels = funding["price_level"] / funding.groupby("scenario")["price_level"].transform("first")
    data = groups.merge(funding[["scenario", "year"]].assign(level=levels))
    data["real_liability"] = data["liability"] / data.pop("level")
    scale, unit = money_unit(data["real_liability"].max())
    figure = new_figure(4.6)
    shape = data["status"].nunique(), data["group"].nunique()
    panels = figure.subplots(*shape, sharex=True, sharey=True, gridspec_kw={"wspace": 0.08})
    cells = data.assign(shown=data["real_liability"] / scale).groupby(["status", "group"], sort=False)
    for axes, ((status, group), rows) in zip(panels.flat, cells, strict=True):
        _draw_scenarios(axes, rows, "shown", f"{status} {group}".capitalize())
    panels[0, 0].set_ylim(bottom=0)
    first_years = funding.groupby("scenario")["year"].min().unique()
    prices = f"{first_years[0]} prices" if len(first_years) == 1 else "prices of each line's first year"
    figure.supylabel(f"{unit.capitalize()}, {prices}", fontsize="medium")
    _add_legend(figure, panels[0, 0], funding)
    return Chart("liabilities", "The liabilities of the individual accounts", figure, data)


def _draw_scenarios(axes: Axes, table: pd.DataFrame, column: str, title: str) -> None:
    for (_, rows), line, marker in zip(table.groupby("scenario", sort=False), cycle(LINE_STYLES), cycle(MARKERS)):
        axes.plot(rows["year"], rows[column], linestyle=line, marker=marker, markersize=2.5)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
    axes.set_title(title)


def _add_legend(figure: Figure, axes: Axes, funding: pd.DataFrame) -> None:
    names = list(funding["scenario"].unique())
    figure.legend(axes.lines[-len(names) :], names, loc="outside lower center", ncols=min(len(names), 3))
