import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.analysis.alm.frontier import Frontier, evaluate
from microsim.analysis.alm.limits import Limit
from microsim.analysis.alm.moments import LiabilityRisk, Moments, moments_of_returns
from microsim.support.errors import InputError

pytest.importorskip("clarabel")

PAIR = Moments(("a", "b"), np.array([0.08, 0.03]), np.diag([0.04, 0.01]))


def test_two_uncorrelated_assets_by_hand():
    frontier = Frontier(PAIR)
    assert frontier.safest.weights == pytest.approx({"a": 0.2, "b": 0.8})
    assert frontier.safest.risk == pytest.approx(0.008**0.5)
    assert frontier.at_return(0.055).weights["a"] == pytest.approx(0.5)
    assert frontier.at_risk(0.0125**0.5).weights["a"] == pytest.approx(0.5)
    assert frontier.at_risk(0.9).weights == {"a": 1, "b": 0}
    assert [point.expected_return for point in frontier.portfolios(3)] == pytest.approx([0.04, 0.06, 0.08])


def test_a_liability_that_the_assets_can_copy_is_hedged_in_full():
    # The liability moves as 0.7 a + 0.3 b.
    risk = LiabilityRisk((0.49 * 0.04 + 0.09 * 0.01) ** 0.5, np.array([0.7 * 0.04, 0.3 * 0.01]))
    safest = Frontier(Moments(PAIR.assets, PAIR.expected_returns, PAIR.covariance, liabilities=risk)).safest
    assert safest.weights["a"] == pytest.approx(0.7, abs=1e-5)
    assert safest.hedging_effectiveness == pytest.approx(1)


def test_of_equally_safe_portfolios_the_one_that_earns_most_is_taken():
    moments = Moments(("poor", "good", "risky"), np.array([0.01, 0.02, 0.08]), np.diag([0, 0, 0.04]))
    assert Frontier(moments).safest.weights["good"] == pytest.approx(1, abs=1e-4)


def test_limits_that_leave_one_portfolio():
    (only,) = Frontier(PAIR, [Limit(("a",), 0.25, 0.25)]).portfolios(12)
    assert only.weights == pytest.approx({"a": 0.25, "b": 0.75})


def test_targets_out_of_reach():
    with pytest.raises(InputError, match=r"the most is 8\.00%"):
        Frontier(PAIR).at_return(0.09)
    with pytest.raises(InputError, match=r"the least is 8\.94%"):
        Frontier(PAIR).at_risk(0.05)
    with pytest.raises(InputError, match=r"sum to 0\.9"):
        evaluate({"a": 0.9}, PAIR)


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.integers(0, 10**6), st.integers(3, 20), st.booleans())
def test_no_allowed_portfolio_beats_the_frontier(seed, years, with_liability):
    rng = np.random.default_rng(seed)
    returns = pd.DataFrame(rng.normal(0.04, [0.2, 0.1, 0.02, 0.005, 0.1], (years, 5)), columns=list("abcde"))
    moments = moments_of_returns(returns, {"e": 1.3}) if with_liability else moments_of_returns(returns.iloc[:, :4])
    rivals = rng.dirichlet(np.full(4, 0.5), 3000)
    rivals = rivals[(rivals[:, :2].sum(axis=1) <= 0.4) & (rivals[:, 3] >= 0.05)]

    def outcomes(weights):
        earned = returns[list("abcd")].to_numpy() @ weights.T
        return earned.mean(axis=0), (earned - 1.3 * with_liability * returns[["e"]].to_numpy()).std(axis=0, ddof=1)

    rival_means, rival_risks = outcomes(rivals)
    for point in Frontier(moments, [Limit(("a", "b"), at_most=0.4), Limit(("d",), at_least=0.05)]).portfolios(4):
        weights = np.array([list(point.weights.values())])
        (mean,), (risk,) = outcomes(weights)
        assert weights.min() >= 0 and weights[0, :2].sum() <= 0.4 + 1e-5 and weights[0, 3] >= 0.05 - 1e-5
        assert (point.expected_return, point.risk) == pytest.approx((mean, risk), abs=1e-7)
        assert not ((rival_means >= mean) & (rival_risks < risk - 1e-6)).any()
