"""What a stochastic run returns, and its files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from microsim.files.writing.tables import write_json, write_table
from microsim.scenario.loading import write_scenario
from microsim.scenario.schema import Scenario

_TABLES = ("fan", "runs", "intervals", "depletion", "variance")
_COMPARISON_TABLES = ("differences", "difference_fan")


def result_files(compared: bool) -> list[str]:
    tables = (*_TABLES, *_COMPARISON_TABLES) if compared else _TABLES
    return [*(f"{name}.csv" for name in tables), "scenario.toml", "run.json", *["against.toml"] * compared]


@dataclass(frozen=True, repr=False)
class Futures:
    """Each frame is the CSV file of its name, and `run_info` is run.json. The last three are for a comparison."""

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

    def __repr__(self) -> str:
        return f"<{len(self.runs):,} futures of {self.scenario.name!r}>"

    def _write(self, draft: Path) -> None:
        for name in (*_TABLES, *_COMPARISON_TABLES):
            if (table := getattr(self, name)) is not None:
                write_table(table, draft / f"{name}.csv")
        for name, scenario in (("scenario", self.scenario), ("against", self.against)):
            if scenario:
                write_scenario(scenario, draft / f"{name}.toml")
        write_json(self.run_info, draft / "run.json")
