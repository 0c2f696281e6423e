"""Chart simulated series against official ones, and coverage by age."""

from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from microsim.report.kit.style import BLACK, BLUE, GREY, LINE_STYLES, Chart, chart_style, new_figure, percent_ticks
from microsim.support.i18n import Words

_PANELS = {
    "workers": ("Workers (aligned)", "Million", 1e6),
    "retirees": ("Retirees (aligned)", "Million", 1e6),
    "contributions": ("Contributions", "Trillion yuan, nominal", 1e12),
    "expenditure": ("Expenditure", "Trillion yuan, nominal", 1e12),
    "average_pension": ("Expenditure per retiree", "Thousand yuan, nominal", 1e3),
    "implied_subsidy": ("Subsidy implied by revenue", "Trillion yuan, nominal", 1e12),
}


@chart_style()
def backtest_chart(table: pd.DataFrame, fit_until: int | None = None) -> Chart:
    figure = new_figure(height_inches=6.2)
    panels = figure.subplots(3, 2, sharex=True).ravel()
    legend: dict[str, Artist] = {}
    for axes, (series, (title, unit, scale)) in zip(panels, _PANELS.items(), strict=True):
        rows = table[table["series"] == series]
        shown = rows.assign(official=rows["official"] / scale, simulated=rows["simulated"] / scale)
        draw_against_official(axes, shown, Words("en", "backtest"))
        if fit_until:
            axes.axvspan(fit_until + 0.5, rows["year"].max() + 0.5, color=GREY, alpha=0.15, lw=0, label="Not fitted")
        axes.set(title=title, ylabel=unit)
        legend |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=4)
    return Chart("backtest", "The model against the official record", figure, table[table["series"].isin(_PANELS)])


def draw_against_official(axes: Axes, rows: pd.DataFrame, words: Words) -> None:
    """Draw one series of a backtest table. An official figure not checked at its source is a hollow point."""
    axes.plot(rows["year"], rows["simulated"], color=BLUE, label=words("simulated"))
    official = rows.dropna(subset="official")
    checked = official["status"] == "checked"
    for chosen, label, fill in ((checked, "official", "full"), (~checked, "official_unchecked", "none")):
        points = official[chosen]
        if len(points):
            look: dict[str, Any] = {"color": BLACK, "markersize": 3, "markeredgewidth": 0.7, "fillstyle": fill}
            axes.plot(points["year"], points["official"], "o", label=words(label), **look)
    axes.set_ylim(bottom=0)


@chart_style()
def coverage_chart(table: pd.DataFrame) -> Chart:
    figure = new_figure(height_inches=3)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (sex, title) in zip(panels, (("male", "Men"), ("female", "Women")), strict=True):
        for at, (year, rows) in enumerate(table[table["sex"] == sex].groupby("year")):
            axes.plot(rows["age_from"] + 2.5, rows["coverage"], LINE_STYLES[at], label=str(year))
        axes.set(title=title, xlabel="Age", ylim=(0, 1))
    panels[0].set_ylabel("Share of the population")
    panels[0].yaxis.set_major_formatter(percent_ticks())
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return Chart("coverage", "Coverage by age and sex", figure, table)
