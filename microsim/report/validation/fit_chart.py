"""Chart how far a fit is from each of its targets."""

import pandas as pd

from microsim.report.kit.style import BLACK, Chart, chart_style, new_figure, percent_ticks


@chart_style()
def fit_chart(targets: pd.DataFrame) -> Chart:
    errors = targets[["series", "year"]].assign(error=targets["simulated"] / targets["value"] - 1)
    names = pd.Index(errors["series"].unique()[::-1])
    figure = new_figure(1.4 + 0.25 * len(names))
    axes = figure.subplots()
    axes.axvline(0, color=BLACK, linewidth=0.7)
    dots = axes.scatter(errors["error"], names.get_indexer(errors["series"]), c=errors["year"], s=16)
    axes.set_yticks(range(len(names)), names)
    axes.xaxis.set_major_formatter(percent_ticks())
    axes.set_xlabel("Simulated over target, less 1")
    figure.colorbar(dots, format="%d", label="Year")
    note = "These figures were fitted to: they are no test."
    return Chart("fit", "The fit against its targets", figure, errors, note)
