"""A sweep's reserves by year: a chart for each value of the second lever, with a line for each of the first."""

import numpy as np
from matplotlib import colormaps

from microsim.analysis.reforms.sweep import Axis, Sweep
from microsim.report.kit.column_chart import column_axes, cut_off_debt, finished, zero_line
from microsim.report.kit.page import Section
from microsim.report.kit.style import LINE_STYLES, Chart, chart_style
from microsim.report.kit.units import money_label, money_unit
from microsim.report.reforms.levers import lever_title, lever_value
from microsim.report.reforms.text import subsidy_cases
from microsim.support.i18n import Words

_MOST_SHOWN = 6  # values of a lever


def paths_section(sweep: Sweep, words: Words) -> Section:
    if sweep.reserves["year"].nunique() < 2:
        return Section("", [])
    charts = [_chart(sweep, value, number, words) for number, value in enumerate(_some(sweep.down), start=1)]
    return Section(words("paths_heading"), charts)


def _some(axis: Axis) -> list[float]:
    places = np.linspace(0, len(axis.values) - 1, min(len(axis.values), _MOST_SHOWN))
    return [axis.values[round(place)] for place in places]


@chart_style()
def _chart(sweep: Sweep, value: float, number: int, words: Words) -> Chart:
    """All the charts have one scale."""
    (case, suffix), across, down = next(iter(subsidy_cases(sweep.table).items())), sweep.across, sweep.down
    table = sweep.reserves[[across.lever.name, down.lever.name, "year"]].copy()
    if sweep.scenario.is_national:
        yuan, label = sweep.reserves["gdp"] / 100, words("percent_of_gdp")
    else:
        unit = money_unit((sweep.reserves["reserve"] / sweep.reserves["price_level"]).abs().max(), words.lang)
        yuan, label = sweep.reserves["price_level"] * unit.size, money_label(unit, words, sweep.scenario.run.base_year)
    table["reserve"] = sweep.reserves[f"reserve{suffix}"] / yuan
    own, axes, values = table[table[down.lever.name] == value], column_axes(), _some(across)
    zero_line(axes)
    for at, (each, colour) in enumerate(
        zip(values, colormaps["viridis"](np.linspace(0, 0.85, len(values))), strict=True)
    ):
        line, dashes = own[own[across.lever.name] == each], LINE_STYLES[at % len(LINE_STYLES)]
        axes.plot(line["year"], line["reserve"], color=colour, linestyle=dashes, label=lever_value(across.lever, each))
    cut_off_debt(axes, table["reserve"].min(), table["reserve"].max())
    axes.set_xlim(own["year"].min(), own["year"].max())
    setting = {"lever": lever_title(down.lever, words), "value": lever_value(down.lever, value)}
    title, note = (
        words("paths_title", case=words(case), **setting),
        words("paths_note", lever=lever_title(across.lever, words)),
    )
    return finished(axes, f"reserves-{number}", title, label, own, note, legend_columns=3)
