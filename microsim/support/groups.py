"""The groups of people and the funds that insure them.

A group is one sex and one occupation, such as female cadres. Arrays hold each name as a code, which is its position
in the tuple of names. Compiled code can index the `GROUP_` arrays just as Python does.
"""

from typing import Any

import numpy as np

SEXES = ("male", "female")
MALE, FEMALE = range(len(SEXES))

OCCUPATIONS = ("worker", "cadre", "public", "flexible")
WORKER, CADRE, PUBLIC, FLEXIBLE = range(len(OCCUPATIONS))

FUNDS = ("enterprise", "public")
ENTERPRISE_FUND, PUBLIC_FUND = range(len(FUNDS))

GROUPS = len(SEXES) * len(OCCUPATIONS)
GROUP_SEX, GROUP_OCCUPATION = np.divmod(np.arange(GROUPS), len(OCCUPATIONS))
GROUP_FUND = np.where(GROUP_OCCUPATION == PUBLIC, PUBLIC_FUND, ENTERPRISE_FUND)
_GROUPS_BY_FUND = np.argsort(GROUP_FUND, kind="stable")
_FIRST_OF_FUND = np.searchsorted(GROUP_FUND[_GROUPS_BY_FUND], range(len(FUNDS)))

# A person's id has three parts. The id 1219684 is number 12 among those born in 1968 in group 4, the female workers.
# Its last five digits are the key of the person's block. Ids are saved with results, so this layout is fixed.
GROUP_CODES = 10
ID_BASE = 100_000


def group_of(sex: Any, occupation: Any) -> Any:
    return sex * len(OCCUPATIONS) + occupation


def group_in_id(person_id: Any) -> Any:
    return person_id % GROUP_CODES


def birth_year_in_id(person_id: Any) -> Any:
    return person_id % ID_BASE // GROUP_CODES


def sum_by_fund(by_group: Any) -> Any:
    """Add up an array whose first axis is the group. The first axis of the result is the fund."""
    return np.add.reduceat(by_group[_GROUPS_BY_FUND], _FIRST_OF_FUND)
