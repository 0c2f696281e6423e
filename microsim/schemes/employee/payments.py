"""Noting each member's own payments, for lifetime returns and for histories. The fund's totals are kept elsewhere."""

from numpy import float32

from microsim.engine.lives import weight_of
from microsim.schemes.employee.columns import Records
from microsim.schemes.employee.state import Totals
from microsim.schemes.employee.terms import Assumed
from microsim.support.jit import scalar, vectorised
from microsim.support.jit.batches import Rows, Values, cast
from microsim.support.vocabulary import NEW

# Lifetime flows are discounted at the scenario's real rate plus each of these. Other rates are interpolated.
DISCOUNT_RATE_STEPS = (0.0, 0.025, 0.05)
Discounts = tuple[float32, float32, float32]


@scalar
def has_lifetimes(records: Records) -> bool:
    return len(records.lifetime.paid_in_low) > 0


@scalar
def is_traced(records: Records) -> bool:
    return len(records.trace.year_wage) > 0


@scalar
def discounts(assumed: Assumed) -> Discounts:
    return float32(assumed.discount_low), float32(assumed.discount_middle), float32(assumed.discount_high)


@vectorised
def add_paid_in(records: Records, rows: Rows, discount: Discounts, yuan: Values) -> None:
    if has_lifetimes(records):
        records.lifetime.paid_in_low[rows] += cast(yuan, float32) * discount[0]
        records.lifetime.paid_in_middle[rows] += cast(yuan, float32) * discount[1]
        records.lifetime.paid_in_high[rows] += cast(yuan, float32) * discount[2]
    if is_traced(records):
        records.trace.year_contributions[rows] += yuan


@vectorised
def add_paid_out(records: Records, rows: Rows, discount: Discounts, yuan: Values) -> None:
    if has_lifetimes(records):
        records.lifetime.paid_out_low[rows] += cast(yuan, float32) * discount[0]
        records.lifetime.paid_out_middle[rows] += cast(yuan, float32) * discount[1]
        records.lifetime.paid_out_high[rows] += cast(yuan, float32) * discount[2]


@vectorised
def add_career_pay(records: Records, rows: Rows, months: Values, relative_pay: Values) -> None:
    if has_lifetimes(records):
        records.lifetime.relative_pay_sum[rows] += cast(months, float32) * relative_pay


@scalar
def pay_in(records: Records, row: int, assumed: Assumed, totals: Totals, yuan: float) -> None:
    """Add a payment beyond the monthly contributions to both the member's flows and the fund's."""
    weighted = weight_of(records.life, row) * yuan
    totals.contributions += weighted
    if records.cohort[row] == NEW:
        totals.contributions_new += weighted
    add_paid_in(records, row, discounts(assumed), yuan)


@scalar
def pay_lump_sum(records: Records, row: int, assumed: Assumed, totals: Totals, yuan: float) -> None:
    totals.lump_sum_contributions += weight_of(records.life, row) * yuan
    pay_in(records, row, assumed, totals, yuan)
