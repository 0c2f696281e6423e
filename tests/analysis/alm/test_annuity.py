from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.analysis.alm.annuity_pricing import (
    AnnuityPlan,
    annuity_factor,
    replacement_rate,
    sensitivities,
    survival_weighted_replacement_rate,
)
from microsim.support.errors import InputError

SHORT = AnnuityPlan(entry_age=58, retirement_age=60, wage_growth=0.25, fund_return=0.1, contribution_rate=0.1, fee=0.2)
GOMPERTZ = np.append(0.00003 * 1.095 ** np.arange(110), 1)


def table(**rates):
    qx = np.zeros(63)
    for age, rate in rates.items():
        qx[int(age[1:])] = rate
    return qx


def test_a_two_year_career_by_hand():
    qx = table(q58=0.1, q60=0.5, q61=0.5)
    # Pay is 100, then 125, of which 8 and 10 are invested. Pensioners number 1, 1/2 and 1/4.
    price = 1 + 0.5 / 1.1 + 0.25 / 1.21
    assert replacement_rate(SHORT, qx) == pytest.approx((8 * 1.1 + 10) / price / 125)
    assert survival_weighted_replacement_rate(SHORT, qx) == pytest.approx((8 * 1.1 + 10 * 0.9) / price / 125)


def test_nobody_outlives_the_table():
    assert annuity_factor(table(), 60, 0) == 3


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(16, 45), st.integers(50, 70), st.floats(-0.02, 0.15), st.floats(-0.02, 0.15), st.floats(0, 0.1))
def test_the_pension_exactly_empties_a_cohorts_fund(entry, retirement, growth, interest, fee):
    plan = AnnuityPlan(entry, retirement, growth, interest, 0.12, fee)
    fund = 0.0
    for year in range(retirement - entry):
        pay = (1 + growth) ** year
        fund = fund * (1 + interest) + 0.12 * pay * (1 - fee)
    saved, pension, alive = fund, replacement_rate(plan, GOMPERTZ) * pay, 1.0
    for dying in GOMPERTZ[retirement:]:
        fund = (fund - alive * pension) * (1 + interest)
        alive *= 1 - dying
    assert abs(fund) < 1e-9 * saved


def test_elasticities_known_from_the_formula():
    rows = sensitivities(SHORT, GOMPERTZ).set_index(["parameter", "step"])
    assert rows.loc["contribution_rate", "elasticity"].tolist() == pytest.approx([1, 1])
    assert rows.loc["fee", "elasticity"].tolist() == pytest.approx([-0.2 / 0.8] * 2)
    rises = {parameter for (parameter, step), change in rows["change"].items() if change * step > 0}
    assert rises == {"retirement_age", "fund_return", "contribution_rate"}


def test_impossible_steps_have_no_row():
    rows = sensitivities(replace(SHORT, entry_age=59, fee=0), GOMPERTZ)
    steps = rows.groupby("parameter")["step"].agg(list)
    assert (steps["entry_age"], steps["retirement_age"], steps["fee"]) == ([-1], [1], [0.01])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fund_return": 8}, "for 8% write 0.08"),
        ({"fee": 0.5}, "for 0.5% write 0.005"),
        ({"wage_growth": float("nan")}, "Wage growth is nan"),
        ({"contribution_rate": 0}, "contribution rate is 0"),
        ({"entry_age": 60}, "must be above the entry age"),
    ],
)
def test_bad_plans(change, message):
    with pytest.raises(InputError, match=message):
        replace(SHORT, **change)


@pytest.mark.parametrize(
    ("qx", "message"),
    [(np.zeros(60), "ends at age 59"), (table(q61=np.nan), "at age 61"), (table(q59=1), "Nobody .* reaches age 60")],
)
def test_bad_life_tables(qx, message):
    with pytest.raises(InputError, match=message):
        replacement_rate(SHORT, qx)
