import numba
import numpy as np
from scipy import special

from microsim.engine.elementary import exp, normal_quantile


@numba.njit
def mapped(probabilities, exponents):
    return np.array([normal_quantile(p) for p in probabilities]), np.array([exp(x) for x in exponents])


def test_the_normal_and_exp_are_accurate_for_every_possible_draw():
    probabilities = ((np.arange(2**23) + 0.5) / 2**23).astype(np.float32)
    exponents = np.linspace(-20, 20, 400_001, dtype=np.float32)
    normals, exps = mapped(probabilities, exponents)
    exact = special.ndtri(probabilities.astype(float))
    assert (abs(normals - exact) / np.maximum(1, abs(exact))).max() < 1e-6
    assert normals[0] == -normals[-1] < -5.29
    assert abs(exps / np.exp(exponents.astype(float)) - 1).max() < 1e-6
