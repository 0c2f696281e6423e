"""Chart how an annuity's replacement rate depends on its assumptions and on the entry age."""

import numpy as np
import pandas as pd

from microsim.analysis.alm.annuity_pricing import SENSITIVITY_STEPS
from microsim.report.kit.column_chart import column_axes, finished
from microsim.report.kit.style import BLACK, BLUE, LINE_STYLES, ORANGE, Chart, chart_style, new_figure


@chart_style()
def sensitivity_chart(responses: pd.DataFrame) -> Chart:
    """Draw a panel for each sex, from the table of `annuity_pricing.sensitivities` with a `sex` column added."""
    figure = new_figure(3.2)
    parameters = list(SENSITIVITY_STEPS)
    sexes = responses.groupby("sex", sort=False)
    panels = figure.subplots(1, len(sexes), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (sex, rows) in zip(panels, sexes, strict=True):
        for sign, label, colour in ((-1, "One step lower", ORANGE), (1, "One step higher", BLUE)):
            moved = rows[np.sign(rows["step"]) == sign]
            places = moved["parameter"].map(parameters.index) + 0.19 * sign
            axes.barh(places, 100 * moved["change"], height=0.36, color=colour, label=label)
        axes.axvline(0, color=BLACK, linewidth=0.7)
        axes.grid(axis="x")
        axes.grid(axis="y", visible=False)
        axes.set(title=str(sex).capitalize(), xlabel="Change in replacement rate, points")
    labels = [
        f"{name.replace('_', ' ').capitalize()}, 1 {'year' if step == 1 else 'point'}"
        for name, step in SENSITIVITY_STEPS.items()
    ]
    panels[0].set_yticks(range(len(labels)), labels)
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return Chart("sensitivities", "What moves the annuity's replacement rate", figure, responses)


@chart_style()
def entry_age_chart(table: pd.DataFrame, note: str) -> Chart:
    """Draw the table of `entry_ages.by_entry_age`."""
    axes = column_axes()
    shown = table.loc[:, :"replacement_rate"].assign(replacement_rate=100 * table["replacement_rate"])
    for at, ((sex, occupation), rows) in enumerate(shown.groupby(["sex", "occupation"], sort=False)):
        label = "Men" if sex == "male" else f"Female {occupation}s"
        marker = "o" if len(rows) == 1 else ""
        axes.plot(rows["entry_age"], rows["replacement_rate"], marker + LINE_STYLES[at], label=label)
    axes.set(xlabel="Age on joining")
    axes.set_ylim(bottom=0)
    title = "The annuity's replacement rate, by entry age and sex"
    return finished(axes, "replacement_by_entry_age", title, "% of final pay", shown, note)
