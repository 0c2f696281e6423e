"""The one award, the one test of eligibility, and what happens to a pension in payment.

The kernel, the calculator, the trace and the valuation all call these. `terms` are those of the year and occupation.
"""

import math
from typing import Any, NamedTuple

from microsim.law.employee import benefits
from microsim.law.employee.retirement import minimum_year
from microsim.law.user_rules import Person, by_own_rule
from microsim.support.jit import rule
from microsim.support.timeline import FIRST_YEAR

UNKNOWN = -1.0  # for the old formula's pension: the common formula then applies alone


class Career(NamedTuple):
    """What an award is worked out from. Money is monthly yuan."""

    person: Person
    month: int  # of retirement
    pension_base: float
    divisor: float
    transition_index: float
    transition_rate: float
    is_middle: bool
    old_formula: float
    annuity: float
    served: float  # the share of the career that is over; what is not earned by the year accrues with it


class Award(NamedTuple):
    basic: float
    account: float
    transitional: float


@rule
def total(parts: Award) -> float:
    return parts.basic + parts.account + parts.transitional


@rule
def months_short(terms_by_year: Any, occupation: int, month: int, statutory: int, service_months: int) -> int:
    """Of the minimum period for retirement in this month. Nobody is eligible while it is above 0."""
    year = max(minimum_year(month, statutory), FIRST_YEAR)
    return terms_by_year[year - FIRST_YEAR, occupation].minimum_months - service_months


@rule
def common_formula(terms: Any, career: Career, scale: float) -> Award:
    """`scale` is what automatic balancing has left of basic and transitional pensions."""
    person, base = career.person, career.pension_base * scale
    flat_rate, share = terms.basic_flat_rate * career.served, benefits.base_share(person.index, terms.full_base_index)
    basic = benefits.basic_pension(base, person.index, person.years, terms.accrual_rate, flat_rate, share)
    return Award(
        basic + terms.uniform_award * scale * career.served,
        benefits.account_pension(person.account_balance, career.divisor),
        benefits.transitional_pension(base, career.transition_index, person.deemed_years, career.transition_rate),
    )


@rule
def earned_award(terms: Any, career: Career, scale: float) -> Award:
    """With the public sector's old formula, and any local top-up."""
    basic, account, transitional = common_formula(terms, career, scale)
    old_formula, knows_old = career.old_formula * career.served, career.old_formula != UNKNOWN
    if career.month < terms.accounts_from and knows_old:
        return Award(old_formula, account, 0.0)
    if career.month < terms.transition_ends and career.is_middle and knows_old:
        funded = account + career.annuity  # the comparison counts the occupational annuity, which the fund does not pay
        paid = benefits.public_transition_pension(old_formula, basic + transitional + funded, terms.gain_share)
        basic = min(basic, max(0.0, paid - funded))
        return Award(basic, account, max(0.0, paid - funded - basic))
    return Award(basic, account, transitional + terms.award_top_up * career.is_middle * career.served)


@rule
def award(terms: Any, career: Career, scale: float) -> Award:
    """What is paid: after the user's own rule, then the limits. A cut takes the basic part first."""
    earned = earned_award(terms, career, scale)
    pension = within_limits(terms, by_own_rule(terms.award_rule, terms, career.person, earned.account, total(earned)))
    if pension == total(earned):
        return earned
    account = min(earned.account, pension)
    transitional = min(earned.transitional, pension - account)
    return Award(pension - account - transitional, account, transitional)


@rule
def within_limits(terms: Any, pension: float) -> float:
    """Written so as to keep the NaN of a faulty rule."""
    if pension < terms.minimum_pension:
        return terms.minimum_pension
    return terms.maximum_pension if pension > terms.maximum_pension else pension


@rule
def is_plain(terms: Any) -> bool:
    """Whether `after_rise` only adds the rise."""
    return terms.rise_rule == 0 and terms.minimum_pension == 0 and terms.maximum_pension == math.inf


@rule
def after_rise(terms: Any, person: Person, pension: float, rise: float) -> float:
    """January's pension."""
    return within_limits(terms, pension + by_own_rule(terms.rise_rule, terms, person, pension, rise))
