"""Assemble a stochastic run's charts and text into a page."""

from collections.abc import Sequence

import pandas as pd

from microsim.analysis.stochastic.future import COHORT_RETURN, GENDER_GAP
from microsim.analysis.stochastic.results import Futures
from microsim.report.kit.page import Block, Bullets, Page, headed
from microsim.report.kit.scenario_words import changes_table
from microsim.report.kit.style import Chart, chart_style
from microsim.report.kit.units import money_label, money_unit, number, persons_unit
from microsim.report.stochastic import charts
from microsim.report.stochastic.text import FuturesText

_YEARS_OF_HISTORY = 10
_FEW_RUNS = 200  # with fewer, each end of a 95% interval rests on under five futures


@chart_style()
def futures_page(futures: Futures, lang: str = "en") -> Page:
    text = FuturesText(futures, lang)
    words = text.words
    fund = [charts.depletion_chart(text), charts.depletion_histogram(text), charts.balance_histogram(text)]
    people = [
        charts.interval_chart(text, GENDER_GAP, "gender_gap"),
        charts.interval_chart(text, COHORT_RETURN, "returns"),
    ]
    variance = text.variance_table()
    sections: dict[str, Sequence[Block | None]] = {
        "fund": [text.fund_table(), words("central_meaning"), *fund],
        "comparison": _comparison(text),
        "paths": _paths(text),
        "people": [*people, text.people_table()],
        "variance": [variance, words("variance_meaning")] if variance.rows else [],
        "method": _method(text),
    }
    subtitle = words("extent", runs=number(len(futures.runs)), until=text.until, seed=futures.scenario.run.seed)
    return Page(words("title", name=futures.scenario.name), text.headline(), headed(sections, words), words, subtitle)


def _comparison(text: FuturesText) -> list[Block | None]:
    futures, words = text.futures, text.words
    if futures.against is None or futures.difference_fan is None:
        return []
    return [
        words("comparison_meaning", own=futures.scenario.name, other=futures.against.name),
        text.difference_table(),
        words("horizon_meaning", until=text.until, after=text.until + 1),
        charts.balance_histogram(text, difference=True),
        money_fan(text, futures.difference_fan, "expenditure", "expenditure_change"),
    ]


def _paths(text: FuturesText) -> list[Chart]:
    futures, words, fan = text.futures, text.words, text.futures.fan
    national = futures.scenario.is_national
    # Decades of compounding debt would flatten the years in which there is a reserve.
    last_with_reserve = max(text.intervals["p90"]["depletion_year"], text.base_year + _YEARS_OF_HISTORY)
    money = {"cash_balance": fan, "reserve": fan[fan["year"] <= last_with_reserve], "expenditure": fan}
    paths = [money_fan(text, rows, name, name) for name, rows in money.items()]
    if national:
        ratios = _rows(text, fan, "retirees_per_worker")
        paths.append(charts.fan_chart(ratios, "retirees_per_worker", words("per_worker"), 1, words))
    for name in ("workers", "retirees", "population") if national else ("workers", "retirees"):
        rows = _rows(text, fan, name)
        size, unit = persons_unit(rows["p97_5"].max(), words.lang)
        paths.append(charts.fan_chart(rows, name, unit.capitalize(), size, words))
    return paths


def money_fan(text: FuturesText, fan: pd.DataFrame, series: str, name: str) -> Chart:
    """Draw a fan of money as a share of GDP or, if the run is not national, in base-year prices."""
    words = text.words
    if text.futures.scenario.is_national:
        return charts.fan_chart(_rows(text, fan, f"{series}_gdp_share"), name, words("percent_of_gdp"), 0.01, words)
    rows = _rows(text, fan, f"real_{series}")
    unit = money_unit(rows[["p2_5", "p97_5"]].abs().max(axis=None), words.lang)
    return charts.fan_chart(rows, name, money_label(unit, words, text.base_year), unit.size, words)


def _rows(text: FuturesText, fan: pd.DataFrame, series: str) -> pd.DataFrame:
    return fan[(fan["series"] == series) & (fan["year"] >= text.base_year - _YEARS_OF_HISTORY)]


def _method(text: FuturesText) -> list[Block]:
    futures, words = text.futures, text.words
    points = [words(f"drawn_{source}") for source in futures.run_info["sources"]] or [words("drawn_nothing")]
    points.append(words("not_drawn"))
    if len(futures.runs) < _FEW_RUNS:
        points.append(words("few_runs"))
    points += map(words.retold, futures.run_info["notes"])
    return [Bullets(points), changes_table(futures.scenario, words.lang)]
