"""Names and codes that every layer shares. A name's position in its tuple is its code in arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

SEXES = ("male", "female")
MALE, FEMALE = range(2)

OCCUPATIONS = ("worker", "cadre", "public", "flexible")
WORKER, CADRE, PUBLIC, FLEXIBLE = range(4)
OCCUPATION_COUNT = len(OCCUPATIONS)  # a group's code is its sex times this, plus its occupation


COHORTS = ("old", "middle", "new")
OLD, MIDDLE, NEW = range(3)

DEBTS = ("implicit_debt", "transition_debt")

# Age is the calendar year less the birth year. Everyone dies in the year of this age at the latest.
MAX_AGE = 110
YOUNGEST_RETIREMENT_AGE = 35  # the lowest old age that a scenario may set, less the most months early
