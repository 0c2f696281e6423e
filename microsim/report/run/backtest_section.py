"""The report's section that compares the run's simulated past with the official record."""

import pandas as pd

from microsim.analysis.calibration.backtest import backtest_table, error_summary
from microsim.analysis.calibration.files import last_fitted_year
from microsim.analysis.calibration.parameters import KEYS
from microsim.analysis.calibration.record import targets
from microsim.analysis.provinces.record import FIRST_SCORED_YEAR, LAST_FITTED_YEAR, province_record
from microsim.model.actual_past import reference_scenario
from microsim.report.kit.column_chart import column_axes, finished
from microsim.report.kit.page import Block, Section
from microsim.report.kit.style import Chart, chart_style
from microsim.report.kit.table import Table
from microsim.report.kit.units import money_label, money_unit, percent, persons_unit
from microsim.report.run.view import RunView
from microsim.report.validation.backtest_charts import draw_against_official
from microsim.runs.same_lives import changed_keys
from microsim.scenario.loading import baseline

_COUNTS, _MONEY = ("workers", "retirees"), ("contributions", "expenditure")


@chart_style()
def backtest_section(run: RunView) -> Section:
    words, heading = run.words, run.words("backtest_heading")
    if not run.scenario.is_national:
        return Section(heading, [])
    if reference_scenario(run.scenario):
        return Section(heading, [words("backtest_other_past")])
    past = run.fund.loc[: run.base_year, [*_COUNTS, *_MONEY]]
    if province := run.scenario.province.name:
        known = province_record(province)
        table = backtest_table(past, known[known["year"].between(FIRST_SCORED_YEAR, LAST_FITTED_YEAR)], known)
    else:
        table = backtest_table(past, targets(baseline(), last_fitted_year())[0])
    compared = {name: rows for name, rows in table.groupby("series", sort=False) if rows["official"].notna().any()}
    refitted = {key.split()[0] for key in KEYS} & set(changed_keys(baseline(), run.scenario))
    meaning = words("province_backtest" if province else "backtest_meaning", parameters=len(KEYS))
    blocks: list[Block] = [words.sentences(meaning, words("backtest_refitted") if refitted else "")]
    blocks += [_chart(run, str(name), rows) for name, rows in compared.items() if len(rows) > 1]
    headers = [words(key) for key in ("series", "official_years", "mean_error", "worst_error")]
    rows = [_errors(run, str(name), rows) for name, rows in compared.items()]
    return Section(heading, [*blocks, Table(headers, rows, words("error_caption"))] if compared else [])


def _label(run: RunView, series: str, rows: pd.DataFrame) -> str:
    """Name a series and its use. A series that was fitted in any year does not count as an independent check."""
    use = next(use for use in ("aligned", "fitted", "check") if (rows["use"] == use).any())
    return run.words(f"series_{use}", series=run.words(series))


def _chart(run: RunView, series: str, rows: pd.DataFrame) -> Chart:
    words, axes, largest = run.words, column_axes(), rows["simulated"].max()
    unit = persons_unit(largest, words.lang) if series in _COUNTS else money_unit(largest, words.lang)
    shown = rows.assign(official=rows["official"] / unit.size, simulated=rows["simulated"] / unit.size)
    draw_against_official(axes, shown, words)
    label = unit.name.capitalize() if series in _COUNTS else money_label(unit, words)
    last_official = rows.dropna(subset="official")["year"].max()
    note = words("official_ends", year=last_official) if last_official < rows["year"].max() else ""
    return finished(axes, f"backtest_{series}", _label(run, series, rows), label, shown, note)


def _errors(run: RunView, series: str, rows: pd.DataFrame) -> tuple[str, ...]:
    years = rows.dropna(subset="official")["year"]
    errors = error_summary(rows, series, years.min(), years.max())
    assert errors
    mean, worst, year = errors
    worst_text = run.words("value_in_year", value=percent(worst, signed=True), year=year)
    return _label(run, series, rows), f"{years.min()}–{years.max()}", percent(mean), worst_text
