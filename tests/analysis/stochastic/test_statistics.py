import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.analysis.stochastic import spread
from microsim.analysis.stochastic.variance import variance_table
from microsim.runs import seeds

NEVER = np.inf


def test_futures_that_never_deplete_rank_last():
    years = pd.DataFrame({"depletion_year": [2040, 2041, 2042, 2043, 2044, 2045, *[NEVER] * 4]})
    row = spread.interval_table(years, years.iloc[0]).iloc[0]
    assert row[["p10", "p50", "p90", "share_never", "futures"]].tolist() == [2040, 2044, NEVER, 0.4, 10]


def test_the_probability_of_depletion_counts_every_future():
    years = pd.DataFrame({"depletion_year": [2027, NEVER, 2028, 2027], "depletion_year_without_subsidy": [2026] * 4})
    table = spread.depletion_table({"": years}, range(2026, 2030))
    assert table["probability"].tolist() == [0, 0.5, 0.75, 0.75]
    assert table["probability_without_subsidy"].tolist() == [1, 1, 1, 1]


def test_a_difference_in_years_is_cut_at_the_horizon_and_flagged():
    own = pd.DataFrame({"depletion_year": [2060, NEVER, NEVER, 2050, 2058]})
    other = pd.DataFrame({"depletion_year": [2050, NEVER, 2091, 2052, 2050]})
    row = spread.difference_table(own, other, 2100).iloc[0]
    assert row[["central", "p2_5", "p97_5"]].tolist() == [10, -2, 10]
    assert row[["share_never", "share_higher", "share_lower"]].tolist() == [0.5, 0.5, 0.25]


def test_quantiles_skip_futures_with_no_value():
    values = np.array([[1, 1, np.nan], [2, np.nan, np.nan], [3, 5, np.nan]])
    assert spread.quantiles(values)[2] == pytest.approx([2, 3, np.nan], nan_ok=True)


def shares_of(function, pairs, generator):
    first, second = generator.standard_normal((2, 3, pairs))
    steps = [pd.DataFrame({"y": function(*second[:step], *first[step:])}) for step in range(4)]
    return variance_table(steps, ("sampling", "demography", "economy")).set_index("source")


def test_variance_shares_of_a_known_function():
    # Total effects: 1 for a; 4 + 1 for b; 9 + 1 for c.
    table = shares_of(lambda a, b, c: a + 2 * b + 3 * c + b * c, 40_000, np.random.default_rng(1))
    assert table["share"].tolist() == pytest.approx([1 / 16, 0, 5 / 16, 10 / 16, *[0] * 5], abs=0.01)
    assert table["deviation"].tolist() == pytest.approx(np.sqrt([1, 0, 5, 10, *[0] * 5]), rel=0.02)


def test_the_standard_error_of_a_share_is_its_spread_over_repeats():
    generator = np.random.default_rng(2)
    repeats = pd.DataFrame([shares_of(lambda a, b, c: a + b + 2 * c, 50, generator).loc["economy"] for _ in range(150)])
    assert repeats["standard_error"].mean() == pytest.approx(repeats["share"].std(), rel=0.2)


@given(st.integers(0, 2**32 - 1), st.lists(st.integers(0, 100_000), min_size=2, max_size=5, unique=True))
def test_derived_seeds_are_valid_and_distinct(seed, numbers):
    derived = {seeds.derived_seed(seed, seeds.LIVES, number) for number in numbers}
    assert len(derived) == len(numbers)
    assert all(0 <= each < 2**32 for each in derived)
