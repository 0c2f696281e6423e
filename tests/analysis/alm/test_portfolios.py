import tomllib

import numpy as np
import pytest

import microsim
from microsim.analysis.alm.frontier import Frontier, evaluate
from microsim.analysis.papers import zhao2021_model
from microsim.support.errors import InputError
from microsim.support.paths import DATA_DIR

PORTFOLIOS = tomllib.loads((DATA_DIR / "portfolios.toml").read_text(encoding="utf-8"))


def recomputed(name):
    market = zhao2021_model.moments().assets_only()
    if name == "actual-2017":
        return evaluate(zhao2021_model.actual_weights(), market)
    pytest.importorskip("clarabel")
    limits, _, point = name.rpartition("-")
    frontier = Frontier(market, zhao2021_model.named_limits()[limits.replace("no-limits", "none")])
    return frontier.portfolios(3)[("safest", "middle", "boldest").index(point)]


@pytest.mark.parametrize("name", PORTFOLIOS)
def test_a_named_portfolio_follows_from_the_moments(name):
    stored, portfolio = PORTFOLIOS[name], recomputed(name)
    assert set(stored) == {"expected_return", "volatility", "source", "status", "weights"}
    assert stored["expected_return"] == pytest.approx(portfolio.expected_return, abs=1e-5)
    assert stored["volatility"] == pytest.approx(portfolio.volatility, abs=1e-5)
    assert dict.fromkeys(portfolio.weights, 0) | stored["weights"] == pytest.approx(portfolio.weights, abs=1e-4)


def test_a_portfolio_sets_the_median_return_after_the_base_year():
    plain, invested = (
        microsim.run(changes={"economy.portfolio": name}, agents=500, until=2028).fund.set_index("year")
        for name in ("", "actual-2017")
    )
    # The median of a lognormal is exp(mu), where mu = log(mean) - sigma^2 / 2.
    median = np.exp(np.log(1.05579) - np.log1p((0.13346 / 1.05579) ** 2) / 2) - 1
    assert invested.loc[:2025].equals(plain.loc[:2025])
    assert invested["fund_return"].loc[2026:].to_numpy() == pytest.approx(median)
    assert invested["interest"][2027] == pytest.approx(median * invested["reserve"][2026])
    assert invested["expenditure"].equals(plain["expenditure"])


def test_an_unknown_portfolio_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'actual-2017'"):
        microsim.run(changes={"economy.portfolio": "actual2017"}, agents=500)
