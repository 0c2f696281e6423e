"""Life tables by exact age, and their conversion to the calendar-year layout that the model steps in."""

import csv

import numpy as np

from microsim.errors import InputError, suggestion
from microsim.resources import DATA_DIR
from microsim.vocabulary import MAX_AGE, SEXES, Floats

INSURANCE_TABLES = {"CL1-2": ("CL1", "CL2"), "CL3-4": ("CL3", "CL4"), "CL5-6": ("CL5", "CL6")}


def insurance_life_table(name: str) -> Floats:
    """qx[sex, exact age] of the China Life Insurance Mortality Table 2010-2013; 1 from its last age on."""
    if name not in INSURANCE_TABLES:
        raise InputError(f"Unknown life table '{name}'. {suggestion(name, INSURANCE_TABLES)}")
    qx = np.ones((len(SEXES), MAX_AGE + 1))
    with (DATA_DIR / "demography" / "insurance_life_tables.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["table"] in INSURANCE_TABLES[name]:
                qx[SEXES.index(row["sex"]), int(row["age"])] = float(row["qx"])
    return qx
