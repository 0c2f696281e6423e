"""The result of `stochastic`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.runs.headlines import FIGURES
from microsim.runs.presentable import Files, Presentable, csv_files
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words

if TYPE_CHECKING:
    from microsim.report.kit.page import Page

_TABLES = ("fan", "runs", "intervals", "depletion", "variance", "differences", "difference_fan")


@dataclass(frozen=True, repr=False)
class Futures(Presentable):
    """The result of `stochastic`. Each frame is the CSV file of its name, and `run_info` is run.json.

    `against`, `differences` and `difference_fan` are None unless a second scenario was run on the same futures.
    """

    scenario: Scenario
    fan: pd.DataFrame
    runs: pd.DataFrame
    intervals: pd.DataFrame
    depletion: pd.DataFrame
    variance: pd.DataFrame
    run_info: dict[str, Any]
    against: Scenario | None = None
    differences: pd.DataFrame | None = None
    difference_fan: pd.DataFrame | None = None

    save = Presentable.save

    def __repr__(self) -> str:
        return f"<{len(self.runs):,} futures of {self.scenario.name!r}>"

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.stochastic.text import FuturesText

        return [FuturesText(self, lang).headline(), *map(Words(lang).retold, self.run_info["notes"])]

    def show(self, lang: str = "en") -> None:
        from microsim.report.terminal.futures import show_futures

        show_futures(self, lang)

    def _page(self, lang: str) -> "Page":
        from microsim.report.stochastic.page import futures_page

        return futures_page(self, lang)

    def _main_table(self) -> pd.DataFrame:
        return self.intervals[self.intervals["measure"].isin(FIGURES)]

    def _files(self) -> Files:
        files = csv_files({name: getattr(self, name) for name in _TABLES})
        if self.against:
            files["against.toml"] = self.against
        return files | {"scenario.toml": self.scenario, "run.json": self.run_info}
