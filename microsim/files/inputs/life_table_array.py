"""Extend a life table to every year and age."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microsim.files.inputs.life_table import SLOPE_AGES
from microsim.files.reader.findings import option
from microsim.support.errors import InputError
from microsim.support.vocabulary import MAX_AGE, Floats


def life_table_array(frame: pd.DataFrame, years: Sequence[int] | np.ndarray | None = None) -> Floats:
    """Return qx[sex, age], or qx[year, sex, age] for `years`: linear between the table's years, flat outside.

    Ages below the table take its first rate. Beyond its last age the force of mortality keeps growing as it did over
    the last ten. At MAX_AGE, qx is 1.
    """
    by_year = dict(list(frame.groupby("year"))) if "year" in frame else {0: frame}
    tables = np.array([[_all_ages(rows) for _, rows in table.groupby("sex")] for table in by_year.values()])
    if years is None:
        if len(tables) > 1:
            raise InputError(
                f"the life table has the years {min(by_year)} to {max(by_year)}, and only one can be used. "
                f"Choose, as in {option('life_table_year', max(by_year))}."
            )
        return tables[0]
    return np.apply_along_axis(lambda rates: np.interp(years, list(by_year), rates), 0, tables)


def _all_ages(rows: pd.DataFrame) -> Floats:
    ages, rates = rows.age.to_numpy(), rows.qx.to_numpy()
    qx = np.interp(np.arange(MAX_AGE + 1), ages, rates)
    earlier, last = rates[max(-len(rates), -SLOPE_AGES - 1)], rates[-1]
    if 0 < earlier < last < 1:
        growth = (np.log1p(-last) / np.log1p(-earlier)) ** (1 / min(len(rates) - 1, SLOPE_AGES))
        beyond = qx[ages[-1] + 1 :]
        beyond[:] = 1 - (1 - last) ** (growth ** np.arange(1, len(beyond) + 1))
    qx[MAX_AGE] = 1.0
    return qx
