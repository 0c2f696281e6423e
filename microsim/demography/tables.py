"""Load the shipped demographic tables, and define the years that they cover."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from microsim.support import timeline
from microsim.support.errors import InputError
from microsim.support.groups import SEXES
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import MAX_AGE

DEMOGRAPHY_DIR = DATA_DIR / "demography"

FIRST_YEAR, LAST_YEAR = timeline.FIRST_YEAR, timeline.LAST_PROJECTED_YEAR
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
SEX_BY_AGE = (len(SEXES), MAX_AGE + 1)
MOTHERS_AGE_GROUPS = range(10, 55, 5)

_COLUMN_TYPES = {"year": int, "age": int, "sex": "U6", "table": "U3", "publisher": "U20", "status": "U9"}


@cache
def shipped_table(name: str) -> NDArray[np.void]:
    """Load a table that calibration/build_demography.py wrote, as a read-only array with named columns."""
    path = DEMOGRAPHY_DIR / f"{name}.csv"
    try:
        header, *rows = path.read_text(encoding="utf-8-sig").splitlines()
        columns = [(column, _COLUMN_TYPES.get(column, float)) for column in header.split(",")]
        table = np.loadtxt(rows, dtype=columns, delimiter=",", ndmin=1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error} Reinstall, or rebuild it with calibration/build_demography.py.") from error
    table.flags.writeable = False
    return table
