"""Write the sentences and tables of a stochastic run, for both the report and the terminal."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from microsim.analysis.stochastic.future import COHORT_RETURN, GENDER_GAP
from microsim.analysis.stochastic.results import Futures
from microsim.analysis.stochastic.spread import QUANTILES
from microsim.measures.fund.indicators import VALUATION_YEARS
from microsim.report.kit.table import Table
from microsim.report.kit.units import number, percent
from microsim.runs.headlines import EVENT_YEARS, FIGURES, WITHOUT_SUBSIDY
from microsim.support.groups import FUNDS
from microsim.support.i18n import Words

_BRIEF = ("p10", "p50", "p90")


class FuturesText:
    def __init__(self, futures: Futures, lang: str, brief: bool = False) -> None:
        """With `brief`, tables have fewer columns, so that they fit a terminal."""
        self._levels = {name: level for name, level in QUANTILES.items() if name in _BRIEF or not brief}
        self.futures, self.words = futures, Words(lang, "run", "scenario_keys", "stochastic")
        self.base_year, self.until = futures.scenario.run.base_year, futures.scenario.run.until
        self.intervals = futures.intervals.set_index("measure")
        subsidy = futures.fan.query("series == 'subsidy' and year > @self.base_year")
        self.subsidised = subsidy["p97_5"].any()
        suffixes = ("", WITHOUT_SUBSIDY) if self.subsidised else ("",)
        self.fund_measures = [name + suffix for suffix in suffixes for name in FIGURES]

    def measures_starting(self, prefix: str) -> list[str]:
        """List the measures that start with `prefix` and that most futures have, in order of year or decade."""
        known = self.intervals.index[2 * self.intervals["futures"] > len(self.futures.runs)]
        return sorted(name for name in known if name.startswith(prefix))

    def headline(self) -> str:
        words, year, balance = self.words, self.intervals.loc["depletion_year"], self.intervals.loc["actuarial_balance"]
        shape = "never" if np.isinf(year["p10"]) else "late" if np.isinf(year["p50"]) else "open"
        facts = {name: f"{year[name]:.0f}" for name in _BRIEF}
        depletion = words(
            f"depletion_{'between' if np.isfinite(year['p90']) else shape}",
            **facts,
            share=percent(1 - year["share_never"], 0 if len(self.futures.runs) <= 100 else 1),
            runs=number(len(self.futures.runs)),
            until=self.until,
        )
        shares = {name: percent(balance[name], 1, signed=True) for name in facts}
        return words.sentences(
            depletion,
            words("balance_range", **shares) if balance["futures"] else "",
            words("counts_subsidy") if self.subsidised else "",
            self._comparison(),
        )

    def label(self, measure: str) -> str:
        words, name = self.words, measure.removesuffix(WITHOUT_SUBSIDY)
        if (fund := measure.rpartition("_")[2]) in FUNDS:
            return words("of_fund", measure=self.label(measure.removesuffix(f"_{fund}")), fund=words(f"fund_{fund}"))
        if measure.startswith(GENDER_GAP):
            return words("gap_in", year=measure.removeprefix(GENDER_GAP))
        if measure.startswith(COHORT_RETURN):
            return words("return_of", decade=measure.removeprefix(COHORT_RETURN).rstrip("s"))
        text = words(name, base_year=self.base_year, years=min(VALUATION_YEARS, self.until - self.base_year))
        return text if name == measure else words("unsubsidised", measure=text)

    def fund_table(self) -> Table:
        funds = FUNDS if self.futures.scenario.is_national else ()
        by_fund = [f"{name}_{fund}" for fund in funds for name in FIGURES[1:]]
        return self._quantile_table(self.intervals, [*self.fund_measures, *by_fund], "fund_caption", self._level)

    def people_table(self) -> Table:
        measures = [*self.measures_starting(GENDER_GAP), *self.measures_starting(COHORT_RETURN)]
        return self._quantile_table(self.intervals, measures, "people_caption", self._level)

    def difference_table(self) -> Table:
        futures, words = self.futures, self.words
        if futures.differences is None or futures.against is None:
            return Table((), ())
        gaps = futures.differences.set_index("measure")
        measures = [name for name in self._main_measures(self.fund_measures) if name in gaps.index]
        table = self._quantile_table(gaps, measures, "difference_caption", _change)
        rows = [
            (*row, percent(gaps["share_higher"][name], 0), percent(gaps["share_lower"][name], 0))
            for name, row in zip(measures, table.rows, strict=True)
        ]
        return Table((*table.headers, words("higher"), words("lower")), rows, table.caption)

    def variance_table(self) -> Table:
        words, table = self.words, self.futures.variance
        measures = [name for name in self._main_measures(list(FIGURES[1:])) if name in set(table["measure"])]
        shares = table.set_index(["measure", "source"])
        cells = shares["share"].map(percent) + " ± " + (100 * shares["standard_error"]).map(lambda gap: number(gap, 1))
        drawn = self.futures.run_info["sources"] if measures else []
        rows = [(words(f"source_{source}"), *(cells[name][source] for name in measures)) for source in drawn]
        caption = words("variance_caption", pairs=number(self.futures.run_info["variance_pairs"]))
        return Table(("", *map(self.label, measures)), rows, caption)

    def _main_measures(self, of_fund: list[str]) -> list[str]:
        return [*of_fund, *self.measures_starting(GENDER_GAP)[-1:], *self.measures_starting(COHORT_RETURN)[-1:]]

    def _comparison(self) -> str:
        futures = self.futures
        if futures.differences is None or futures.against is None:
            return ""
        gap = futures.differences.set_index("measure").loc["actuarial_balance"]
        points = {name: _change("actuarial_balance", gap[name]) for name in _BRIEF}
        return self.words("difference_range", other=futures.against.name, **points) if gap["futures"] else ""

    def _quantile_table(
        self, table: pd.DataFrame, measures: list[str], caption: str, shown: Callable[[str, float], str]
    ) -> Table:
        words, futures = self.words, self.futures
        columns = (*self._levels, "central")
        rows = [(self.label(name), *(shown(name, table[column][name]) for column in columns)) for name in measures]
        headers = ("", *(words("median") if level == 0.5 else f"{100 * level:g}%" for level in self._levels.values()))
        names = {"own": futures.scenario.name, "other": futures.against and futures.against.name}
        return Table((*headers, words("central")), rows, words(caption, **names))

    def _level(self, measure: str, value: float) -> str:
        if measure.startswith(EVENT_YEARS):
            return f">{self.until}" if np.isinf(value) else f"{value:.0f}"
        return number(100 * value, 1 if measure.startswith(GENDER_GAP) else 2)


def _change(measure: str, value: float) -> str:
    shown, digits = (value, 0) if measure.startswith(EVENT_YEARS) else (100 * value, 2)
    return number(shown, digits, signed=value != 0)
