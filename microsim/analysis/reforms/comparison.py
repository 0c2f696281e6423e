"""The result of `compare`."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from microsim.analysis.reforms.winners import rows_split_by
from microsim.runs.presentable import Files, Presentable, csv_files
from microsim.runs.results import Results
from microsim.support.i18n import Words

if TYPE_CHECKING:
    from microsim.report.kit.page import Page


@dataclass(frozen=True, repr=False)
class Comparison(Presentable):
    """The result of `compare`. `fund` is comparison.csv, and each other frame is the CSV file of its name.

    `runs` holds each scenario's own `Results` under its name in those tables, the reference first. `groups` splits the
    winners by the columns that `by` names.
    """

    fund: pd.DataFrame
    headlines: pd.DataFrame
    winners: pd.DataFrame
    runs: dict[str, Results]
    groups: pd.DataFrame | None = None
    by: tuple[str, ...] = ()
    accounts: pd.DataFrame | None = None

    save = Presentable.save

    def __repr__(self) -> str:
        reference, *others = self.runs
        return f"<Comparison of {', '.join(map(repr, others))} with {reference!r}>"

    @property
    def reference(self) -> Results:
        return next(iter(self.runs.values()))

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.reforms import text

        words = Words(lang, text.CATALOGUE)
        return [text.comparison_headline(self, words), *text.cautions(self, words), *text.reading_notes(self, words)]

    def show(self, lang: str = "en") -> None:
        from microsim.report.terminal.reforms import show_comparison

        show_comparison(self, lang)

    def _page(self, lang: str) -> "Page":
        from microsim.report.reforms.page import comparison_page

        return comparison_page(self, lang)

    def _main_chart(self, names: list[str]) -> str:
        return next((name for name in names if name.startswith("groups-")), names[0])

    def _main_table(self) -> pd.DataFrame:
        rows = rows_split_by(self.winners) if self.groups is None else self.groups
        return rows[["scenario", *self.by, "agents", "net_change", "net_change_error", "working_years_change"]]

    def _tables(self) -> dict[str, pd.DataFrame]:
        tables = {name: getattr(self, name) for name in ("headlines", "winners", "groups", "accounts")}
        return {"comparison": self.fund} | {name: table for name, table in tables.items() if table is not None}

    def _scenario_files(self) -> list[str]:
        stems = (re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:60] or "scenario" for name in self.runs)
        return [f"scenarios/{number}-{stem}.toml" for number, stem in enumerate(stems, start=1)]

    def _files(self) -> Files:
        files, records = csv_files(self._tables()), []
        for file, (name, results) in zip(self._scenario_files(), self.runs.items(), strict=True):
            files[file] = results.scenario
            records.append({"scenario": name, "file": file, "notes": results.summary["notes"], **results.run_info})
        shared = {key: records[0][key] for key in ("format_version", "versions", "model", "seed")}
        shared["inputs"] = {name: digest for record in records for name, digest in record["inputs"].items()}
        runs = [{key: value for key, value in record.items() if key not in shared} for record in records]
        return files | {"run.json": shared | {"runs": runs}}
