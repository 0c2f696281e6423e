"""Chart projections from past base years against what then happened."""

import pandas as pd
from matplotlib.ticker import MaxNLocator

from microsim.report.kit.style import BLACK, BLUE, VERMILION, Chart, chart_style, new_figure, percent_ticks


@chart_style()
def hindcast_chart(table: pd.DataFrame) -> Chart:
    """Draw a grid with a row for each series and a column for each base year."""
    known = table.dropna(subset="official")
    lines = ["simulated", "naive", "p10", "p90"]
    errors = known[["base_year", "year", "series"]].join(known[lines].div(known["official"], axis="index") - 1)
    series, base_years = list(table["series"].unique()), list(table["base_year"].unique())
    figure = new_figure(height_inches=6.4)
    grid = figure.subplots(len(series), len(base_years), sharex=True, sharey="row", squeeze=False)
    for name, row in zip(series, grid, strict=True):
        row[0].set_ylabel(name.capitalize())
        row[0].yaxis.set_major_formatter(percent_ticks())
        for base_year, axes in zip(base_years, row, strict=True):
            rows = errors[(errors["series"] == name) & (errors["base_year"] == base_year)]
            axes.bar(rows["year"], rows["p90"] - rows["p10"], 1, rows["p10"], color=BLUE, alpha=0.2, label="80% band")
            axes.axhline(0, color=BLACK, linewidth=0.8, label="Official")
            look = {"markersize": 2, "linewidth": 1.1}
            axes.plot(rows["year"], rows["simulated"], "o-", color=BLUE, label="Model", **look)  # type: ignore[arg-type]
            axes.plot(rows["year"], rows["naive"], "s--", color=VERMILION, label="Naive rule", **look)  # type: ignore[arg-type]
            axes.use_sticky_edges = False
            axes.xaxis.set_major_locator(MaxNLocator(2, integer=True, steps=[1, 2, 5, 10]))
    for base_year, axes in zip(base_years, grid[0], strict=True):
        axes.set_title(f"From {base_year}")
    title = "Projections over the official figure, less 1"
    figure.suptitle(title)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return Chart("hindcast", title, figure, errors)
