"""Inputs and array helpers that the papers share. Arrays are indexed [year, sex, age on 1 January]."""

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
    """Return the male and female ages as a column that broadcasts against [..., sex, age]."""
    return np.array([[ages["male"]], [ages["female"]]])


def yearly_sum(values: Floats) -> Floats:
    return values.sum(axis=(1, 2))


def recorded_wage(years: Integers) -> Floats:
    """Return the average urban wage, or in earlier years that of staff and workers, interpolating any gaps."""
    known = official("wage_urban_nonprivate").combine_first(official("wage_staff_and_workers"))
    return np.exp(np.interp(years, known.index, np.log(known)))


def scaled_to(persons: Floats, total: float) -> Floats:
    return persons * total / persons.sum()
