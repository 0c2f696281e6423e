"""The shipped demographic tables, and the years that they cover."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from microsim.resources import DATA_DIR
from microsim.vocabulary import MAX_AGE, SEXES

DEMOGRAPHY_DIR = DATA_DIR / "demography"

FIRST_YEAR, LAST_YEAR = 1996, 2100
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
SEX_BY_AGE = (len(SEXES), MAX_AGE + 1)
MOTHERS_AGE_GROUPS = range(10, 55, 5)


@cache
def shipped_table(name: str) -> NDArray[np.void]:
    """One of the tables that calibration/build_demography.py writes, read-only, with its columns by name."""
    table = np.genfromtxt(DEMOGRAPHY_DIR / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8-sig")
    table.flags.writeable = False
    return table
