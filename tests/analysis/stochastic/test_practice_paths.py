import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.analysis.stochastic.practice_paths import with_drawn_practice
from microsim.files.shipped.national import official
from microsim.measures.fund.past_income import past_income
from microsim.scenario.dated import by_year
from microsim.support.timeline import YEARS

BASELINE = microsim.load_scenario()
STATIONARY = (1 - BASELINE.uncertainty.practice_persistence**2) ** -0.5


def test_in_ten_years_the_yearly_decisions_wander_as_far_as_in_the_record():
    economy, law, sizes = BASELINE.economy, BASELINE.law, BASELINE.uncertainty
    wages, prices, income = by_year(economy.wage_growth), by_year(economy.inflation), past_income()
    records = (
        pd.Series((by_year(law.indexation) - np.roll(prices, 1)) / np.roll(wages - prices, 1), YEARS).loc[2005:2025],
        pd.Series(by_year(law.notional_rate) / wages, YEARS).loc[2000:2025],
        np.log(income["subsidy"] * (1 - income["public_subsidy"]) / official("gdp_nominal")),
    )
    after_ten_years = np.sum(sizes.practice_persistence ** (2 * np.arange(10))) ** 0.5
    shocks = np.array([sizes.indexation_shock, sizes.notional_shock, sizes.subsidy_shock])
    assert after_ten_years * shocks == pytest.approx([(each.diff(10) ** 2).mean() ** 0.5 for each in records], rel=0.05)


def test_a_departure_is_an_autoregression_around_the_scenarios_own_value():
    generator = np.random.default_rng(1)
    scenario = microsim.load_scenario(changes={"economy.subsidy_scale": 0.5})
    drawn = [with_drawn_practice(scenario, "subsidy", generator).economy.subsidy_scale for _ in range(300)]
    assert {scale["1997"] for scale in drawn} == {1}
    gaps = np.log([[scale[year] / 0.5 for year in ("2026", "2100")] for scale in drawn])
    assert gaps.std(axis=0) == pytest.approx(scenario.uncertainty.subsidy_shock * np.array([1, STATIONARY]), rel=0.15)
    assert abs(gaps.mean(axis=0) / gaps.std(axis=0)).max() < 0.2
