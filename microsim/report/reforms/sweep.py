"""Assemble the report of `microsim sweep`: a heat map and tables of the grid, with and without the subsidy."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import CenteredNorm

from microsim.analysis.reforms.sweep import Axis, Sweep
from microsim.report.kit.page import Bullets, Page, Section
from microsim.report.kit.style import BLACK, COLUMN_WIDTH_INCHES, DIVERGING_MAP, Chart, chart_style, new_figure
from microsim.report.kit.table import Table
from microsim.report.kit.units import number
from microsim.report.reforms.levers import lever_notes, lever_title, lever_value
from microsim.report.reforms.reserve_paths import paths_section
from microsim.report.reforms.text import CATALOGUE, main_case, points, subsidy_cases, year_or_none
from microsim.support.i18n import Words

_MOST_TICKS = 6
_MOST_LABELLED_CELLS = 7  # along a side
_DARK_BEYOND = 0.6  # a cell beyond this share of the largest balance is dark, so its label is white


def sweep_page(sweep: Sweep, lang: str = "en", cautions: Sequence[str] = ()) -> Page:
    words, run = Words(lang, CATALOGUE), sweep.scenario.run
    sections, shown_year = [], partial(year_or_none, until=run.until, words=words)
    for case, suffix in subsidy_cases(sweep.table).items():
        has_payroll = sweep.table[f"actuarial_balance{suffix}"].notna().all()
        chart = heat_map(sweep, case, suffix, words) if has_payroll else None
        years = _grid_table(sweep, f"depletion_year{suffix}", words("depletion_year"), shown_year, words)
        sections.append(Section(words(case), [chart, balance_table(sweep, case, suffix, words), years]))
    notes = lever_notes([sweep.across.lever, sweep.down.lever], sweep.start, words)
    sections.append(paths_section(sweep, words))
    sections.append(Section(words("reading_heading"), [Bullets([*cautions, *notes, words("reading_incidence")])]))
    subtitle = words("sweep_subtitle", scenario=sweep.scenario.name, start=sweep.start, seed=run.seed, until=run.until)
    return Page(words("sweep_title"), sweep_headline(sweep, words), sections, words, subtitle)


def sweep_headline(sweep: Sweep, words: Words) -> str:
    case, suffix = main_case(sweep.table)
    balances = sweep.table[f"actuarial_balance{suffix}"]
    if balances.isna().all():
        return words("headline_no_payroll")
    return words(
        "sweep_headline",
        case=words(case),
        balanced=(balances >= 0).sum(),
        cells=len(balances),
        years=sweep.table["valuation_years"][0],
        least=points(balances.min()),
        most=points(balances.max()),
    )


def balance_table(sweep: Sweep, case: str, suffix: str, words: Words) -> Table:
    return _grid_table(sweep, f"actuarial_balance{suffix}", _balance_title(sweep, case, words), points, words)


@chart_style()
def heat_map(sweep: Sweep, case: str, suffix: str, words: Words) -> Chart:
    """Draw the actuarial balance over the grid. Cells are evenly spaced, whatever the levers' values."""
    column = f"actuarial_balance{suffix}"
    balances = 100 * sweep.grid(column).to_numpy(float)
    figure = new_figure(3.7, COLUMN_WIDTH_INCHES)
    axes, largest = figure.subplots(), np.abs(balances).max() or 1.0
    down, across = map(np.arange, balances.shape)
    mesh = axes.pcolormesh(across, down, balances, cmap=DIVERGING_MAP, norm=CenteredNorm(halfrange=largest))
    figure.colorbar(mesh, label=words("percent_of_payroll"), location="top", aspect=30)
    crosses_zero = balances.min() < 0 < balances.max()
    if crosses_zero:
        axes.contour(balances, levels=[0], colors=BLACK, linewidths=1.2)
    if max(balances.shape) <= _MOST_LABELLED_CELLS:
        for (row, place), balance in np.ndenumerate(balances):
            colour = "white" if abs(balance) > _DARK_BEYOND * largest else BLACK
            backing = {"facecolor": mesh.to_rgba(np.array(balance)), "edgecolor": "none", "pad": 0.5}
            axes.text(place, row, number(balance, 1), ha="center", va="center", color=colour, size=8, bbox=backing)
    for drawn, axis in ((axes.xaxis, sweep.across), (axes.yaxis, sweep.down)):
        every = math.ceil(len(axis.values) / _MOST_TICKS)
        drawn.set_ticks(range(0, len(axis.values), every), _labels(axis)[::every])
        drawn.set_label_text(lever_title(axis.lever, words))
    axes.grid(False)
    return Chart(
        f"balance-{case.replace('_', '-')}",
        _balance_title(sweep, case, words),
        figure,
        sweep.table[[sweep.across.lever.name, sweep.down.lever.name, column]],
        words("zero_line" if crosses_zero else "no_zero_line"),
    )


def _balance_title(sweep: Sweep, case: str, words: Words) -> str:
    return words("balance_caption", case=words(case), years=sweep.table["valuation_years"][0])


def _grid_table(sweep: Sweep, column: str, title: str, shown: Callable[[Any], str], words: Words) -> Table:
    across, down = (lever_title(axis.lever, words) for axis in (sweep.across, sweep.down))
    cells = sweep.grid(column).to_numpy()
    return Table(
        ["", *_labels(sweep.across)],
        [(label, *map(shown, row)) for label, row in zip(_labels(sweep.down), cells, strict=True)],
        words("grid_caption", figure=title, down=down, across=across),
    )


def _labels(axis: Axis) -> list[str]:
    return [lever_value(axis.lever, value) for value in axis.values]
