"""Names and limits that every layer shares. A name's position in its tuple is its code in arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The "old" retired before the individual accounts began, the "middle" worked both before and after, and the "new"
# joined afterwards (老人, 中人, 新人).
COHORTS = ("old", "middle", "new")
OLD, MIDDLE, NEW = range(3)

DEBTS = ("implicit_debt", "transition_debt")
INCOMES = ("contributions", "subsidy", "other_income")  # the columns of fund.csv that are income, apart from interest
INSURANCE_TABLES = {"CL1-2": ("CL1", "CL2"), "CL3-4": ("CL3", "CL4"), "CL5-6": ("CL5", "CL6")}  # men, women

# Age is the calendar year less the birth year. Everyone dies in the year of this age at the latest.
MAX_AGE = 110
AGES = np.arange(MAX_AGE + 1)
YOUNGEST_RETIREMENT_AGE = 35  # the lowest retirement age that a scenario may set, less the most months early
DIVISOR_AGES = range(40, 71)  # the ages in the law's table of divisors (计发月数)
