"""Official against simulated series, and coverage by age."""

from collections.abc import Callable

import pandas as pd
from matplotlib.ticker import PercentFormatter

from microsim.report.style import BLACK, BLUE, COLOURS, GREY, LINE_STYLES, Chart, chart_style, new_figure

_PANELS = {
    "workers": ("Workers (aligned)", "Million", 1e6),
    "retirees": ("Retirees (aligned)", "Million", 1e6),
    "contributions": ("Contributions", "Trillion yuan, nominal", 1e12),
    "expenditure": ("Expenditure", "Trillion yuan, nominal", 1e12),
    "average_pension": ("Expenditure per retiree", "Thousand yuan, nominal", 1e3),
    "implied_subsidy": ("Subsidy implied by revenue", "Trillion yuan, nominal", 1e12),
}


@chart_style()
def backtest_chart(table: pd.DataFrame, fit_until: int | None = None, words: Callable[[str], str] = str) -> Chart:
    figure = new_figure(height_inches=6.2)
    panels = figure.subplots(3, 2, sharex=True).ravel()
    for axes, (series, (title, unit, scale)) in zip(panels, _PANELS.items(), strict=True):
        rows = table[table["series"] == series]
        axes.plot(rows["year"], rows["simulated"] / scale, color=BLUE, label=words("Simulated"))
        for checked, label in ((True, "Official"), (False, "Official, copy unchecked")):
            shown = rows[(rows["status"] == "checked") == checked]
            style = {
                "color": BLACK,
                "markersize": 3,
                "markeredgewidth": 0.7,
                "fillstyle": "full" if checked else "none",
            }
            axes.plot(shown["year"], shown["official"] / scale, "o", label=words(label), **style)
        if fit_until:
            axes.axvspan(
                fit_until + 0.5, rows["year"].max() + 0.5, color=GREY, alpha=0.15, lw=0, label=words("Not fitted")
            )
        axes.set(title=words(title), ylabel=words(unit), ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return Chart(
        "backtest", words("The model against the official record"), figure, table[table["series"].isin(_PANELS)]
    )


@chart_style()
def coverage_chart(table: pd.DataFrame) -> Chart:
    figure = new_figure(height_inches=3)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (sex, title) in zip(panels, (("male", "Men"), ("female", "Women")), strict=True):
        for at, (year, rows) in enumerate(table[table["sex"] == sex].groupby("year")):
            axes.plot(rows["age_from"] + 2.5, rows["coverage"], LINE_STYLES[at], color=COLOURS[at], label=str(year))
        axes.set(title=title, xlabel="Age", ylim=(0, 1))
    panels[0].set_ylabel("Share of the population")
    panels[0].yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return Chart("coverage", "Coverage by age and sex", figure, table)
