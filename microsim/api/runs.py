"""One run, scenarios compared, and many futures."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, Self, TypeVar

import pandas as pd

from microsim.analysis.reforms import compare as comparing
from microsim.analysis.reforms.winners import rows_split_by
from microsim.analysis.stochastic import experiment
from microsim.analysis.stochastic import results as futures
from microsim.api.shown import Shown
from microsim.runs import results, single_run
from microsim.runs.headlines import FIGURES, fund_cases
from microsim.support.i18n import Words

if TYPE_CHECKING:
    from microsim.report.kit.page import Page

Arguments = ParamSpec("Arguments")
Kind = TypeVar("Kind", bound="_Public")


class _Public(Shown):
    @classmethod
    def _of(cls, plain: Any) -> Self:
        return cls(**vars(plain))


class Results(results.Results, _Public):
    save = Shown.save

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.run.headline import headline

        subsidised = self.fund["subsidy"][self.fund["year"] > self.summary["base_year"]].any()
        return [headline(self.summary, Words(lang), subsidised), *Shown.describe(self, lang)]

    def _page(self, lang: str) -> "Page":
        from microsim.report.run.page import run_page

        return run_page(self, lang)

    def _main_table(self) -> pd.DataFrame:
        cases = pd.DataFrame(fund_cases(self.summary), columns=FIGURES, dtype=object)
        return cases.assign(subsidy=["with", "without"])[["subsidy", *FIGURES]]

    def _notes(self) -> list[str]:
        return self.summary["notes"]


class Comparison(comparing.Comparison, _Public):
    save, reference = Shown.save, comparing.Comparison.reference

    @classmethod
    def _of(cls, plain: Any) -> Self:
        return cls(**vars(plain) | {"runs": {name: Results._of(each) for name, each in plain.runs.items()}})

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.reforms import text

        words = Words(lang, text.CATALOGUE)
        return [text.comparison_headline(self, words), *text.cautions(self, words), *text.reading_notes(self, words)]

    def _page(self, lang: str) -> "Page":
        from microsim.report.reforms.page import comparison_page

        return comparison_page(self, lang)

    def _main_chart(self, names: list[str]) -> str:
        return next((name for name in names if name.startswith("groups-")), names[0])

    def _main_table(self) -> pd.DataFrame:
        rows = rows_split_by(self.winners) if self.groups is None else self.groups
        return rows[["scenario", *self.by, "agents", "net_change", "net_change_error", "working_years_change"]]

    def _notes(self) -> list[str]:
        from microsim.report.reforms import text

        return text.cautions(self, Words("en", text.CATALOGUE))


class Futures(futures.Futures, _Public):
    save = Shown.save

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.stochastic.text import FuturesText

        return [FuturesText(self, lang).headline(), *Shown.describe(self, lang)]

    def _page(self, lang: str) -> "Page":
        from microsim.report.stochastic.page import futures_page

        return futures_page(self, lang)

    def _main_table(self) -> pd.DataFrame:
        return self.intervals[self.intervals["measure"].isin(FIGURES)]

    def _notes(self) -> list[str]:
        return self.run_info["notes"]


def _returning(kind: type[Kind], function: Callable[Arguments, Any]) -> Callable[Arguments, Kind]:
    @wraps(function)
    def public(*arguments: Arguments.args, **named: Arguments.kwargs) -> Kind:
        return kind._of(function(*arguments, **named))

    public.__module__ = __name__  # where pickle looks for it
    return public


run = _returning(Results, single_run.run)
load_results = _returning(Results, results.load_results)
compare = _returning(Comparison, comparing.compare)
stochastic = _returning(Futures, experiment.stochastic)
