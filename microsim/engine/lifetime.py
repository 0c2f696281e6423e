"""Each person's running totals of money paid in and out, from which lifetime returns are worked out."""

from typing import Any

from numba import float32

from microsim.engine.columns import People, has_lifetimes
from microsim.engine.terms import Terms
from microsim.support.jit import rule
from microsim.support.jit.vectors import cast

# Above the scenario's real discount rate. Present values at other rates are interpolated between these.
DISCOUNT_RATE_STEPS = (0.0, 0.025, 0.05)


@rule
def discounts(terms: Terms) -> tuple[float, float, float]:
    return float32(terms.discount_low), float32(terms.discount_middle), float32(terms.discount_high)


@rule
def add_paid_in(people: People, row: Any, discount: tuple[float, float, float], yuan: Any) -> None:
    if has_lifetimes(people):
        people.paid_in_low[row] += cast(yuan, float32) * discount[0]
        people.paid_in_middle[row] += cast(yuan, float32) * discount[1]
        people.paid_in_high[row] += cast(yuan, float32) * discount[2]


@rule
def add_paid_out(people: People, row: Any, discount: tuple[float, float, float], yuan: Any) -> None:
    if has_lifetimes(people):
        people.paid_out_low[row] += cast(yuan, float32) * discount[0]
        people.paid_out_middle[row] += cast(yuan, float32) * discount[1]
        people.paid_out_high[row] += cast(yuan, float32) * discount[2]


@rule
def add_career_pay(people: People, row: Any, months: Any, relative_pay: Any) -> None:
    if has_lifetimes(people):
        people.relative_pay_sum[row] += cast(months, float32) * relative_pay
