"""The result of one run, and loading it from its folder."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.files.writing.folder import check_whole
from microsim.files.writing.tables import read_result_table
from microsim.measures.microdata.request import EXPORTS
from microsim.runs.headlines import FIGURES, fund_cases
from microsim.runs.presentable import Files, Folder, Presentable, csv_files
from microsim.scenario.loading import saved_scenario
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.groups import FUNDS
from microsim.support.i18n import Words

if TYPE_CHECKING:
    from microsim.report.kit.page import Page

RESULT_FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class Results(Presentable):
    """The result of `run`. `summary` and `run_info` are what `summary.json` and `run.json` hold."""

    scenario: Scenario
    fund: pd.DataFrame
    summary: dict[str, Any]
    run_info: dict[str, Any]
    distribution: pd.DataFrame | None = None
    exports: dict[str, pd.DataFrame] = field(default_factory=dict)
    export_format: str = "parquet"

    save = Presentable.save

    def __repr__(self) -> str:
        headline = {name: self.summary[name] for name in FIGURES}
        return f"<Results of {self.scenario.name!r}: {headline}>"

    def describe(self, lang: str = "en") -> list[str]:
        from microsim.report.run.headline import headline

        words = Words(lang)
        return [headline(self.summary, words, is_subsidised(self)), *map(words.retold, self.summary["notes"])]

    def show(self, lang: str = "en") -> None:
        from microsim.report.terminal.run import show_run

        show_run(with_current_fields(self), lang)

    def _page(self, lang: str) -> "Page":
        from microsim.report.run.page import run_page

        return run_page(with_current_fields(self), lang)

    def _main_table(self) -> pd.DataFrame:
        cases = pd.DataFrame(fund_cases(self.summary), columns=FIGURES, dtype=object)
        return cases.assign(subsidy=["with", "without"])[["subsidy", *FIGURES]]

    def _files(self) -> Files:
        files = csv_files({"fund": self.fund, "distribution": self.distribution})
        files |= {f"{name}.{self.export_format}": table for name, table in self.exports.items()}
        return files | {"summary.json": self.summary, "run.json": self.run_info, "scenario.toml": self.scenario}


def is_subsidised(results: Results) -> bool:
    """Return whether the fund gets any subsidy after the base year."""
    return bool(results.fund["subsidy"][results.fund["year"] > results.summary["base_year"]].any())


def with_current_fields(results: Results) -> Results:
    """Return a copy for reports, in which the figures that release 0.1.0 did not compute are zero or missing.

    That release counted other income as subsidy, and had no implicit debt and no indicators of each fund with subsidy.
    """
    defaults = {"other_income": 0.0, "transition_cost": 0.0, "share_at_floor": float("nan")}
    fund = results.fund.assign(**{name: value for name, value in defaults.items() if name not in results.fund})
    return replace(results, fund=fund, summary=dict.fromkeys(("implicit_debt", *FUNDS)) | results.summary)


def load_results(folder: Folder) -> Results:
    """Load a saved run, exactly as it was written. A folder in which a file is missing or edited is refused."""
    path, names = Path(folder), check_whole(folder)
    if "fund.csv" not in names:
        raise InputError(f"{path}: this folder holds no single run: it has no fund.csv.")
    run_info = json.loads((path / "run.json").read_bytes())
    if run_info["format_version"] != RESULT_FORMAT_VERSION:
        raise InputError(
            f"{path / 'run.json'}: format_version is {run_info['format_version']}; this release reads version "
            f"{RESULT_FORMAT_VERSION}."
        )
    scenario = saved_scenario(path / "scenario.toml")
    files = {name: file for name in EXPORTS for file in map(Path, names) if file.with_suffix("") == Path(name)}
    has_numeric_ids = not scenario.membership.members_file
    return Results(
        scenario=scenario,
        fund=read_result_table(path / "fund.csv"),
        summary=json.loads((path / "summary.json").read_bytes()),
        run_info=run_info,
        distribution=read_result_table(path / "distribution.csv") if "distribution.csv" in names else None,
        exports={
            name: read_result_table(path / file, () if has_numeric_ids and name != "members" else ("id",))
            for name, file in files.items()
        },
        export_format=next((file.suffix[1:] for file in files.values()), "parquet"),
    )
