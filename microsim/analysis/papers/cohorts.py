"""What the three fund papers share. Their arrays are by [year, sex, age], with age counted on 1 January."""

import tomllib
from functools import cache
from typing import Any

import numpy as np

from microsim.files.shipped.national import official
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

AGES = np.arange(MAX_AGE)


@cache
def paper_inputs(paper: str) -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "papers" / f"{paper}.toml").read_text(encoding="utf-8"))


def by_sex(ages: dict[str, int]) -> Integers:
    """A column that broadcasts against [..., sex, age]."""
    return np.array([[ages["male"]], [ages["female"]]])


def yearly_sum(values: Floats) -> Floats:
    return values.sum(axis=(1, 2))


def recorded_wage(years: Integers) -> Floats:
    """The average wage of urban units; before that series begins, of staff and workers, with gaps filled in."""
    known = official("wage_urban_nonprivate").combine_first(official("wage_staff_and_workers"))
    return np.exp(np.interp(years, known.index, np.log(known)))


def scaled_to(persons: Floats, total: float) -> Floats:
    return persons * total / persons.sum()
