import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.analysis.alm.average_members import (
    ActiveGroup,
    RetiredGroup,
    SalaryCurve,
    Valuation,
    accumulated_account,
    active_liability,
    funding_ratio,
    indexed_annuity,
    liability_table,
)
from microsim.support.errors import InputError

MEN = ActiveGroup("men", 10, age=58, account_yuan=12_000, retirement_age=60, divisor_months=120, years_in_retirement=10)
BASIS = Valuation(2020, 66_000, 0.02, 0.02, (MEN,), (RetiredGroup("men", 4, 1000, 3),), notional_rate=0.02)


def test_a_fair_divisor_makes_the_liability_equal_the_balances():
    table = liability_table(BASIS)
    assert table["liability"].tolist() == pytest.approx([120_000, 12_000])
    assert funding_ratio(BASIS.assets_yuan, table["liability"]) == pytest.approx(0.5)


def test_a_notional_rate_above_the_discount_rate_adds_to_the_liability():
    assert active_liability(MEN, replace(BASIS, notional_rate=0.122)) == pytest.approx(120_000 * 1.1**2)


def test_without_a_notional_rate_balances_follow_the_salary_curve():
    curve = SalaryCurve(ceiling_yuan=1000, alpha=4, beta=math.log(2), origin_year=2020)
    assert [curve.salary_yuan(year) for year in (2020, 2022)] == pytest.approx([200, 500])
    basis = replace(BASIS, notional_rate=None, salary_curve=curve)
    assert active_liability(MEN, basis) == pytest.approx(120_000 * ((1 + math.log(2.5) / 2) / 1.02) ** 2)
    assert active_liability(replace(MEN, age=60), basis) == pytest.approx(120_000)


def test_contributions_earn_interest_from_the_next_year():
    assert accumulated_account([1000, 2000], [0.5, 0.1], 0.08) == pytest.approx(80 * 1.1 + 160)


@settings(derandomize=True, max_examples=50)
@given(st.integers(0, 40), st.floats(-0.05, 0.2), st.floats(-0.05, 0.2))
def test_the_annuity_is_the_sum_of_its_payments(years, discount, inflation):
    payments = sum(((1 + inflation) / (1 + discount)) ** year for year in range(1, years + 1))
    assert indexed_annuity(years, discount, inflation) == pytest.approx(payments)


def test_later_retirement_shortens_the_divisor_and_leaves_pensioners_alone():
    later = BASIS.retiring_at(65)
    assert (later.active[0].divisor_months, later.active[0].years_in_retirement) == (60, 5)
    assert later.retired == BASIS.retired
    with pytest.raises(InputError, match="'men' has no years in retirement left at age 70"):
        BASIS.retiring_at(70)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"discount_rate": 3}, "for 3% write 0.03"),
        ({"notional_rate": None}, "need a notional_rate or"),
        ({"active": (MEN, MEN)}, "listed twice"),
        ({"active": (), "retired": ()}, "no .* group to value"),
    ],
)
def test_bad_valuations(change, message):
    with pytest.raises(InputError, match=message):
        replace(BASIS, **change)
