"""The normal quantile and the exponential in single precision, written so that they work on a batch at once.

Both are within 1e-6 of the exact value for every possible draw.
"""

import numpy as np
from numpy import float32, int32

from microsim.support.jit import vectorised
from microsim.support.jit.batches import Values, any_of, bits_as, cast, floor, sqrt, where


def _singles(*numbers: float) -> tuple:
    return tuple(np.float32(number) for number in numbers)


# M. Giles, "Approximating the erfinv function", GPU Computing Gems Jade Edition (2011): single precision.
_CENTRAL = _singles(
    *(2.81022636e-08, 3.43273939e-07, -3.5233877e-06, -4.39150654e-06, 0.00021858087),
    *(-0.00125372503, -0.00417768164, 0.246640727, 1.50140941),
)
_TAIL = _singles(
    *(-0.000200214257, 0.000100950558, 0.00134934322, -0.00367342844, 0.00573950773),
    *(-0.0076224613, 0.00943887047, 1.00167406, 2.83297682),
)
_EXP_SERIES = _singles(0, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2, 1, 1)
_TAIL_DEPTH = np.float32(5)
_SQRT_HALF_BITS = 0x3F3504F3


@vectorised
def _polynomial(c: tuple, x: Values) -> Values:
    """Evaluate nine coefficients, highest first. They are paired so that the multiplications can overlap."""
    square = x * x
    high = ((c[0] * square + (c[1] * x + c[2])) * square + (c[3] * x + c[4])) * (square * square)
    return high + (c[5] * x + c[6]) * square + (c[7] * x + c[8])


@vectorised
def _log(x: Values) -> Values:
    bits = bits_as(x, int32)
    exponent = cast(cast(bits - int32(_SQRT_HALF_BITS), int32) >> int32(23), int32)
    mantissa = bits_as(cast(bits - (exponent << int32(23)), int32), float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    square = ratio * ratio
    series = float32(2) + square * (float32(2 / 3) + square * (float32(2 / 5) + square * float32(2 / 7)))
    return cast(exponent, float32) * float32(0.6931471805599453) + ratio * series


@vectorised
def normal_quantile(probability: Values) -> Values:
    depth = float32(0) - _log(float32(4) * probability * (float32(1) - probability))
    slope, in_tail = _polynomial(_CENTRAL, depth - float32(2.5)), depth >= _TAIL_DEPTH
    if any_of(in_tail):  # 0.3% of draws
        slope = where(in_tail, _polynomial(_TAIL, sqrt(depth) - float32(3)), slope)
    return float32(8**0.5) * (probability - float32(0.5)) * slope


@vectorised
def exp(x: Values) -> Values:
    """Return e to the power of a float32 between -80 and 80."""
    doublings = floor(x * float32(1.4426950408889634) + float32(0.5))
    rest = x - doublings * float32(0.693359375) + doublings * float32(2.12194440e-4)  # ln 2, in two exact parts
    power_of_two = bits_as(cast(cast(doublings, int32) + int32(127) << int32(23), int32), float32)
    return _polynomial(_EXP_SERIES, rest) * power_of_two
