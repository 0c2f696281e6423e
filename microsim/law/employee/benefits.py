"""The formulas for each part of the monthly pension (国发〔2005〕38号)."""

import math

from microsim.law.employee.terms import Law
from microsim.support.jit import scalar
from microsim.support.vocabulary import DIVISOR_AGES, Floats

_YOUNGEST, _OLDEST = DIVISOR_AGES[0], DIVISOR_AGES[-1]


@scalar
def basic_pension(
    pension_base: float, index: float, years: float, accrual_rate: float, flat_rate: float, share_of_base: float
) -> float:
    """Return the basic pension (基础养老金). The flat rate is that of the formula in force until 2005."""
    return pension_base * (flat_rate + (share_of_base + index) / 2 * years * accrual_rate)


@scalar
def base_share(index: float, full_base_index: float) -> float:
    """Return the share of the pension base that counts. Guangdong counts all of it only from an index of 0.6."""
    return index / full_base_index if index < full_base_index else 1.0


@scalar
def transition_index(law: Law, index: float, years: float) -> float:
    """Return the index for the transitional pension.

    A province may give it a floor, average it with 1, or count the member's own index for only the last few years.
    """
    own = max(index, law.transition_index_floor)
    own += law.transition_flat_share * (1 - own)
    if 12 * years > law.own_index_months:
        return 1 + (own - 1) * law.own_index_months / (12 * years)
    return own


@scalar
def account_pension(balance: float, divisor_months: float) -> float:
    """Return the individual account pension (个人账户养老金)."""
    return balance / divisor_months


@scalar
def transitional_pension(pension_base: float, index: float, deemed_years: float, rate: float) -> float:
    """Return the transitional pension (过渡性养老金), in the form that most provinces use."""
    return pension_base * index * deemed_years * rate


@scalar
def divisor(table: Floats, age_months: int, by_month: bool) -> float:
    """Return the divisor (计发月数) for an age. Below and above the table, its first and last values apply.

    It goes by completed years of age or, with `by_month`, is interpolated and rounded half up to a tenth.
    """
    age_months = min(max(age_months, 12 * _YOUNGEST), 12 * _OLDEST)
    row, months = age_months // 12 - _YOUNGEST, age_months % 12
    if not by_month or months == 0:
        return table[row]
    twelfths = table[row] * (12 - months) + table[row + 1] * months
    return math.floor((10 * twelfths + 6) / 12) / 10


@scalar
def public_transition_pension(old_formula: float, new_formula: float, gain_share: float) -> float:
    """Apply 保低限高 (人社部发〔2015〕28号): pay the old formula, plus a share of any gain from the new one."""
    return old_formula + gain_share * max(0.0, new_formula - old_formula)
