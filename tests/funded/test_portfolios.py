import tomllib

import pytest

from microsim.funded.frontier import Frontier, evaluate
from microsim.papers import zhao2021
from microsim.resources import DATA_DIR

PORTFOLIOS = tomllib.loads((DATA_DIR / "portfolios.toml").read_text(encoding="utf-8"))


def recomputed(name):
    market = zhao2021.moments().assets_only()
    if name == "actual-2017":
        return evaluate(zhao2021.actual_weights(), market)
    pytest.importorskip("cvxpy")
    limits, _, point = name.rpartition("-")
    frontier = Frontier(market, zhao2021.named_limits()[limits.replace("no-limits", "none")])
    return frontier.portfolios(3)[("safest", "middle", "boldest").index(point)]


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_a_named_portfolio_follows_from_the_moments(name):
    stored, portfolio = PORTFOLIOS[name], recomputed(name)
    assert set(stored) == {"expected_return", "volatility", "source", "status", "weights"}
    assert stored["expected_return"] == pytest.approx(portfolio.expected_return, abs=1e-5)
    assert stored["volatility"] == pytest.approx(portfolio.volatility, abs=1e-5)
    assert dict.fromkeys(portfolio.weights, 0) | stored["weights"] == pytest.approx(portfolio.weights, abs=1e-4)
