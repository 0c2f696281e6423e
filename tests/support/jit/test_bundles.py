"""Compiled code reads and writes a bundle's own arrays, and refuses those that it would misread."""

import copy
import pickle
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
import pytest

from microsim.support.jit import bundle, kernel

Amounts = Annotated[Any, np.float64, 1]
MISREAD = [np.zeros(16, np.float32), np.zeros(32)[::2], np.zeros((4, 4))]


@bundle
class Tables(NamedTuple):
    yuan: Amounts
    grid: Annotated[Any, np.float64, 3]


def tables(yuan):
    return Tables(yuan, np.arange(24.0).reshape(2, 3, 4))


@numba.njit
def swap(own):
    row = own.grid[1]
    row[2, 3], own.grid[0, 1][2] = own.grid[0, 1, 2], row[2][3]
    return len(own.grid), len(row), len(own.yuan)


@pytest.mark.parametrize("again", [copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
def test_a_copy_of_a_bundle_has_arrays_of_its_own(again):
    own = tables(np.zeros(99))
    assert swap(own) == (2, 3, 99)
    assert (own.grid[1, 2, 3], own.grid[0, 1, 2]) == (6, 23)
    other = again(own)
    swap(other)
    assert (own.grid[1, 2, 3], other.grid[1, 2, 3]) == (6, 23)


@pytest.mark.parametrize("wrong", MISREAD)
def test_an_array_that_would_be_misread_is_refused(wrong):
    with pytest.raises(TypeError, match="yuan must be"):
        swap(tables(wrong))


@pytest.mark.parametrize("wrong", MISREAD)
def test_a_kernel_refuses_such_an_array_too(wrong):
    def first(yuan: Amounts) -> float:
        return yuan[0]

    with pytest.raises(TypeError, match="yuan must be"):
        kernel(first)(wrong)
