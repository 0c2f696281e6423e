"""A member's record in the scheme. Those who have died or left keep their rows."""

from typing import NamedTuple

from microsim.engine.columns import Amounts, Counts, Flags, Months, Ranks, Ratios
from microsim.engine.lives import Lives
from microsim.support.jit import bundle, vectorised
from microsim.support.jit.batches import Rows, Values

# "short" lasts only within a year, from the review of a retirement to the decision on it.
STATUSES = ("vacant", "active", "retired", "short", "dead", "left")
VACANT, ACTIVE, RETIRED, SHORT, DEAD, LEFT = range(len(STATUSES))
NOT_PAYING, PAYING, PAYING_TO_QUALIFY = range(3)
NO_AWARD, AWARDED, JOINED_RETIRED = range(3)


@bundle
class Lifetime(NamedTuple):
    """Columns that only the distribution needs. A run for the fund alone does without them."""

    relative_pay_sum: Ratios  # over paid and deemed months
    basic_award: Amounts  # monthly, as first awarded
    transitional_award: Amounts
    # Money paid in and out over life, in base-year prices, at three discount rates. No ledger is made from these.
    paid_in_low: Ratios
    paid_in_middle: Ratios
    paid_in_high: Ratios
    paid_out_low: Ratios
    paid_out_middle: Ratios
    paid_out_high: Ratios


@bundle
class Trace(NamedTuple):
    """What happened to each member in the current year. These columns exist only while histories are recorded."""

    year_wage: Amounts
    year_base: Amounts
    year_months_paid: Counts
    year_contributions: Amounts
    year_pension_paid: Amounts
    year_exit_payment: Amounts
    year_of_exit: Months
    bought_months: Months
    balance_at_award: Amounts


@bundle
class Records(NamedTuple):
    life: Lives
    lifetime: Lifetime
    trace: Trace
    status: Flags
    cohort: Flags
    paying: Flags
    leaving: Flags  # whether the membership ends by a transfer out of the scheme, not by death
    award: Flags
    entry_month: Months
    retirement_month: Months  # the planned month, until retirement happens
    exit_month: Months  # the last month of membership, or NEVER
    paid_months: Months
    deemed_months: Months
    declaring_rank: Ranks  # the member declares all pay once the share who do passes this rank
    account_share: Ratios  # of the award
    transitional_share: Ratios
    index_sum: Amounts  # the contribution index, summed over paid and deemed months
    account: Amounts
    pension: Amounts  # monthly, with all increases
    account_award: Amounts  # monthly, as first awarded
    # The annuity scheme owns this column. The public sector's transition rules read it, and it is empty if that is off.
    annuity_balance: Amounts


@vectorised
def is_member(status: Values) -> Values:
    return (status == ACTIVE) | (status == RETIRED)


@vectorised
def service_months(records: Records, rows: Rows) -> Values:
    return records.paid_months[rows] + records.deemed_months[rows]
