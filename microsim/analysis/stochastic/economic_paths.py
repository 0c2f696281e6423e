"""Draw one random future of wage growth, inflation and returns around a scenario's own paths.

Each rate has a yearly cycle, estimated by least squares on its gap from a linear trend. Its long-run gap is assumed,
since a few decades of catching up say little about the next 75 years. A portfolio's return is lognormal, and
independent of the other rates.
"""

import numpy as np

from microsim.engine.economy import EconomicShocks, log_return_deviation, portfolio
from microsim.scenario.schema import Scenario
from microsim.scenario.uncertainty_schema import Uncertainty
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import Floats

_RETURN = 2  # the return's column, after those of wage growth and inflation


def draw_shocks(generator: np.random.Generator, scenario: Scenario) -> EconomicShocks:
    """Draw the shocks. Every scenario takes the same draws from `generator`, so that scenarios can share futures."""
    assumed, base_year = scenario.uncertainty, scenario.run.base_year
    long_run = _long_run_gaps(generator.standard_normal(3), assumed)
    draws = generator.standard_normal((len(YEARS), 3))
    deviations = np.array([assumed.wage_shock, assumed.inflation_shock, assumed.return_shock])
    persistence = np.array([assumed.wage_persistence, assumed.inflation_persistence, assumed.return_persistence])
    # Summed by hand: a matrix product's last digit may depend on the machine's linear algebra library.
    shocks = deviations * (draws[:, None, :] * np.linalg.cholesky(assumed.shock_correlations)).sum(axis=2)
    if scenario.economy.portfolio:  # market returns: independent from year to year, and of wages and prices
        shocks[:, _RETURN] = log_return_deviation(portfolio(scenario.economy.portfolio)) * draws[:, _RETURN]
        persistence[_RETURN] = 0
    cycle = np.zeros(shocks.shape)
    for at in range(base_year + 1 - FIRST_YEAR, len(YEARS)):
        cycle[at] = persistence * cycle[at - 1] + shocks[at]
    reached = 1 - 0.5 ** (np.maximum(YEARS - base_year, 0) / assumed.mean_half_life_years)
    trend = reached[:, None] * long_run
    wage_growth, inflation, fund_return = (trend + cycle).T
    # The annuities' return also prices them for life, so a single year's luck must not move it.
    return EconomicShocks(wage_growth, inflation, fund_return, annuity_return=trend[:, _RETURN])


def _long_run_gaps(draws: Floats, assumed: Uncertainty) -> Floats:
    """Return the long-run gaps of the three nominal rates. Inflation passes in full into wages and returns."""
    wage_draw, inflation_draw, own_return_draw = draws
    link = assumed.real_means_correlation
    real_return = assumed.real_return_mean * (link * wage_draw + (1 - link**2) ** 0.5 * own_return_draw)
    return assumed.inflation_mean * inflation_draw + np.array([assumed.real_wage_mean * wage_draw, 0, real_return])
