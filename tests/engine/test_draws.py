from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from microsim.engine import draws
from microsim.engine.lives import DRAW_NUMBERS_PER_YEAR

N = 200_000
SERIALS = np.arange(N)


def drawn(seed=1, block=19680, year=2030, purpose=draws.DEATH):
    return draws.uniforms(seed, np.full(N, block), SERIALS, year, purpose)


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


def test_no_two_purposes_share_a_number():
    numbers = [
        value
        for name, value in vars(draws).items()
        if name.isupper() and name not in ("PURPOSES", "FOR_LIFE") and isinstance(value, int)
    ]
    assert len(set(numbers)) == len(numbers) >= 17
    assert set(numbers) <= set(range(draws.PURPOSES))


BINS = 8
SAMPLES = {
    "one person in each block": (np.arange(19_000, 22_000), np.full(3000, 7)),
    "a small block": (np.full(1000, 19680), np.arange(1000)),
    "a large block": (np.full(20_000, 19904), np.arange(20_000)),
    "forty years' entrants": (
        np.full(2000, 19751),
        (np.arange(40)[:, None] * DRAW_NUMBERS_PER_YEAR + np.arange(50)).ravel(),
    ),
}
ON_LATTICE = {(draws.FOR_LIFE, purpose) for purpose in draws._LATTICE_STEPS}


def dependent_pairs(series, on_lattice):
    """Return the pairs of series that fail a chi-squared test on a grid over the unit square.

    Within one block, two lattices are not a random sample. Most pairs fill the square more evenly than chance would,
    and a few less evenly. So a pair of lattices fails only if Cramér's V is also above 0.3, where 1 is a copy.
    """
    cells = {name: (values * BINS).astype(int) for name, values in series.items()}
    pairs = list(combinations(cells, 2))
    counts = np.array([np.bincount(cells[first] * BINS + cells[second], minlength=BINS**2) for first, second in pairs])
    chi_squared, chances = stats.chisquare(counts, axis=1)
    cramers_v = np.sqrt(chi_squared / counts.sum(axis=1) / (BINS - 1))
    return [
        pair
        for pair, chance, strength in zip(pairs, chances, cramers_v, strict=True)
        if chance < 0.001 / len(pairs) and (strength > 0.3 or not on_lattice.issuperset(pair))
    ]


def every_draw(sample):
    """Include the purposes that are still free, so that a new draw can take any of them."""
    kinds = product((draws.FOR_LIFE, 2030), range(draws.PURPOSES))
    return {kind: draws.uniforms(1, *SAMPLES[sample], *kind) for kind in kinds}


def test_any_two_of_a_persons_draws_are_independent():
    assert dependent_pairs(every_draw("one person in each block"), on_lattice=set()) == []


@pytest.mark.parametrize("sample", list(SAMPLES)[1:])
def test_no_draw_follows_from_another_within_a_block(sample):
    assert dependent_pairs(every_draw(sample), ON_LATTICE) == []


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("factor", [1, -1, 2])
def test_two_dependent_draws_would_be_found(sample, factor):
    """Two lattices with the same step would differ by a constant, which is the case of a factor of 1."""
    death, pay = (draws.uniforms(1, *SAMPLES[sample], draws.FOR_LIFE, purpose) for purpose in LIFELONG[:2])
    series = {"death": death, "pay": pay, "copy": (factor * death + 0.3) % 1}
    assert dependent_pairs(series, on_lattice=set(series)) == [("death", "copy")]
