"""Vectors and bundles, held to numpy."""

import copy
import pickle
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from microsim.support.jit.vectors import LANES, cast, sixteen, sum_of, true_lanes, where
from numba import float64, int16
from scipy import special

from microsim.engine import draws
from microsim.support.jit import bundle


@bundle
class Columns(NamedTuple):
    months: Annotated[Any, np.int16, 1]
    numbers: Annotated[Any, np.uint32, 1]
    shares: Annotated[Any, np.float32, 1]
    yuan: Annotated[Any, np.float64, 1]
    grid: Annotated[Any, np.float64, 3]
    rate: float


def columns(**own):
    kinds = {"months": np.int16, "numbers": np.uint32, "shares": np.float32, "yuan": np.float64}
    usual = {name: np.zeros(LANES, kind) for name, kind in kinds.items()}
    return Columns(**usual | {"grid": np.arange(24.0).reshape(2, 3, 4), "rate": 0.5} | own)


@numba.njit
def mixed(own):
    rows = sixteen(0)
    late = own.months[rows] > -3
    own.yuan[rows] = where(late, max(own.yuan[rows], 0) * own.rate, own.shares[rows]) - min(7, own.months[rows])
    own.months[rows] = cast(cast(own.shares[rows], float64) / 2, int16)
    return true_lanes(late & (own.numbers[rows] >= 2**31)), sum_of(own.yuan[rows])


@given(
    arrays(np.int16, LANES),
    arrays(np.uint32, LANES),
    arrays(np.float32, LANES, elements=st.floats(-1000, 1000, width=32)),
    arrays(np.float64, LANES, elements=st.floats(-1e6, 1e6)),
)
def test_each_lane_is_worked_out_as_numpy_would(months, numbers, shares, yuan):
    own = columns(months=months.copy(), numbers=numbers, shares=shares, yuan=yuan.copy())
    lanes, total = mixed(own)
    expected = np.where(months > -3, np.maximum(yuan, 0) * 0.5, shares) - np.minimum(7, months)
    assert own.yuan.tolist() == expected.tolist()
    assert own.months.tolist() == np.trunc(shares.astype(float) / 2).tolist()
    assert lanes == sum(1 << int(lane) for lane in np.flatnonzero((months > -3) & (numbers >= 2**31)))
    assert total == pytest.approx(expected.sum(), abs=1e-6)


def test_a_vector_of_draws_is_that_of_its_persons_tails_included():
    @numba.njit
    def fill(own):
        for first in range(0, len(own.numbers), LANES):
            rows = sixteen(first)
            own.shares[rows] = draws.normal_quantile(draws.uniform(draws.stream(1, 19680, 2030, 2), own.numbers[rows]))
            own.yuan[rows] = draws.for_life(1, 19680, draws.DEATH, own.numbers[rows])

    numbers = np.arange(160_000)
    own = columns(numbers=numbers.astype(np.uint32), shares=np.zeros(160_000, np.float32), yuan=np.zeros(160_000))
    fill(own)
    keys = np.full(len(numbers), 19680)
    exact = special.ndtri(draws.uniforms(1, keys, numbers, 2030, 2))
    assert abs(exact).max() > 4
    np.testing.assert_allclose(own.shares, exact, rtol=1e-6, atol=1e-6)
    assert (own.yuan == draws.uniforms(1, keys, numbers, draws.FOR_LIFE, draws.DEATH)).all()


def test_a_fraction_is_never_silently_cut_to_fit_whole_numbers():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda own: sum_of(cast(own.months[sixteen(0)] * 0.5, float64)))(columns())


@numba.njit
def swap(own):
    row = own.grid[1]
    row[2, 3], own.grid[0, 1][2] = own.grid[0, 1, 2], row[2][3]
    return len(own.grid), len(row), len(own.yuan)


@pytest.mark.parametrize("again", [copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
def test_a_copy_of_a_bundle_has_arrays_of_its_own(again):
    own = columns(yuan=np.broadcast_to(2.0, 99))
    assert swap(own) == (2, 3, 1)
    assert (own.grid[1, 2, 3], own.grid[0, 1, 2]) == (6, 23)
    other = again(own)
    swap(other)
    assert (own.grid[1, 2, 3], other.grid[1, 2, 3]) == (6, 23)


@pytest.mark.parametrize("wrong", [np.zeros(LANES, np.float32), np.zeros(2 * LANES)[::2], np.zeros((4, 4))])
def test_an_array_that_would_be_misread_is_refused(wrong):
    with pytest.raises(TypeError, match="yuan must be"):
        swap(columns(yuan=wrong))
