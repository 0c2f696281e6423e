"""Draw the charts of a stochastic run. Call these functions inside `chart_style()`."""

import math

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from microsim.analysis.stochastic.spread import QUANTILES
from microsim.report.kit.column_chart import column_axes, finished, zero_line
from microsim.report.kit.style import BLACK, BLUE, LINE_STYLES, Chart
from microsim.report.kit.units import number, percent
from microsim.report.stochastic.text import FuturesText
from microsim.runs.headlines import WITHOUT_SUBSIDY
from microsim.support.i18n import Words

_VALUES = [*QUANTILES, "central"]
_BANDS = (("p2_5", "p97_5", "95%", 0.16), ("p10", "p90", "80%", 0.36))
_MOST_BARS = 30


def fan_chart(fan: pd.DataFrame, name: str, unit: str, size: float, words: Words) -> Chart:
    """Draw the median, bands and central run of the one series in `fan`, divided by `size`."""
    axes, data = column_axes(), fan.set_index("year")[_VALUES] / size
    for low, high, share, opacity in _BANDS:
        label = words("band", share=share)
        axes.fill_between(data.index, data[low], data[high], color=BLUE, alpha=opacity, linewidth=0, label=label)
    axes.plot(data.index, data["p50"], color=BLUE, label=words("median"))
    axes.plot(data.index, data["central"], color=BLACK, linestyle="--", linewidth=1, label=words("central"))
    axes.margins(x=0)
    if data["p2_5"].min() < 0:
        zero_line(axes)
    else:
        axes.set_ylim(bottom=0)
    return finished(axes, name, words(f"{name}_title"), unit, data.reset_index())


def depletion_chart(text: FuturesText) -> Chart:
    futures, words, axes = text.futures, text.words, column_axes()
    data = 100 * futures.depletion.set_index("year")
    if futures.against:  # a legend has no room for the scenarios' names
        lines = {"probability": words("this_one"), "against_probability": words("the_other")}
    elif text.subsidised:
        lines = {"probability": words("with_subsidy"), f"probability{WITHOUT_SUBSIDY}": words("without_subsidy")}
    else:
        lines = {"probability": words("without_subsidy")}
    for (column, label), style in zip(lines.items(), LINE_STYLES, strict=False):
        axes.plot(data.index, data[column], linestyle=style, label=label, clip_on=False)
    axes.set_ylim(0, 100)
    axes.margins(x=0)
    note = words("probability_note", error=number(50 / len(futures.runs) ** 0.5, 1))
    return finished(axes, "depletion", words("depletion_title"), words("of_futures"), data.reset_index(), note)


def depletion_histogram(text: FuturesText) -> Chart | None:
    words, years = text.words, text.futures.runs["depletion_year"]
    depleted = years.dropna().to_numpy(int)
    if not len(depleted):
        return None
    width = int(np.ptp(depleted)) // _MOST_BARS + 1
    edges = np.arange(depleted.min(), depleted.max() + width + 1, width) - 0.5
    note = words("never_note", share=percent(years.isna().mean()), until=text.until) if years.isna().any() else ""
    return _histogram(text, "depletion_years", depleted, edges, note)


def balance_histogram(text: FuturesText, difference: bool = False) -> Chart | None:
    runs = text.futures.runs
    balances = 100 * (runs["actuarial_balance"] - (runs["against_actuarial_balance"] if difference else 0)).dropna()
    if balances.empty:
        return None
    edges = np.histogram_bin_edges(balances, min(_MOST_BARS, int(len(balances) ** 0.5) + 2))
    return _histogram(text, "balance_changes" if difference else "balances", balances.to_numpy(), edges)


def interval_chart(text: FuturesText, prefix: str, name: str) -> Chart | None:
    """Draw the intervals of the measures that start with `prefix`, by year or decade."""
    if not (measures := text.measures_starting(prefix)):
        return None
    words, axes, data = text.words, column_axes(), 100 * text.intervals.loc[measures, _VALUES]
    places = range(len(measures))
    for low, high, share, opacity in _BANDS:
        label = words("band", share=share)
        axes.bar(places, data[high] - data[low], 0.45, data[low], color=BLUE, alpha=opacity, label=label)
    axes.plot(places, data["p50"], "o", color=BLUE, label=words("median"))
    axes.plot(places, data["central"], "_", color=BLACK, markersize=12, label=words("central"))
    every = math.ceil(len(measures) / 8)
    axes.set_xticks(places[::every], [measure.removeprefix(prefix).rstrip("s") for measure in measures[::every]])
    axes.set_xlabel(words(f"{name}_axis"))
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(0, 1.05 * bottom), max(0, 1.05 * top) or 1)
    zero_line(axes)
    return finished(axes, name, words(f"{name}_title"), words(f"{name}_unit"), data.reset_index())


def _histogram(text: FuturesText, name: str, values: np.ndarray, edges: np.ndarray, note: str = "") -> Chart:
    words, axes = text.words, column_axes()
    shares = 100 * np.histogram(values, edges)[0] / len(text.futures.runs)
    axes.bar(edges[:-1], shares, np.diff(edges), align="edge", color=BLUE, edgecolor="white", linewidth=0.4)
    if values.dtype.kind == "f":
        axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.set_xlabel(words(f"{name}_axis"))
    data = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "share": shares})
    return finished(axes, name, words(f"{name}_title"), words("of_futures"), data, note)
