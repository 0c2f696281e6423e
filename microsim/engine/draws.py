"""Random numbers as a hash of (seed, person, year, purpose), with a vectorisable normal and exponential.

Nothing is consumed by a draw, so results depend neither on threads nor on who else is in the scheme.

What is drawn once for life lies on a lattice: a random start for the block, plus a fixed step for each draw number,
around the circle from 0 to 1. One person's draws are as random as ever, but a block's are evenly spread.

Draws have 23 bits, so the normal ends at 5.3 deviations. It and the exponential are within 1e-6 for every draw.
"""

from typing import Annotated, Any

import numpy as np
from numba import float32, int32, uint32, uint64

from microsim.support.jit import kernel, rule
from microsim.support.jit.vectors import bits_as, cast, floor, sqrt, true_lanes, where
from microsim.support.vocabulary import Floats, Integers

# Purposes. The numbers are fixed: changing one changes every life.
DEATH = 1
PAY_SHOCK = 2
SPELL = 3
BIRTH_MONTH = 4
PERMANENT_PAY = 5
ENTRY_MONTH = 6
RETIREMENT_CHOICE = 7
SPECIAL_OCCUPATION = 8
KEEP_PAYING = 9
BUY_IN = 10
CHILDREN = 11
ANNUITY = 12
LAPSE = 13
ROUNDING = 14
DECLARING = 15
CHOOSING = 16
DEPARTURE = 17

FOR_LIFE = 1800  # in place of the year, for what is drawn once; a key holds years modulo 1024

# In 2**-32 of the circle. A search chose them so that short runs are even for each purpose, and for each pair.
_STEP_OF_PURPOSE = {
    **{DEATH: 0xACFE1087, PERMANENT_PAY: 0xE729D173, RETIREMENT_CHOICE: 0xC7CC44C9, SPECIAL_OCCUPATION: 0x23246753},
    **{DECLARING: 0x893901E9, BIRTH_MONTH: 0xC2EB13F7, ENTRY_MONTH: 0xF2545445, KEEP_PAYING: 0xBE08451B},
    **{BUY_IN: 0xE2A29EA1, PAY_SHOCK: 0xD0F9AB6F, SPELL: 0xA080E6CF, ANNUITY: 0x6C29F4FF, CHILDREN: 0x6F27ED29},
    **{CHOOSING: 0x6A75A573},
}
_STEPS = np.array([_STEP_OF_PURPOSE.get(purpose, 0x9E3779B9) for purpose in range(64)], np.uint32)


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


@rule
def stream(seed: int, block_key: int, year: int, purpose: int) -> int:
    """The key that a block's persons share for one draw: SplitMix64 of the four numbers packed side by side."""
    key = uint64(seed) << uint64(32) | uint64(block_key << 16 | year % 1024 << 6 | purpose)
    key += uint64(0x9E3779B97F4A7C15)
    key = (key ^ key >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
    key = (key ^ key >> uint64(27)) * uint64(0x94D049BB133111EB)
    return key ^ key >> uint64(31)


@rule
def _mixed(bits: Any) -> Any:
    """C. Wellons's lowbias32. Numba widens a single number's results, so each is cast back."""
    bits = cast(cast(bits ^ bits >> uint32(16), uint32) * uint32(0x7FEB352D), uint32)
    bits = cast(cast(bits ^ bits >> uint32(15), uint32) * uint32(0x846CA68B), uint32)
    return cast(bits ^ bits >> uint32(16), uint32)


@rule
def _fraction(bits: Any) -> Any:
    """One of 2**23 evenly spaced values strictly between 0 and 1."""
    return (cast(cast(cast(bits, uint32) >> uint32(9), int32), float32) + float32(0.5)) * float32(2.0**-23)


@rule
def uniform(key: int, draw_number: Any) -> Any:
    bits = _mixed(cast(cast(draw_number, uint32) ^ uint32(key), uint32))
    return _fraction(_mixed(cast(bits + uint32(key >> uint64(32)), uint32)))


@rule
def for_life(seed: int, block_key: int, purpose: int, draw_number: Any) -> Any:
    start = uint32(stream(seed, block_key, FOR_LIFE, purpose) >> uint64(32))
    return _fraction(cast(draw_number, uint32) * _STEPS[purpose] + start)


@rule
def _polynomial(c: tuple, x: float) -> float:
    """Nine coefficients, highest first, paired so that the multiplications don't wait for each other."""
    square = x * x
    high = ((c[0] * square + (c[1] * x + c[2])) * square + (c[3] * x + c[4])) * (square * square)
    return high + (c[5] * x + c[6]) * square + (c[7] * x + c[8])


@rule
def _log(x: Any) -> Any:
    bits = bits_as(x, int32)
    exponent = cast(cast(bits - int32(_SQRT_HALF_BITS), int32) >> int32(23), int32)
    mantissa = bits_as(cast(bits - (exponent << int32(23)), int32), float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    square = ratio * ratio
    series = float32(2) + square * (float32(2 / 3) + square * (float32(2 / 5) + square * float32(2 / 7)))
    return cast(exponent, float32) * float32(0.6931471805599453) + ratio * series


@rule
def normal_quantile(probability: Any) -> Any:
    depth = float32(0) - _log(float32(4) * probability * (float32(1) - probability))
    slope, in_tail = _polynomial(_CENTRAL, depth - float32(2.5)), depth >= _TAIL_DEPTH
    if true_lanes(in_tail):  # 0.3% of draws
        slope = where(in_tail, _polynomial(_TAIL, sqrt(depth) - float32(3)), slope)
    return float32(8**0.5) * (probability - float32(0.5)) * slope


@rule
def exp(x: Any) -> Any:
    """For float32 arguments between -80 and 80."""
    doublings = floor(x * float32(1.4426950408889634) + float32(0.5))
    rest = x - doublings * float32(0.693359375) + doublings * float32(2.12194440e-4)  # ln 2, in two exact parts
    power_of_two = bits_as(cast(cast(doublings, int32) + int32(127) << int32(23), int32), float32)
    return _polynomial(_EXP_SERIES, rest) * power_of_two


@kernel
def fill_uniforms(
    seed: int,
    block_keys: Annotated[Any, np.int64, 1],
    draw_numbers: Annotated[Any, np.int64, 1],
    year: int,
    purpose: int,
    drawn: Annotated[Any, np.float64, 1],
) -> None:
    for at in range(len(drawn)):
        if year == FOR_LIFE:
            drawn[at] = for_life(seed, block_keys[at], purpose, draw_numbers[at])
        else:
            drawn[at] = uniform(stream(seed, block_keys[at], year, purpose), draw_numbers[at])


def uniforms(seed: int, block_keys: Integers, draw_numbers: Integers, year: int, purpose: int) -> Floats:
    """The draws that the kernels make for these persons."""
    drawn = np.empty(len(draw_numbers))
    fill_uniforms(seed, block_keys, draw_numbers, year, purpose, drawn)
    return drawn
