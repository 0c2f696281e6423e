"""When a member may retire: the NPC Standing Committee's decision of 2024-09-13, arts. 1 to 3 and annexes."""

from typing import Any

import numpy as np

from microsim.scenario.law_schema import Delay, Retirement
from microsim.support.groups import MALE, OCCUPATIONS
from microsim.support.jit import record_type, scalar
from microsim.support.timeline import parse_month

RetirementAges = Any  # one record of RETIREMENT_AGES
RETIREMENT_AGES = record_type(
    old_age_months=int,  # the retirement age before the reform of 2025
    flexible_months=int,
    reform_starts=int,
    reform_step=float,
    reform_age_months=int,
    further_starts=int,  # a second delay, which a scenario may add
    further_step=float,
    further_age_months=int,
)

CATEGORIES = ("male", "female_cadre", "female_worker")


def retirement_category(law: Retirement, sex: int, occupation: int) -> int:
    """Return which of `CATEGORIES` applies to a sex and occupation."""
    return 0 if sex == MALE else 1 if OCCUPATIONS[occupation] in law.cadre_table_occupations else 2


def retirement_ages(law: Retirement, sex: int, occupation: int) -> RetirementAges:
    category = CATEGORIES[retirement_category(law, sex, occupation)]

    def rise(delay: Delay) -> tuple[int, float, int]:
        final_months = round(12 * getattr(delay.final_age, category)) if delay.enabled else 0
        return parse_month(delay.starts), getattr(delay.step_months, category), final_months

    old_age_months = round(12 * getattr(law.old_age, category))
    flexible_months = law.flexible_months if law.reform.enabled else 0
    return np.array([(old_age_months, flexible_months, *rise(law.reform), *rise(law.further))], RETIREMENT_AGES)[0]


@scalar
def delayed(due_month: int, starts: int, step_months: float, last_month: int) -> int:
    """Delay retirement by one month for every `step_months` between the start of the reform and the month due."""
    if due_month < starts or last_month <= due_month:
        return due_month
    if step_months == 0:
        return last_month
    # The small term keeps a step such as 1/3, which floats cannot hold, from losing a month.
    return min(last_month, due_month + int((due_month - starts) / max(step_months, 1e-6) + 1e-9) + 1)


@scalar
def statutory_month(birth_month: int, ages: RetirementAges, with_further_rise: bool = True) -> int:
    """Return the last month of work at the statutory age. The pension is paid from the month after."""
    month = birth_month + ages.old_age_months
    month = delayed(month, ages.reform_starts, ages.reform_step, birth_month + ages.reform_age_months)
    if with_further_rise:
        month = delayed(month, ages.further_starts, ages.further_step, birth_month + ages.further_age_months)
    return month


@scalar
def flexible_window(birth_month: int, statutory: int, ages: RetirementAges) -> tuple[int, int]:
    """Return the earliest and latest month (art. 3). Those due to retire before the reform began have no choice."""
    old_age_month = birth_month + ages.old_age_months
    if old_age_month < ages.reform_starts:
        return statutory, statutory
    return max(old_age_month, statutory - ages.flexible_months), statutory + ages.flexible_months
