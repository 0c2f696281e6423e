"""The files of a fit: the parameters as a scenario, and the equally good fits as a table."""

from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import tomli_w

from microsim.analysis.calibration.parameters import KEYS, scenario_keys, with_parameters
from microsim.files.writing.atomic import atomic_file
from microsim.files.writing.tables import read_result_table, write_table
from microsim.scenario.dated import replaced_from_first_date
from microsim.scenario.loading import FITTED_FILE, baseline
from microsim.scenario.schema import FORMAT_VERSION, Scenario

if TYPE_CHECKING:  # scipy.stats would add a second to every report
    from microsim.analysis.calibration.fitting import Fit

FITS_FILE = FITTED_FILE.with_name("fits.csv")


def fitted_toml(fit: "Fit") -> str:
    tables: dict[str, dict] = {}
    for key, value in scenario_keys(fit.values, fit.parameters).items():
        *path, name = key.split(".")
        reduce(lambda table, part: table.setdefault(part, {}), path, tables)[name] = value
    header = f"# {len(fit.values)} parameters fitted by `microsim calibrate`. The file also works as a scenario.\n"
    return header + tomli_w.dumps({"format_version": FORMAT_VERSION, **tables})


def write_fit(fit: "Fit", folder: Path) -> None:
    with atomic_file(folder / FITTED_FILE.name) as draft:
        draft.write_bytes(fitted_toml(fit).encode())
    write_table(fit.fits, folder / FITS_FILE.name)


def shipped_fits() -> pd.DataFrame:
    """The baseline's fit first, then the equally good ones."""
    return read_result_table(FITS_FILE)


def last_fitted_year() -> int:
    """Official figures added after it are out of sample until the next calibration."""
    return int(shipped_fits()["fitted_until"].iloc[0])


def under_each_fit(scenario: Scenario, fitted: pd.DataFrame | None = None) -> list[Scenario]:
    """The scenario under each fit, by default the shipped ones. A key that differs from the best fit's stays."""
    rows = (shipped_fits() if fitted is None else fitted)[KEYS].to_numpy()
    fits = [with_parameters(baseline(), values) for values in rows]
    places = [key.split(".") for key in scenario_keys(rows[0])]

    def under(fit: Scenario) -> Scenario:
        values, usual, other = scenario.model_dump(), fits[0].model_dump(), fit.model_dump()
        for table, name in places:
            own, shipped = values[table][name], usual[table][name]
            if own == shipped:
                values[table][name] = other[table][name]
            elif isinstance(own, dict):
                first_change = min(date for date in own | shipped if own.get(date) != shipped.get(date))
                own_part = {date: value for date, value in own.items() if date >= first_change}
                values[table][name] = replaced_from_first_date(other[table][name], own_part) if own_part else own
        return Scenario.model_validate(values)

    return [under(fit) for fit in fits]
