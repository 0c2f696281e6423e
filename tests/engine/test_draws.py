import numba
import numpy as np
import pytest
from scipy import special, stats

from microsim.engine import draws

N = 200_000
SERIALS = np.arange(N)


def drawn(seed=1, block=19680, year=2030, purpose=draws.DEATH):
    return draws.uniforms(seed, np.full(N, block), SERIALS, year, purpose)


@numba.njit
def mapped(probabilities, exponents):
    return np.array([draws.normal_quantile(p) for p in probabilities]), np.array([draws.exp(x) for x in exponents])


def test_draws_are_uniform():
    assert stats.kstest(drawn(), "uniform").pvalue > 0.001
    assert stats.chisquare(np.bincount((drawn() * 2**23).astype(int) % 1024)).pvalue > 0.001


@pytest.mark.parametrize("other", [{"seed": 2}, {"block": 19681}, {"year": 2031}, {"purpose": draws.PAY_SHOCK}, None])
def test_draws_are_independent_across_seeds_blocks_years_purposes_and_neighbours(other):
    first = drawn()
    second = drawn(**other) if other else np.roll(first, 1)
    cells = np.histogram2d(first, second, bins=32, range=[[0, 1], [0, 1]])[0]
    assert stats.chisquare(cells.ravel()).pvalue > 0.001


def test_one_persons_draws_are_uniform_and_unrelated_over_the_years():
    keys, serials = np.full(2000, 19680), np.arange(2000)
    by_year = np.array([draws.uniforms(1, keys, serials, year, draws.DEATH) for year in range(1997, 2101)])
    assert by_year.mean(axis=0).var() == pytest.approx(1 / 12 / len(by_year), rel=0.1)


def test_no_year_repeats_another_or_the_draws_for_life():
    keys, serials = np.full(4, 19680), np.arange(4)
    years = [draws.FOR_LIFE, *range(1996, 2201)]
    assert len({draws.uniforms(1, keys, serials, year, draws.PAY_SHOCK).tobytes() for year in years}) == len(years)


def test_a_draw_depends_on_the_person_and_not_on_the_order():
    order = np.random.default_rng(0).permutation(N)
    assert (draws.uniforms(1, np.full(N, 19680), order, 2030, draws.DEATH) == drawn()[order]).all()


def test_the_normal_and_exp_are_accurate_for_every_possible_draw():
    probabilities = ((np.arange(2**23) + 0.5) / 2**23).astype(np.float32)
    exponents = np.linspace(-20, 20, 400_001, dtype=np.float32)
    normals, exps = mapped(probabilities, exponents)
    exact = special.ndtri(probabilities.astype(float))
    assert (abs(normals - exact) / np.maximum(1, abs(exact))).max() < 1e-6
    assert normals[0] == -normals[-1] < -5.29
    assert abs(exps / np.exp(exponents.astype(float)) - 1).max() < 1e-6


LIFELONG = (draws.DEATH, draws.PERMANENT_PAY, draws.RETIREMENT_CHOICE, draws.DECLARING)


@pytest.mark.parametrize("purpose", LIFELONG)
def test_a_blocks_lifelong_draws_are_evenly_spread(purpose):
    """Independent draws would miss each tenth's count by about ten."""
    counts = np.histogram(drawn(year=draws.FOR_LIFE, purpose=purpose)[:1000], bins=10, range=(0, 1))[0]
    assert abs(counts - 100).max() <= 5


def test_one_persons_lifelong_draws_are_uniform_and_unrelated_over_seeds():
    person = np.array([19680]), np.array([12_345])
    by_seed = np.array(
        [[draws.uniforms(seed, *person, draws.FOR_LIFE, purpose)[0] for purpose in LIFELONG] for seed in range(4000)]
    )
    cells = np.histogramdd(by_seed, bins=3, range=[(0, 1)] * len(LIFELONG))[0]
    assert stats.chisquare(cells.ravel()).pvalue > 0.001
