"""Compiled code works on a batch of rows as numpy would."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy import float64, int16
from scipy import special

from microsim.engine import draws
from microsim.engine.elementary import normal_quantile
from microsim.support.jit import bundle
from microsim.support.jit.batches import (
    BATCH_ROWS,
    any_of,
    batch,
    cast,
    count_of,
    maximum,
    minimum,
    rows_where,
    sum_of,
    where,
)


@bundle
class Columns(NamedTuple):
    months: Annotated[Any, np.int16, 1]
    numbers: Annotated[Any, np.uint32, 1]
    shares: Annotated[Any, np.float32, 1]
    yuan: Annotated[Any, np.float64, 1]
    rate: float


def columns(**own):
    kinds = {"months": np.int16, "numbers": np.uint32, "shares": np.float32, "yuan": np.float64}
    usual = {name: np.zeros(BATCH_ROWS, kind) for name, kind in kinds.items()}
    return Columns(**usual | {"rate": 0.5} | own)


@numba.njit
def mixed(own):
    rows = batch(0)
    late = own.months[rows] > -3
    own.yuan[rows] = where(late, maximum(own.yuan[rows], 0) * own.rate, own.shares[rows]) - minimum(7, own.months[rows])
    own.months[rows] = cast(cast(own.shares[rows], float64) / 2, int16)
    chosen, chosen_rows = late & (own.numbers[rows] >= 2**31), []
    for row in rows_where(0, chosen):
        chosen_rows.append(row)
    return chosen_rows, count_of(chosen), any_of(chosen), sum_of(own.yuan[rows])


@pytest.mark.parametrize("function", [mixed, mixed.py_func], ids=["compiled", "python"])
@given(
    arrays(np.int16, BATCH_ROWS),
    arrays(np.uint32, BATCH_ROWS),
    arrays(np.float32, BATCH_ROWS, elements=st.floats(-1000, 1000, width=32)),
    arrays(np.float64, BATCH_ROWS, elements=st.floats(-1e6, 1e6)),
)
def test_each_row_is_worked_out_as_numpy_would(function, months, numbers, shares, yuan):
    own = columns(months=months.copy(), numbers=numbers, shares=shares, yuan=yuan.copy())
    rows, count, has_any, total = function(own)
    expected = np.where(months > -3, np.maximum(yuan, 0) * 0.5, shares) - np.minimum(7, months)
    assert own.yuan.tolist() == expected.tolist()
    assert own.months.tolist() == np.trunc(shares.astype(float) / 2).tolist()
    assert rows == np.flatnonzero((months > -3) & (numbers >= 2**31)).tolist()
    assert (count, has_any) == (len(rows), bool(rows))
    assert total == pytest.approx(expected.sum(), abs=1e-6)


def test_a_vector_of_draws_is_that_of_its_persons_tails_included():
    @numba.njit
    def fill(own):
        for first in range(0, len(own.numbers), BATCH_ROWS):
            rows = batch(first)
            own.shares[rows] = normal_quantile(draws.uniform(draws.stream(1, 19680, 2030, 2), own.numbers[rows]))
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
        numba.njit(lambda own: sum_of(cast(own.months[batch(0)] * 0.5, float64)))(columns())
