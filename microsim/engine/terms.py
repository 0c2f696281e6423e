"""Law and assumptions resolved into plain numbers for each year and occupation. Money is monthly yuan."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.law.employee.retirement import AGE_RULE
from microsim.support.jit import bundle

Terms = Any  # one record of TERMS


class Practice(NamedTuple):
    """What enterprise members do in a year beyond the national rules, as shares of those who might."""

    buy_in_share: float = 0.0  # of those short of the minimum, who buy the missing months at once
    moving_share: float = 0.0  # of those who retire, whom another province pays
    closing_share: float = 0.0  # of those not paying, whose records are closed


_WHOLE_NUMBERS = (
    "minimum_months",
    "extension_months",
    "lump_sum_members_before",
    "special_early_months",
    "accounts_from",  # the first month that counts as paid service
    "deemed_until",  # entrants who worked before the accounts have deemed service up to this month
    "start_age_months",
    "transition_ends",  # awards before this month compare with the old formula
    "divisor_by_month",
    "yearly_timing",
    "fixed_entry_month",  # the month in which this year's entrants join, or 0 to draw one
    "joins_by_age",  # entrants past their retirement month join as pensioners
    "annuity_for_life",
    *("award_rule", "rise_rule", "contribution_rule"),  # the addresses of a user's own rules, or 0
    "joins_with_service",  # those who join retired have worked since the start age
    "arrears_until",  # the last year in which months between the public sector's merger and entry are settled
)
_PAY = (
    *("last_wage", "log_pay_scale", "permanent_deviation", "shock_persistence", "shock_deviation"),
    *("full_declaring_share", "full_declared_share", "other_declared_share"),
    *("paying_chance", "entrant_paying_chance", "paying_gradient", "spell_end_chance"),
)
_CONTRIBUTIONS = (
    *("contribution_wage", "base_floor", "base_cap", "contribution_rate", "buy_in_rate"),
    *("account_rate", "notional_rate", "retired_notional_rate", "arrears_share"),
)
_SERVICE = (
    *("deemed_share", "deemed_index", "deemed_index_per_pay", "care_credit_months", "children_per_woman"),
    *("special_early_share", "flexible_early_share", "flexible_late_share", "short_delay_pull", "keep_paying_share"),
)
_BENEFITS = (
    *("pension_base", "accrual_rate", "basic_flat_rate", "transitional_rate", "award_top_up", "gain_share"),
    *("transition_flat_share", "transition_index_floor", "own_index_months", "full_base_index"),
    "transition_shift_months",  # by which a province's accounts began later than the model's
    *("uniform_award", "minimum_pension", "maximum_pension"),
    "joining_pension",  # of those who join retired, and under the public sector's old formula, at average pay
    "joining_pay_link",  # the share of it that follows own pay
    *("joining_price_months", "indexation", "inherited_share", "death_grant_unit"),
)
_OWN_CHOICES = ("price_level", "rule_parameter", "own_rate", "choosing_share", "value_of_pay")
_ANNUITY = ("annuity_share", "annuity_pay_link", "annuity_rate", "annuity_fee", "annuity_return")
_DISCOUNTS = ("discount_low", "discount_middle", "discount_high")
# These depend on the run so far.
_SET_EACH_YEAR = ("linked_rise", "flat_rise", "rise_per_year", "rise_per_age_step", "award_scale", *Practice._fields)

TERMS = np.dtype(
    [(name, "i8") for name in _WHOLE_NUMBERS]
    + [
        (name, "f8")
        for name in _PAY + _CONTRIBUTIONS + _SERVICE + _BENEFITS + _OWN_CHOICES + _ANNUITY + _DISCOUNTS + _SET_EACH_YEAR
    ]
)


@bundle
class Tables(NamedTuple):
    """All that the stages read. Years run along `timeline.YEARS`."""

    seed: int
    terms: Annotated[Any, TERMS, 2]  # by [year, occupation]
    age_rules: Annotated[Any, AGE_RULE, 1]  # by group
    log_group_pay: Annotated[Any, np.float64, 1]
    log_age_pay: Annotated[Any, np.float64, 1]
    mortality: Annotated[
        Any, np.float64, 4
    ]  # by [year, sex, age]: the chance of dying at pay rank 0, and its change to rank 1
    lapse_chance: Annotated[Any, np.float64, 3]  # by [year, sex, age]
    divisors: Annotated[Any, np.float64, 2]  # by [year, age - 40]
    rise_age_steps: Annotated[Any, np.float64, 1]  # by age
    annuity_price: Annotated[Any, np.float64, 3]  # by [year, sex, age], of 1 a year for life
