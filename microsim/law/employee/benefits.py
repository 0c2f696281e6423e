"""The monthly award (国发〔2005〕38号), and what happens to it in payment."""

import math
from typing import Any

from microsim.support.jit import rule
from microsim.support.vocabulary import DIVISOR_AGES, Floats

_YOUNGEST, _OLDEST = DIVISOR_AGES[0], DIVISOR_AGES[-1]


@rule
def basic_pension(
    pension_base: float, index: float, years: float, accrual_rate: float, flat_rate: float, share_of_base: float
) -> float:
    """基础养老金. The limits of the contribution base do not bind the index. The flat part is the rule until 2005."""
    return pension_base * (flat_rate + (share_of_base + index) / 2 * years * accrual_rate)


@rule
def base_share(index: float, full_base_index: float) -> float:
    """Guangdong counts the pension base in full only from an index of 0.6."""
    return index / full_base_index if index < full_base_index else 1.0


@rule
def transition_index(terms: Any, index: float, years: float) -> float:
    """As the province reckons it: with a floor, as a mean with 1, or as 1 for all but the last years."""
    own = max(index, terms.transition_index_floor)
    own += terms.transition_flat_share * (1 - own)
    if 12 * years > terms.own_index_months:
        return 1 + (own - 1) * terms.own_index_months / (12 * years)
    return own


@rule
def account_pension(balance: float, divisor_months: float) -> float:
    """个人账户养老金."""
    return balance / divisor_months


@rule
def transitional_pension(pension_base: float, index: float, deemed_years: float, rate: float) -> float:
    """过渡性养老金, in its commonest provincial form."""
    return pension_base * index * deemed_years * rate


@rule
def divisor(table: Floats, age_months: int, by_month: bool) -> float:
    """计发月数: by completed year, or by month and rounded half up to a tenth. Outside the table its ends apply."""
    age_months = min(max(age_months, 12 * _YOUNGEST), 12 * _OLDEST)
    row, months = age_months // 12 - _YOUNGEST, age_months % 12
    if not by_month or months == 0:
        return table[row]
    twelfths = table[row] * (12 - months) + table[row + 1] * months
    return math.floor((10 * twelfths + 6) / 12) / 10


@rule
def public_transition_pension(old_formula: float, new_formula: float, gain_share: float) -> float:
    """保低限高 (人社部发〔2015〕28号): never below the old formula, with a rising share of any gain."""
    return old_formula + gain_share * max(0.0, new_formula - old_formula)


@rule
def years_for_rise(service_months: float) -> float:
    """A shorter record counts as fifteen years."""
    return max(service_months, 180.0) * (1 / 12)


@rule
def yearly_rise(pension: float, years: float, linked_rise: float, flat_yuan: float, yuan_per_year: float) -> float:
    """For someone retired by the December before: 定额, with any 倾斜 for age, and the two 挂钩 parts."""
    return flat_yuan + yuan_per_year * years + linked_rise * pension


@rule
def drawdown(balance: float, monthly_pension: float, months: float, rate: float) -> tuple[float, float]:
    """Interest on a pensioner's account, and what the account pays. Once it is empty the pool pays instead."""
    due = monthly_pension * months
    interest = max(0.0, balance - 0.5 * due) * rate * months * (1 / 12)
    return interest, min(balance + interest, due)
