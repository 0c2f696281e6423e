"""Chart the assumptions that move the actuarial balance most."""

import pandas as pd

from microsim.report.kit.style import BLACK, Chart, chart_style, new_figure

_MOST_SHOWN = 15


@chart_style()
def sensitivity_chart(table: pd.DataFrame) -> Chart:
    central = table.loc[table["kind"] == "central", "actuarial_balance"].iloc[0]
    rows = table.loc[table["kind"] == "assumption", ["case", "change"]]
    rows["points"] = 100 * (table["actuarial_balance"].astype(float) - central)
    keys = rows["points"].abs().groupby(rows["case"]).max().nlargest(_MOST_SHOWN).index[::-1]
    rows, figure = rows[rows["case"].isin(keys)], new_figure(4.6)
    axes = figure.subplots()
    for label, bars, shift in (("Lower", rows[rows["change"] < 0], 0.2), ("Higher", rows[rows["change"] > 0], -0.2)):
        axes.barh(keys.get_indexer(bars["case"]) + shift, bars["points"], 0.4, label=label)
    steps = rows.groupby("case")["change"].max()
    axes.set_yticks(range(len(keys)), [f"{key} ±{steps[key]:g}" for key in keys])
    axes.axvline(0, color=BLACK, linewidth=0.7)
    axes.grid(axis="x")
    axes.grid(False, axis="y")
    axes.set_xlabel("Change in the balance, % of payroll")
    figure.legend(loc="outside lower right", ncols=2)
    return Chart("sensitivity", "The assumptions that move the actuarial balance most", figure, rows)
