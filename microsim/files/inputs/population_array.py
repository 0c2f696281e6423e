"""Turn a population table into counts on 31 December of every year."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microsim.support.errors import InputError
from microsim.support.groups import SEXES
from microsim.support.vocabulary import MAX_AGE, Floats


def covered_years(frame: pd.DataFrame) -> tuple[int, int]:
    """Return the first and last year for which the table gives a year-end count."""
    dates = frame.year + frame.get("year_fraction", 1.0)
    return int(np.ceil(dates.min())) - 1, int(dates.max() + 0.5) - 1


def population_array(frame: pd.DataFrame, years: Sequence[int] | np.ndarray) -> Floats:
    """Return persons[year, sex, age] on 31 December, interpolating each cohort geometrically between counts."""
    dates, date_index = np.unique(frame.year + frame.get("year_fraction", 1.0), return_inverse=True)
    counts = np.zeros((len(dates), len(SEXES), MAX_AGE + 1))
    counts[date_index, frame.sex, frame.age] = frame.persons
    first, last = covered_years(frame)
    if min(years) < first or max(years) > last:
        raise InputError(
            f"The population table covers the ends of {first} to {last}, "
            f"but {min(years)} to {max(years)} are needed. Add years to it, or end the run earlier."
        )
    return np.array([_count_at(year + 1.0, dates, counts) for year in years])


def _count_at(date: float, dates: Floats, counts: Floats) -> Floats:
    after = int(np.searchsorted(dates, date))
    if after == len(dates) or dates[after] == date:
        return counts[min(after, len(dates) - 1)]  # The last mid-year count also stands for its year's end.
    ages = np.arange(MAX_AGE + 1)
    since, until = date - dates[after - 1], dates[after] - date
    earlier = np.array([np.interp(ages - since, ages, row, left=np.nan) for row in counts[after - 1]])
    later = np.array([np.interp(ages + until, ages, row, right=0) for row in counts[after]])
    earlier = np.where(np.isnan(earlier), later, earlier)  # These were born after the earlier count.
    share = since / (since + until)
    geometric = earlier ** (1 - share) * later**share
    return np.where(geometric > 0, geometric, earlier * (1 - share) + later * share)
