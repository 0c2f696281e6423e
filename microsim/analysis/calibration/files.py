"""Read and write the files of a fit: its parameters as a scenario, and the equally good fits as a table."""

from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from microsim.analysis.calibration.parameters import KEYS, scenario_keys, with_parameters
from microsim.files.writing.atomic import atomic_file
from microsim.files.writing.tables import read_result_table, write_table
from microsim.scenario.dated import replaced_from_first_date
from microsim.scenario.keys import with_values
from microsim.scenario.loading import FITTED_FILE, baseline, nested
from microsim.scenario.schema import Scenario
from microsim.scenario.toml_file import read_scenario_file, saved_toml

if TYPE_CHECKING:  # importing scipy.stats would add a second to every report
    from microsim.analysis.calibration.fitting import Fit

FITS_FILE = FITTED_FILE.with_name("fits.csv")


def fitted_toml(fit: "Fit") -> str:
    header = f"# {len(fit.values)} parameters fitted by `microsim calibrate`. The file also works as a scenario.\n"
    return header + saved_toml(_tables(fit))


def is_shipped_fit(fit: "Fit") -> bool:
    """Tell whether the baseline has this very fit, whichever release wrote the baseline's file."""
    return _tables(fit) == read_scenario_file(FITTED_FILE)[0]


def _tables(fit: "Fit") -> dict[str, Any]:
    return nested(scenario_keys(fit.values, fit.parameters), "fitted parameters")


def write_fit(fit: "Fit", folder: Path) -> None:
    with atomic_file(folder / FITTED_FILE.name) as draft:
        draft.write_bytes(fitted_toml(fit).encode())
    write_table(fit.fits, folder / FITS_FILE.name)


def shipped_fits() -> pd.DataFrame:
    """Return the baseline's fit, followed by the equally good ones."""
    return read_result_table(FITS_FILE)


def last_fitted_year() -> int:
    """Return the last year that the shipped fit used. Later official figures are out of sample."""
    return int(shipped_fits()["fitted_until"].iloc[0])


def under_each_fit(scenario: Scenario, fitted: pd.DataFrame | None = None) -> list[Scenario]:
    """Return the scenario under each fit, by default the shipped ones. Values that it sets itself are kept."""
    rows = (shipped_fits() if fitted is None else fitted)[KEYS].to_numpy()
    fits = [with_parameters(baseline(), values) for values in rows]

    def value_under(fit: Scenario, key: str) -> Any:
        own, best, other = (attrgetter(key)(each) for each in (scenario, fits[0], fit))
        if own == best:
            return other
        if not isinstance(own, dict):
            return own
        first_change = min(date for date in own | best if own.get(date) != best.get(date))
        own_part = {date: value for date, value in own.items() if date >= first_change}
        return replaced_from_first_date(other, own_part) if own_part else own

    return [with_values(scenario, {key: value_under(fit, key) for key in scenario_keys(rows[0])}) for fit in fits]
