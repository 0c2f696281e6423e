"""Each person's running totals of money paid in and out, from which lifetime returns are worked out."""

from numba import float32

from microsim.compiling import rule
from microsim.people.columns import People
from microsim.people.terms import Terms

# Above the scenario's real discount rate. Present values at other rates are interpolated between these.
DISCOUNT_RATE_STEPS = (0.0, 0.025, 0.05)


@rule
def discounts(terms: Terms) -> tuple[float, float, float]:
    return float32(terms.discount_low), float32(terms.discount_middle), float32(terms.discount_high)


@rule
def add_paid_in(people: People, row: int, discount: tuple[float, float, float], yuan: float) -> None:
    people.paid_in_low[row] += float32(yuan) * discount[0]
    people.paid_in_middle[row] += float32(yuan) * discount[1]
    people.paid_in_high[row] += float32(yuan) * discount[2]


@rule
def add_paid_out(people: People, row: int, discount: tuple[float, float, float], yuan: float) -> None:
    people.paid_out_low[row] += float32(yuan) * discount[0]
    people.paid_out_middle[row] += float32(yuan) * discount[1]
    people.paid_out_high[row] += float32(yuan) * discount[2]
