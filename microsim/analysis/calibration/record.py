"""Assemble the official record, and the targets of a fit."""

import os
import tempfile
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from microsim.files.inputs.targets import read_targets
from microsim.files.shipped.national import official, official_table
from microsim.files.writing.tables import write_table
from microsim.scenario.layers import named_file
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR
from microsim.support.timeline import FIRST_YEAR

OwnTargets: TypeAlias = pd.DataFrame | str | os.PathLike[str]
# Each model series maps to its official series and its weight in the fit. A series of weight 0 is only a check.
_OFFICIAL = {
    "workers": ("insured_workers", 0),
    "retirees": ("retirees", 0),
    "contributions": ("contributions", 0.5),
    "expenditure": ("expenditure", 1),
    "enterprise_workers": ("enterprise_workers", 0),
    "enterprise_retirees": ("enterprise_retirees", 0),
    "enterprise_contributions": ("mof_enterprise_contributions", 1),
    "enterprise_expenditure": ("mof_enterprise_expenditure", 1),
    "public_contributions": ("mof_public_contributions", 0.5),
    "public_expenditure": ("mof_public_expenditure", 0.5),
    "enterprise_monthly_pension": ("enterprise_avg_pension", 1),
    "paying_share": ("share_of_insured_paying", 1),
    "enterprise_accounts": ("individual_account_notional", 0),
    "implied_subsidy": ("fiscal_subsidy", 0),
}
_SINGLE_FACTS = {
    "public_monthly_pension": ("government_avg_pension", 0.5),
    "retirement_age": ("average_retirement_age", 0),
}
# Before 2005 the fund also paid off arrears and took over the industry schemes, which the model leaves out.
_SETTLED_FROM, _EARLY_WEIGHT = 2005, 0.25
STATUS_WEIGHTS = {"checked": 1.0, "estimate": 0.5, "unchecked": 0.5}


def official_record() -> pd.DataFrame:
    """Return the official figures, with the columns series, year, value, status and weight."""
    return _official_record().copy()


@cache
def _official_record() -> pd.DataFrame:
    table, facts = official_table(), pd.read_csv(DATA_DIR / "micro_facts.csv", dtype={"year": str})
    parts = [table[table["series"] == source].assign(series=name, weight=w) for name, (source, w) in _OFFICIAL.items()]
    for name, (source, weight) in _SINGLE_FACTS.items():
        fact = facts[facts["series"] == source]
        parts.append(fact.assign(series=name, weight=weight, year=fact["year"].str[-4:].astype(int)))
    spending = table[table["series"] == "expenditure"]
    per_retiree = spending["value"] / spending["year"].map(official("retirees"))
    parts.append(spending.assign(series="average_pension", value=per_retiree, weight=0))
    record = pd.concat(parts, ignore_index=True).query("year > @FIRST_YEAR")
    record["weight"] *= np.where(record["year"] < _SETTLED_FROM, _EARLY_WEIGHT, 1)
    return record[["series", "year", "value", "status", "weight"]].reset_index(drop=True)


def targets(
    scenario: Scenario, last_year: int | None = None, added: OwnTargets | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the targets, and notes on reading them: the scenario's file or else the official record, plus `added`."""
    name, base_year = scenario.history.targets_file, scenario.run.base_year
    table, notes = _own_targets(scenario, named_file(name)) if name else (official_record(), [])
    if added is not None:
        own, own_notes = _own_targets(scenario, added)
        table = pd.concat([table[table["weight"] > 0], own], ignore_index=True)
        replaced = table.duplicated(["series", "year"], keep="last")
        notes += own_notes
        if replaced.any():
            notes.append(f"{replaced.sum()} added targets take the place of others.")
        table = table[~replaced]
    table = table[(table["weight"] > 0) & (table["year"] <= min(base_year, last_year or base_year))]
    if table.empty:
        raise InputError(f"{name or '--fit-until'}: no target with a weight falls in the years to be fitted.")
    return table.reset_index(drop=True), notes


def _own_targets(scenario: Scenario, given: OwnTargets) -> tuple[pd.DataFrame, list[str]]:
    if isinstance(given, pd.DataFrame):
        with tempfile.TemporaryDirectory() as folder:  # so that a frame gets the same checks as a file
            write_table(given, path := Path(folder) / "targets.csv")
            try:
                table, notes = _own_targets(scenario, path)
            except InputError as error:
                raise InputError(str(error).replace(str(path), "add_targets")) from None
        return table, [note.replace(str(path), "add_targets") for note in notes]
    loaded, base_year = read_targets(given, scenario.read), scenario.run.base_year
    known = set(official_record()["series"])
    if not known.issuperset(loaded.frame["series"]):
        # Imported late, so that a report can read the record without loading the engine.
        from microsim.analysis.calibration.simulated import fund_columns

        known |= set(fund_columns(scenario))
    for series, year, value in loaded.frame[["series", "year", "value"]].itertuples(index=False):
        if series not in known:
            raise InputError(f"{given}: column series: the model has no '{series}'. {suggestion(series, known)}")
        if not (FIRST_YEAR < year <= base_year and value > 0):
            raise InputError(
                f"{given}: {series} in {year}: a target needs a year from {FIRST_YEAR + 1} to {base_year} "
                "and a value above 0."
            )
    return loaded.frame, list(loaded.notes)


def counterparts(table: pd.DataFrame, simulated: pd.DataFrame) -> np.ndarray:
    """Return the simulated figure for each row of a record or a table of targets."""
    rows, columns = simulated.index.get_indexer(table["year"]), simulated.columns.get_indexer(table["series"])
    return simulated.to_numpy()[rows, columns]
