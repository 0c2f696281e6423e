from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logit

from microsim.demography.projection import death_probabilities, total_fertility
from microsim.demography.tables import FIRST_YEAR
from microsim.demography.uncertainty import DemographicVolatility, draw_future
from microsim.support.errors import InputError
from microsim.support.vocabulary import MAX_AGE

CALM = DemographicVolatility(mortality_shock=0, mortality_drift=0, fertility_shock=0, fertility_mean=0)
FERTILITY, MORTALITY = total_fertility(), death_probabilities()


def test_zero_volatility_gives_the_central_paths_exactly():
    very_low = FERTILITY / 4
    fertility, mortality = draw_future(np.random.default_rng(1), very_low, MORTALITY, 2025, CALM)
    assert np.array_equal(fertility, very_low)
    assert np.array_equal(mortality, MORTALITY)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 99), st.integers(1996, 2100), st.tuples(*[st.floats(0, 1)] * 5))
def test_any_future_is_valid_spares_history_and_takes_the_same_draws(seed, base_year, values):
    generator, calm_generator = np.random.default_rng(seed), np.random.default_rng(seed)
    fertility, mortality = draw_future(generator, FERTILITY, MORTALITY, base_year, DemographicVolatility(*values))
    draw_future(calm_generator, FERTILITY, MORTALITY, 2025, CALM)
    assert generator.random() == calm_generator.random()
    history = slice(base_year + 1 - FIRST_YEAR)
    assert np.array_equal(fertility[history], FERTILITY[history])
    assert np.array_equal(mortality[history], MORTALITY[history])
    assert (fertility >= 0.5).all()
    assert ((mortality >= 0) & (mortality <= 1)).all()
    assert (mortality[..., MAX_AGE] == 1).all()


@pytest.mark.parametrize(
    ("setting", "fertility_spread", "mortality_spread"),
    [
        ({"mortality_shock": 0.02}, 0, 0.02 * 25**0.5),
        ({"mortality_drift": 0.002}, 0, 0.002 * 25),
        ({"fertility_shock": 0.03, "fertility_persistence": 0.8}, 0.03 / (1 - 0.8**2) ** 0.5, 0),
        ({"fertility_mean": 0.2, "fertility_persistence": 0.97}, 0.2 * (1 - 0.97**25), 0),
    ],
)
def test_each_volatility_gives_its_textbook_spread_around_the_centre(setting, fertility_spread, mortality_spread):
    generator, year, runs = np.random.default_rng(2), 2050 - FIRST_YEAR, 1000
    gaps = []
    for _ in range(runs):
        fertility, mortality = draw_future(generator, FERTILITY, MORTALITY, 2025, replace(CALM, **setting))
        log_odds_gap = logit(mortality[year, :, 60:90]) - logit(MORTALITY[year, :, 60:90])
        gaps.append([fertility[year] - FERTILITY[year], log_odds_gap.mean()])
    spread = np.array([fertility_spread, mortality_spread])
    assert np.std(gaps, axis=0) == pytest.approx(spread, rel=0.08)
    assert (np.abs(np.mean(gaps, axis=0)) <= 4 * spread / runs**0.5).all()


@pytest.mark.parametrize("value", [-0.1, 5, float("nan")])
def test_a_bad_volatility_is_refused(value):
    with pytest.raises(InputError, match="mortality_shock"):
        DemographicVolatility(mortality_shock=value)
