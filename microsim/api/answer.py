"""The result of a function that has no class of its own."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from microsim.api.shown import Shown
from microsim.files.writing.tables import write_json, write_table
from microsim.scenario.loading import write_scenario
from microsim.scenario.schema import Scenario


@dataclass(frozen=True, repr=False, eq=False)
class Answer(Shown):
    """`tables` are frames by the names of their CSV files, the main one first. `summary` holds single figures.

    `scenario` is the one asked about or, after `solve` and `calibrate`, the one found.
    """

    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any] = field(default_factory=dict)
    scenario: Scenario | None = None
    notes: Iterable[str] = ()

    def __repr__(self) -> str:
        figures = {name: value for name, value in self.summary.items() if not isinstance(value, dict | list)}
        return f"<Answer with the tables {', '.join(self.tables)}{f': {figures}' if figures else ''}>"

    def _write(self, draft: Path) -> None:
        for name, table in self.tables.items():
            write_table(table, draft / f"{name}.csv")

    def _write_record(self, draft: Path, **own: Any) -> None:
        from microsim.runs.provenance import provenance

        assert self.scenario
        write_scenario(self.scenario, draft / "scenario.toml")
        write_json(provenance(self.scenario) | own, draft / "run.json")

    def _main_table(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))

    def _notes(self) -> list[str]:
        return list(self.notes)
