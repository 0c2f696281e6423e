"""When one may retire: NPC Standing Committee decision of 2024-09-13, arts. 1 to 3 and annexes."""

from typing import Any

import numpy as np

from microsim.scenario.law_schema import Delay, Retirement
from microsim.support.groups import MALE, OCCUPATIONS
from microsim.support.jit import rule
from microsim.support.timeline import parse_month

AgeRule = Any  # one record of AGE_RULE
AGE_RULE = np.dtype(
    [
        ("old_age_months", "i8"),
        ("flexible_months", "i8"),
        ("reform_starts", "i8"),
        ("reform_step", "f8"),
        ("reform_age_months", "i8"),
        ("further_starts", "i8"),
        ("further_step", "f8"),
        ("further_age_months", "i8"),
    ]
)


CATEGORIES = ("male", "female_cadre", "female_worker")


def retirement_category(law: Retirement, sex: int, occupation: int) -> int:
    """Which table applies to a sex and occupation, as a place in `CATEGORIES`."""
    return 0 if sex == MALE else 1 if OCCUPATIONS[occupation] in law.cadre_table_occupations else 2


def age_rule(law: Retirement, sex: int, occupation: int) -> AgeRule:
    category = CATEGORIES[retirement_category(law, sex, occupation)]

    def rise(delay: Delay) -> tuple[int, float, int]:
        final_months = round(12 * getattr(delay.final_age, category)) if delay.enabled else 0
        return parse_month(delay.starts), getattr(delay.step_months, category), final_months

    old_age_months = round(12 * getattr(law.old_age, category))
    flexible_months = law.flexible_months if law.reform.enabled else 0
    return np.rec.array([(old_age_months, flexible_months, *rise(law.reform), *rise(law.further))], AGE_RULE)[0]


@rule
def delayed(due_month: int, starts: int, step_months: float, last_month: int) -> int:
    """One month later for every `step_months` by which the month due follows the start of the rise."""
    if due_month < starts or last_month <= due_month:
        return due_month
    if step_months == 0:
        return last_month
    # The small term keeps a step such as 1/3, which floats cannot hold, from losing a month.
    return min(last_month, due_month + int((due_month - starts) / max(step_months, 1e-6) + 1e-9) + 1)


@rule
def statutory_month(birth_month: int, ages: AgeRule, with_further_rise: bool = True) -> int:
    """The last month of work. The pension is paid from the month after."""
    month = birth_month + ages.old_age_months
    month = delayed(month, ages.reform_starts, ages.reform_step, birth_month + ages.reform_age_months)
    if with_further_rise:
        month = delayed(month, ages.further_starts, ages.further_step, birth_month + ages.further_age_months)
    return month


@rule
def flexible_window(birth_month: int, statutory: int, ages: AgeRule) -> tuple[int, int]:
    """The earliest and latest month (art. 3). There is no choice for those who reached the old age before it began."""
    old_age_month = birth_month + ages.old_age_months
    if old_age_month < ages.reform_starts:
        return statutory, statutory
    return max(old_age_month, statutory - ages.flexible_months), statutory + ages.flexible_months


@rule
def minimum_year(retirement_month: int, statutory: int) -> int:
    """The year whose minimum period applies: the year chosen if early, else that of the statutory age."""
    return min(retirement_month, statutory) // 12
