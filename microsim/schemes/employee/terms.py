"""The scheme's terms: its law, and what is assumed of its members. A run reads them and never changes them."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.blocks import Block
from microsim.engine.columns import Amounts
from microsim.law.employee.eligibility import law_in
from microsim.law.employee.retirement import RETIREMENT_AGES
from microsim.law.employee.terms import LAW, Law
from microsim.support.groups import GROUP_OCCUPATION
from microsim.support.jit import bundle, record_type, scalar

Assumed = Any  # one record of ASSUMED: the assumptions of one year for one occupation
ASSUMED = record_type(
    # Paying
    paying_chance=float,
    entrant_paying_chance=float,
    paying_gradient=float,
    spell_end_chance=float,
    full_declaring_share=float,
    # Joining
    fixed_entry_month=int,  # the month in which the year's entrants join, or 0 to draw one
    joins_by_age=int,  # whether entrants who are past their retirement month join as pensioners
    start_age_months=int,
    deemed_until=int,  # entrants who worked before the accounts have deemed service up to this month
    deemed_share=float,
    deemed_index=float,
    deemed_index_per_pay=float,
    joins_with_service=int,  # whether those who join retired have worked since the start age
    joining_pension=float,  # at average pay, for those who join retired and under the public sector's old formula
    joining_pay_link=float,  # the share of that pension that follows the member's own pay
    joining_price_months=float,
    arrears_share=float,
    arrears_until=int,  # the last year in which the public sector's arrears are settled
    # Retiring
    special_early_share=float,
    special_early_months=int,
    flexible_early_share=float,
    flexible_late_share=float,
    short_delay_pull=float,
    keep_paying_share=float,
    children_per_woman=float,
    choosing_share=float,
    value_of_pay=float,
    # The present value of a yuan, for lifetime flows
    discount_low=float,
    discount_middle=float,
    discount_high=float,
)


@bundle
class Terms(NamedTuple):
    """Years run along `timeline.YEARS`."""

    laws: Annotated[Any, LAW, 2]  # by [occupation, year]
    retirement_ages: Annotated[Any, RETIREMENT_AGES, 1]  # by group
    divisors: Annotated[Any, np.float64, 2]  # by [year, age - 40]
    longest_minimum_months: int  # nobody with this much service is short of the minimum period in any year
    rise_age_steps: Amounts  # by age
    assumed: Annotated[Any, ASSUMED, 2]  # by [occupation, year]
    # By [occupation, whether the member declares in full, year]: the pay declared by someone on the average wage.
    declared_pay: Annotated[Any, np.float64, 3]


@scalar
def law_for(terms: Terms, block: Block) -> Law:
    return terms.laws[block.occupation, block.year_index]


@scalar
def assumed_for(terms: Terms, block: Block) -> Assumed:
    return terms.assumed[block.occupation, block.year_index]


@scalar
def law_at(terms: Terms, group: int, month: int) -> Law:
    return law_in(terms.laws[GROUP_OCCUPATION[group]], month)


@scalar
def assumed_at(terms: Terms, group: int, month: int) -> Assumed:
    return law_in(terms.assumed[GROUP_OCCUPATION[group]], month)
