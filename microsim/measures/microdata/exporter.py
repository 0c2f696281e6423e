"""Collect the exported tables of persons while a run goes on."""

import numpy as np
import pandas as pd

from microsim.engine.blocks import BIRTH_YEARS
from microsim.measures.distribution.table import labelled
from microsim.measures.microdata.members import living_members
from microsim.measures.microdata.persons import persons_table
from microsim.measures.microdata.request import ExportRequest
from microsim.model.pension_model import PensionModel
from microsim.model.recorder import Recorder
from microsim.schemes.employee.columns import DEAD, LEFT, STATUSES
from microsim.support.errors import InputError
from microsim.support.runtime.limits import GIGABYTE, available_bytes

# Memory is at its peak while the file is written. A row of persons or members is as wide as three of histories.
_BYTES_PER_ROW = {"parquet": 300, "csv": 900}
_USUAL_AGES = 20, 90  # of joining and of dying, for a generous count of person-years


class Exporter:
    """Call `observe` at the opening and after each year, and `finish` after the last."""

    def __init__(self, model: PensionModel, request: ExportRequest) -> None:
        run = model.resolved.scenario.run
        self._model, self._request = model, request
        self._members_year = run.base_year if request.members_year is None else request.members_year
        self._tables: dict[str, pd.DataFrame] = {}
        if "members" in request.names and not model.year <= self._members_year <= run.until:
            raise InputError(
                f"--export-year: the members of {self._members_year} are not in this run, which has those of "
                f"{model.year} to {run.until}. Choose one of these years."
            )
        if request.names:
            self._check_memory()
        if "histories" in request.names:
            model.recorder = Recorder(model.employee)

    def observe(self) -> None:
        if "members" in self._request.names and self._model.year == self._members_year:
            self._tables["members"] = living_members(self._model)

    def finish(self) -> dict[str, pd.DataFrame]:
        """Return the tables. This may call `PensionModel.finish_lives`."""
        if recorder := self._model.recorder:
            years, self._model.recorder = recorder.table(), None
            years["account_balance"] *= ~years["status"].isin((DEAD, LEFT))
            years["id"] = self._model.membership.shown_ids(years["id"].to_numpy())
            years["status"] = labelled(STATUSES, years["status"].to_numpy())
            self._tables["histories"] = years
        if "persons" in self._request.names:
            self._tables["persons"] = persons_table(self._model)
        return {name: self._tables[name] for name in self._request.names}

    def _check_memory(self) -> None:
        model, request = self._model, self._request
        lives = model.membership.capacity().sum(axis=1)
        first = np.maximum(BIRTH_YEARS + _USUAL_AGES[0], model.year)
        last = np.minimum(np.maximum(BIRTH_YEARS + _USUAL_AGES[1], model.year + 5), model.resolved.scenario.run.until)
        person_years, wide_rows = int(lives @ np.maximum(last - first, 1)), 3 * int(lives.sum())
        rows = sum(person_years if name == "histories" else wide_rows for name in request.names)
        needed, available = rows * _BYTES_PER_ROW[request.file_format], available_bytes()
        if needed > available:
            other_format = ", or --export-format parquet" if request.file_format == "csv" else ""
            raise InputError(
                f"--export: {' and '.join(request.names)} would need about {needed / GIGABYTE:,.1f} GB, and "
                f"{available / GIGABYTE:,.1f} GB are free. Use at most {0.8 * available / needed:.1%} as many agents "
                f"(--agents) or records, or an earlier --until{other_format}."
            )
