import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim import InputError, load_scenario
from microsim.analysis.stochastic.economic_paths import draw_shocks
from microsim.engine.economy import compounded, portfolio, project_economy
from microsim.files.shipped.national import official
from microsim.scenario.official_history import average_wage
from microsim.support.timeline import FIRST_YEAR, YEARS

BASELINE = load_scenario()
ASSUMED, BASE = BASELINE.uncertainty, BASELINE.run.base_year - FIRST_YEAR
RATES = ("wage_growth", "inflation", "fund_return")
PERSONS = np.ones((len(YEARS), 2, 70))


def drawn(changes, count=1000):
    """Return the drawn paths by [future, rate, year]."""
    scenario, generator = load_scenario(changes=changes), np.random.default_rng(1)
    futures = (draw_shocks(generator, scenario) for _ in range(count))
    return np.array([[getattr(shocks, name) for name in RATES] for shocks in futures])


def zero(*names):
    return {f"uncertainty.{name}": 0 for name in names}


def test_the_yearly_shocks_are_those_of_the_record():
    record = {
        "wage": average_wage().pct_change().loc[1998:2025],
        "inflation": official("cpi_inflation").loc[1998:2025],
        "return": official("deposit_rate_1y_year_end").loc[1998:2015],
    }
    shocks = {}
    for name, rates in record.items():
        logs = np.log1p(rates)
        gaps = logs - np.polynomial.Polynomial.fit(logs.index, logs, 1)(logs.index)
        now, before = gaps.iloc[1:], gaps.shift().iloc[1:]
        persistence = now @ before / (before @ before)
        shocks[name] = now - persistence * before
        assert getattr(ASSUMED, f"{name}_persistence") == round(persistence, 2)
        assert getattr(ASSUMED, f"{name}_shock") == round(shocks[name].std(), 3)
    assert ASSUMED.shock_correlations == pytest.approx(pd.DataFrame(shocks).corr().to_numpy(), abs=0.005)


def test_the_cycle_has_its_textbook_spread_persistence_and_correlations():
    paths = drawn(zero("inflation_mean", "real_wage_mean", "real_return_mean"), 200)[:, :, BASE + 20 :]
    persistence = np.array([ASSUMED.wage_persistence, ASSUMED.inflation_persistence, ASSUMED.return_persistence])
    deviations = np.array([ASSUMED.wage_shock, ASSUMED.inflation_shock, ASSUMED.return_shock])
    assert paths.std(axis=(0, 2)) == pytest.approx(deviations / np.sqrt(1 - persistence**2), rel=0.03)
    shocks = np.hstack(paths[:, :, 1:] - persistence[:, None] * paths[:, :, :-1])
    assert shocks.std(axis=1) == pytest.approx(deviations, rel=0.03)
    assert np.corrcoef(shocks) == pytest.approx(ASSUMED.shock_correlations, abs=0.02)


def test_long_run_means_go_half_the_way_in_their_half_life():
    paths = drawn(zero("wage_shock", "inflation_shock", "return_shock"), 600)
    assert paths[:, :, BASE + 10] == pytest.approx(paths[:, :, -1] / 2, rel=1e-4)
    wage, inflation, returns = paths[:, :, -1].T
    real = np.array([wage - inflation, returns - inflation, inflation])
    assert real.std(axis=1) == pytest.approx([0.0075, 0.005, 0.005], rel=0.1)
    assert np.corrcoef(real)[0, 1:] == pytest.approx([0.5, 0], abs=0.1)


def test_a_portfolio_has_its_own_mean_and_volatility():
    scenario = load_scenario(changes={"economy.portfolio": "actual-2017"} | zero("inflation_mean", "real_return_mean"))
    generator = np.random.default_rng(2)
    returns = [project_economy(scenario, PERSONS, draw_shocks(generator, scenario)).fund_return for _ in range(200)]
    returns = np.array(returns)[:, BASE + 1 :]
    assert returns.mean() == pytest.approx(portfolio("actual-2017")["expected_return"], abs=0.002)
    assert returns.std() == pytest.approx(portfolio("actual-2017")["volatility"], rel=0.02)


@settings(max_examples=10)
@given(st.integers(0, 2**32 - 1))
def test_the_past_is_never_shocked_and_levels_move_by_the_summed_shocks(seed):
    shocks = draw_shocks(np.random.default_rng(seed), BASELINE)
    central, future = project_economy(BASELINE, PERSONS), project_economy(BASELINE, PERSONS, shocks)
    for name in (*RATES, "annuity_return", "wage", "price_level", "gdp"):
        assert np.array_equal(getattr(future, name)[: BASE + 1], getattr(central, name)[: BASE + 1])
        assert getattr(future, name)[BASE + 1] != getattr(central, name)[BASE + 1]
    for name in RATES:  # so symmetric shocks leave the scenario's level as the median
        moved = compounded(getattr(future, name), 2025) / compounded(getattr(central, name), 2025)
        assert np.log(moved) == pytest.approx(np.cumsum(getattr(shocks, name)), abs=1e-9)


def test_correlations_that_cannot_hold_together_are_refused():
    with pytest.raises(InputError, match="uncertainty: the three correlations"):
        load_scenario(changes={"uncertainty.wage_return_correlation": -0.9})
