"""What a run returns, and its folder on disk."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from microsim.files.writing.folder import check_whole
from microsim.files.writing.tables import read_result_table, write_json, write_table
from microsim.measures.microdata.request import EXPORTS
from microsim.scenario.loading import saved_scenario, write_scenario
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError

RESULT_FORMAT_VERSION = 1
RESULT_FILES = ("fund.csv", "summary.json", "distribution.csv", "report.html", "scenario.toml", "run.json")


@dataclass(frozen=True, repr=False)
class Results:
    """One run. `summary` and `run_info` are what `summary.json` and `run.json` hold."""

    scenario: Scenario
    fund: pd.DataFrame
    summary: dict[str, Any]
    run_info: dict[str, Any]
    distribution: pd.DataFrame | None = None
    exports: dict[str, pd.DataFrame] = field(default_factory=dict)
    export_format: str = "parquet"

    def __repr__(self) -> str:
        headline = {name: self.summary[name] for name in ("first_deficit_year", "depletion_year", "actuarial_balance")}
        return f"<Results of {self.scenario.name!r}: {headline}>"

    def _write(self, draft: Path) -> None:
        write_table(self.fund, draft / "fund.csv")
        if self.distribution is not None:
            write_table(self.distribution, draft / "distribution.csv")
        for name, table in self.exports.items():
            write_table(table, draft / f"{name}.{self.export_format}")
        write_json(self.summary, draft / "summary.json")
        write_json(self.run_info, draft / "run.json")
        write_scenario(self.scenario, draft / "scenario.toml")


def load_results(folder: str | os.PathLike[str]) -> Results:
    """A saved run, exactly as it was written. A folder with a file missing or edited is refused."""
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
    numbered = not scenario.membership.members_file
    return Results(
        scenario=scenario,
        fund=read_result_table(path / "fund.csv"),
        summary=json.loads((path / "summary.json").read_bytes()),
        run_info=run_info,
        distribution=read_result_table(path / "distribution.csv") if "distribution.csv" in names else None,
        exports={
            name: read_result_table(path / file, () if numbered and name != "members" else ("id",))
            for name, file in files.items()
        },
        export_format=next((file.suffix[1:] for file in files.values()), "parquet"),
    )
