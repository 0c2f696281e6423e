import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.measures.fund.indicators import assess

YEARS = np.arange(2026, 2029)


def test_three_years_by_hand():
    result = assess(YEARS, np.full(3, 110.0), np.array([99, 121, 266.2]), np.full(3, 1331.0), np.full(3, 0.1), 50)
    # Reserves: 66, 61.6, -88.44. Spending is worth 90 + 100 + 200, and the closing target 200.
    assert (result.first_deficit_year, result.depletion_year) == (2027, 2028)
    assert result.actuarial_balance == pytest.approx((50 + 100 + 100 / 1.1 + 100 / 1.21 - 590) / (1210 + 1100 + 1000))


def test_a_fund_in_surplus_has_no_such_years_and_one_without_payroll_no_balance():
    result = assess(YEARS, np.ones(3), np.zeros(3), np.zeros(3), np.zeros(3), 0)
    assert (result.first_deficit_year, result.depletion_year, result.actuarial_balance) == (None, None, None)


@given(st.integers(0, 1000), st.booleans())
def test_raising_the_rate_by_the_deficit_leaves_one_years_spending_after_75_years(seed, at_start):
    generator = np.random.default_rng(seed)
    income, spending, payroll = generator.uniform(1, 9, (3, 80))
    years, returns = np.arange(80), generator.uniform(0, 0.06, 80)
    balance = assess(years, income, spending, payroll, returns, 5, at_start).actuarial_balance
    reserve = 5
    for flow, rate in zip((income - balance * payroll - spending)[:75], returns, strict=False):
        reserve = (reserve + flow) * (1 + rate) if at_start else reserve * (1 + rate) + flow
    assert reserve == pytest.approx(spending[74] * (1 + returns[74] * at_start))
