"""Prepare a run for its report: choose the years worth showing, and the units for its money."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from microsim.files.shipped.provinces import province_label
from microsim.measures.distribution.cells import LABELS
from microsim.report.kit.column_chart import column_axes
from microsim.report.kit.style import GREY
from microsim.report.kit.units import money_label, money_unit
from microsim.runs.results import Results, is_subsidised
from microsim.support.i18n import Words

_MILESTONES = (2035, 2050, 2075)


class MoneyScale(NamedTuple):
    """Dividing each year's nominal yuan by `yuan` gives amounts in `unit`, such as percent of GDP."""

    yuan: pd.Series
    unit: str

    def measured(self, amounts: pd.DataFrame) -> pd.DataFrame:
        return amounts.div(self.yuan.loc[amounts.index], axis="index")


class RunView:
    def __init__(self, results: Results, lang: str = "en") -> None:
        self.results, self.scenario, self.summary = results, results.scenario, results.summary
        self.words = Words(lang, "provinces", "run", "backtest", "scenario_keys")
        self.base_year: int = results.summary["base_year"]
        province = self.scenario.province.name
        self.province = province and province_label(province, lang)
        fund = results.fund.set_index("year")
        years_with_members = fund.index[(fund["workers"] + fund["retirees"] + fund["expenditure"]) > 0]
        # Once a closed group has died out, only interest is left to show.
        self.fund = fund.loc[: max(years_with_members, default=fund.index[0])]
        self.first_year, self.last_year = int(self.fund.index[0]), int(self.fund.index[-1])
        self.projects = results.summary["until"] > self.base_year
        self.subsidised = is_subsidised(results)
        self.has_lines = len(self.fund) > 1

    @cached_property
    def milestones(self) -> list[int]:
        first = max(self.base_year, self.first_year) if self.projects else self.first_year
        return sorted({first, self.last_year, *(year for year in _MILESTONES if first < year < self.last_year)})

    def money_scale(self, amounts: pd.DataFrame) -> MoneyScale:
        """Scale the nation's amounts by GDP, those of a table of expected members by payroll, and others by prices.

        GDP says nothing about a user's own members, and the payroll of a closed group falls to zero.
        """
        if self.scenario.is_national:
            return MoneyScale(self.fund["gdp"] / 100, self.words("percent_of_gdp"))
        if self.scenario.membership.expected_file and (self.fund["payroll"] > 0).all():
            return MoneyScale(self.fund["payroll"] / 100, self.words("percent_of_payroll"))
        return self.real_money(amounts)

    def real_money(self, amounts: pd.DataFrame) -> MoneyScale:
        prices = self.fund["price_level"]
        unit = money_unit(MoneyScale(prices, "").measured(amounts).abs().max(axis=None), self.words.lang)
        return MoneyScale(prices * unit.size, money_label(unit, self.words, self.base_year))

    def year_axes(self, years: pd.Index) -> Axes:
        """Return axes over these years, with the past shaded if they also include the future."""
        axes = column_axes()
        axes.set_xlim(years[0], years[-1])
        if years[0] < self.base_year < years[-1]:
            axes.axvspan(years[0], self.base_year, color=GREY, alpha=0.09, linewidth=0)
        return axes

    def lines_from_zero(self, table: pd.DataFrame, looks: Mapping[str, Sequence[str]]) -> Axes:
        """Draw a line for each column of a table by year. `looks` gives each column's colour and then its dashes."""
        axes = self.year_axes(table.index)
        for name in table:
            axes.plot(table[name], color=looks[name][0], linestyle=looks[name][1], label=self.words(name))
        axes.set_ylim(bottom=0)
        return axes

    def year_note(self, *sentences: str) -> str:
        shaded = self.first_year < self.base_year < self.last_year
        return self.words.sentences(*sentences, self.words("shaded", year=self.base_year) if shaded else "")

    def split(self, measures: list[str], *by: str) -> pd.DataFrame:
        """Return the rows of the distribution table that are split by these dimensions and by no other."""
        table = self.results.distribution
        assert table is not None
        table = table[table["measure"].isin(measures)]
        wanted = (table[list(LABELS)] != "all") == [name in by for name in LABELS]
        return table.loc[wanted.all(axis="columns"), ["measure", "year", *by, "value", "agents", "standard_error"]]
