"""The award: the monthly pension that a career earns. `law` is that of the year of retirement."""

from typing import NamedTuple

from microsim.law.employee import benefits
from microsim.law.employee.in_payment import within_limits
from microsim.law.employee.terms import Law
from microsim.law.user_rules import Person, by_user_rule
from microsim.support.jit import scalar

UNKNOWN = -1.0  # stands for an old-formula pension that is not known; the common formula then applies alone


class Career(NamedTuple):
    """All that an award is worked out from. Money is in yuan a month."""

    person: Person
    month: int  # of retirement
    pension_base: float
    divisor: float
    transition_index: float
    transition_rate: float
    is_middle: bool
    old_formula: float  # the public sector's pension under the rules before the merger
    annuity: float  # the occupational annuity
    served: float  # the share of the career that is over, for valuing the parts that don't depend on service


class Award(NamedTuple):
    basic: float
    account: float
    transitional: float


@scalar
def total(parts: Award) -> float:
    return parts.basic + parts.account + parts.transitional


@scalar
def common_formula(law: Law, career: Career, scale: float) -> Award:
    """Apply the national formula. `scale` is 1, unless automatic balancing has cut basic and transitional pensions."""
    person, base = career.person, career.pension_base * scale
    flat_rate, share = law.basic_flat_rate * career.served, benefits.base_share(person.index, law.full_base_index)
    basic = benefits.basic_pension(base, person.index, person.years, law.accrual_rate, flat_rate, share)
    return Award(
        basic + law.uniform_award * scale * career.served,
        benefits.account_pension(person.account_balance, career.divisor),
        benefits.transitional_pension(base, career.transition_index, person.deemed_years, career.transition_rate),
    )


@scalar
def earned_award(law: Law, career: Career, scale: float) -> Award:
    """Apply the national formula, and then the public sector's transition rules or any local top-up."""
    basic, account, transitional = common_formula(law, career, scale)
    old_formula, knows_old = career.old_formula * career.served, career.old_formula != UNKNOWN
    if career.month < law.accounts_from and knows_old:
        return Award(old_formula, account, 0.0)
    if career.month < law.transition_ends and career.is_middle and knows_old:
        funded = account + career.annuity  # the comparison counts the occupational annuity, which the fund does not pay
        paid = benefits.public_transition_pension(old_formula, basic + transitional + funded, law.gain_share)
        basic = min(basic, max(0.0, paid - funded))
        return Award(basic, account, max(0.0, paid - funded - basic))
    return Award(basic, account, transitional + law.award_top_up * career.is_middle * career.served)


@scalar
def award(law: Law, career: Career, scale: float) -> Award:
    """Return the award that is paid, after any user's rule and then the limits. A cut takes the basic part first."""
    earned = earned_award(law, career, scale)
    pension = within_limits(law, by_user_rule(law.award_rule, law, career.person, earned.account, total(earned)))
    if pension == total(earned):
        return earned
    account = min(earned.account, pension)
    transitional = min(earned.transitional, pension - account)
    return Award(pension - account - transitional, account, transitional)
