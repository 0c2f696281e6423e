"""Chart the fund under each scenario, and each scenario's winners and losers."""

import textwrap
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from microsim.analysis.reforms.comparison import Comparison
from microsim.analysis.reforms.winners import LARGE_BEYOND, rows_split_by
from microsim.report.kit import style
from microsim.report.kit.column_chart import cut_off_debt
from microsim.report.kit.decades import first_years, label_decades
from microsim.report.kit.style import COLUMN_WIDTH_INCHES, Chart, chart_style, new_figure
from microsim.report.kit.units import money_label, money_unit, percent
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words

FEWEST_AGENTS = 10
_LEGEND_LINE_INCHES, _LEGEND_LINES = 0.18, 2
_LATIN_WIDTH, _CHINESE_WIDTH = 42, 22  # characters in a line of the legend
_BANDS = {
    "lose_much": style.VERMILION,
    "lose_less": "#F2BE96",
    "unchanged": "#DDDDDD",
    "gain_less": "#9CCBE8",
    "gain_much": style.BLUE,
}


def fund_charts(comparison: Comparison, words: Words) -> list[Chart]:
    """Chart reserve and cash flow as shares of GDP or, for a user's file of members, in base-year prices."""
    scenario = comparison.reference.scenario
    base_year, own_members = scenario.run.base_year, bool(scenario.membership.members_file)
    funds = {name: run.fund.set_index("year").loc[base_year - 1 :] for name, run in comparison.runs.items()}
    scale = "price_level" if own_members else "gdp"
    reserves = pd.DataFrame({name: fund["reserve"] / fund[scale] for name, fund in funds.items()})
    balances = {name: (fund["contributions"] - fund["expenditure"]) / fund[scale] for name, fund in funds.items()}
    flows = pd.DataFrame(balances)
    prices_of = base_year if own_members else None
    return [
        _lines_chart("reserve", reserves, prices_of, words),
        _lines_chart("cash_flow", flows.sub(flows.iloc[:, 0], axis=0), prices_of, words),
    ]


@chart_style()
def shares_chart(winners: pd.DataFrame, number: int, words: Words) -> Chart:
    rows = drawable(rows_split_by(winners, "birth_decade"))
    bands = rows[["birth_decade", "agents"]].assign(
        lose_much=rows["share_lose_much"],
        lose_less=rows["share_lose"] - rows["share_lose_much"],
        unchanged=rows["share_unchanged"],
        gain_less=rows["share_gain"] - rows["share_gain_much"],
        gain_much=rows["share_gain_much"],
    )
    figure = new_figure(3.3, COLUMN_WIDTH_INCHES)
    axes, below = figure.subplots(), np.zeros(len(rows))
    for band, colour in _BANDS.items():
        label = words(band, share=percent(LARGE_BEYOND, 0))
        axes.bar(first_years(rows["birth_decade"]), 100 * bands[band], 8.5, bottom=below, color=colour, label=label)
        below = below + 100 * bands[band].to_numpy()
    axes.set(ylabel=words("percent_of_lives"), ylim=(0, 100))
    label_decades(axes, first_years(rows["birth_decade"]), words)
    figure.legend(loc="outside lower center", ncols=3, columnspacing=0.8, handlelength=0.9, handletextpad=0.4)
    return Chart(f"shares-{number}", words("shares_chart"), figure, bands, words("few_agents", agents=FEWEST_AGENTS))


@chart_style()
def net_chart(winners: pd.DataFrame, number: int, base_year: int, words: Words) -> Chart:
    shown = ["sex", "birth_decade", "agents", "net_change", "net_change_error"]
    rows = drawable(rows_split_by(winners, "sex", "birth_decade"))[shown]
    unit = money_unit(rows["net_change"].abs().max(), words.lang)
    figure = new_figure(3.3, COLUMN_WIDTH_INCHES)
    axes = figure.subplots()
    axes.axhline(0, color=style.GREY, linewidth=0.7)
    for at, sex in enumerate(("male", "female")):
        group = rows[rows["sex"] == sex]
        values, errors = group["net_change"] / unit.size, 2 * group["net_change_error"] / unit.size
        look = style.MARKERS[at] + style.LINE_STYLES[at]
        axes.errorbar(first_years(group["birth_decade"]), values, errors, fmt=look, elinewidth=0.8, label=words(sex))
    axes.set_ylabel(money_label(unit, words, base_year))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:z,.8g}".replace("-", "−"))
    label_decades(axes, first_years(rows["birth_decade"]), words)
    figure.legend(loc="outside lower center", ncols=2)
    return Chart(f"net-change-{number}", words("net_chart"), figure, rows, words("net_note", year=base_year))


def money_scale(
    amounts: pd.DataFrame | pd.Series, fund: pd.DataFrame, scenario: Scenario, words: Words
) -> tuple[pd.Series, str]:
    """Return the divisor and label that show nominal amounts as % of GDP or, if not national, in base-year prices."""
    if scenario.is_national:
        return fund["gdp"] / 100, words("percent_of_gdp")
    unit = money_unit(amounts.div(fund["price_level"], axis="index").abs().max(axis=None), words.lang)
    return fund["price_level"] * unit.size, money_label(unit, words, scenario.run.base_year)


@chart_style()
def _lines_chart(name: str, series: pd.DataFrame, prices_of: int | None, words: Words) -> Chart:
    """Draw a line for each column of `series`, which is in yuan of the year `prices_of`, or else in shares of GDP."""
    unit = money_unit(series.abs().to_numpy().max(), words.lang)
    size, label = (unit.size, money_label(unit, words, prices_of)) if prices_of else (0.01, words("percent_of_gdp"))
    wrap = partial(textwrap.fill, max_lines=_LEGEND_LINES, placeholder="…")
    names = [wrap(text, _LATIN_WIDTH if text.isascii() else _CHINESE_WIDTH) for text in series]
    figure = new_figure(2.7 + _LEGEND_LINE_INCHES * sum(1 + text.count("\n") for text in names), COLUMN_WIDTH_INCHES)
    axes, colours, lines = figure.subplots(), style.COLOURS[:-1], []
    axes.axhline(0, color=style.GREY, linewidth=0.7)
    for at, scenario in enumerate(series):
        colour = colours[(at - 1) % len(colours)] if at else style.BLACK
        dashes = style.LINE_STYLES[at % len(style.LINE_STYLES)]
        lines += axes.plot(series.index, series[scenario] / size, color=colour, linestyle=dashes)
    if name == "reserve":
        cut_off_debt(axes, series.min(axis=None) / size, series.max(axis=None) / size)
    axes.set_ylabel(label)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    legend = figure.legend(lines, ["x"] * len(lines), loc="outside lower center")
    for text, shown in zip(legend.get_texts(), names, strict=True):
        text.set_text(shown)  # as a label, a name that starts with an underscore would be hidden
    column = f"yuan_of_{prices_of}" if prices_of else "share_of_gdp"
    data = series.rename_axis(columns="scenario").unstack().rename(column).reset_index()
    return Chart(name.replace("_", "-"), words(f"{name}_chart"), figure, data, words(f"{name}_note"))


def drawable(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["agents"] >= FEWEST_AGENTS]
