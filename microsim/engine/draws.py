"""Random numbers as a hash of the seed, the person, the year and the purpose.

A draw uses nothing up, so results depend neither on the number of threads nor on who else is simulated. Each draw is
one of 2**23 values between 0 and 1, so a normal variable made from one ends at 5.3 standard deviations.

The main draws made once for life lie on a lattice. The block has a random start, and each draw number moves a fixed
step from there around the circle from 0 to 1. One person's draws are fully random, but a block's are evenly spread.
"""

import numpy as np
from numpy import float32, int32, uint32, uint64

from microsim.engine.columns import Amounts, Counts
from microsim.support.jit import kernel, scalar, vectorised
from microsim.support.jit.batches import Values, cast
from microsim.support.vocabulary import Floats, Integers

# The purposes of draws. These numbers are fixed, since changing one changes every life. A new draw takes the next one.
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
PURPOSES = 64  # as many as a key has room for

FOR_LIFE = 1800  # takes the place of the year for what is drawn once; a key holds the year modulo 1024

# The steps around the lattice, in 2**-32 of the circle. A search chose them so that most pairs of purposes fill the
# unit square evenly. Only a few steps can do that together, so any other purpose is drawn independently for everyone.
_LATTICE_STEPS = {
    **{DEATH: 0xACFE1087, PERMANENT_PAY: 0xE729D173, RETIREMENT_CHOICE: 0xC7CC44C9, SPECIAL_OCCUPATION: 0x23246753},
    **{DECLARING: 0x893901E9, BIRTH_MONTH: 0xC2EB13F7, ENTRY_MONTH: 0xF2545445, KEEP_PAYING: 0xBE08451B},
    **{BUY_IN: 0xE2A29EA1, PAY_SHOCK: 0xD0F9AB6F, SPELL: 0xA080E6CF, ANNUITY: 0x6C29F4FF, CHILDREN: 0x6F27ED29},
    **{CHOOSING: 0x6A75A573, ROUNDING: 0x9E3779B9},
}
_STEPS = np.array([_LATTICE_STEPS.get(purpose, 0) for purpose in range(PURPOSES)], uint32)


@scalar
def stream(seed: int, block_key: int, year: int, purpose: int) -> Values:
    """Return the key that a block's persons share for one draw: SplitMix64 of the four numbers, side by side."""
    key = uint64(seed) << uint64(32) | uint64(block_key << 16 | year % 1024 << 6 | purpose)
    key += uint64(0x9E3779B97F4A7C15)
    key = (key ^ key >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
    key = (key ^ key >> uint64(27)) * uint64(0x94D049BB133111EB)
    return key ^ key >> uint64(31)


@vectorised
def _mixed(bits: Values) -> Values:
    """Apply C. Wellons's hash lowbias32. Numba widens the results of single numbers, so each is cast back."""
    bits = cast(cast(bits ^ bits >> uint32(16), uint32) * uint32(0x7FEB352D), uint32)
    bits = cast(cast(bits ^ bits >> uint32(15), uint32) * uint32(0x846CA68B), uint32)
    return cast(bits ^ bits >> uint32(16), uint32)


@vectorised
def _fraction(bits: Values) -> Values:
    """Turn 32 bits into one of 2**23 evenly spaced values strictly between 0 and 1."""
    return (cast(cast(cast(bits, uint32) >> uint32(9), int32), float32) + float32(0.5)) * float32(2.0**-23)


@vectorised
def uniform(key: Values, draw_number: Values) -> Values:
    bits = _mixed(cast(cast(draw_number, uint32) ^ uint32(key), uint32))
    return _fraction(_mixed(cast(bits + uint32(key >> uint64(32)), uint32)))


@vectorised
def for_life(seed: int, block_key: int, purpose: int, draw_number: Values) -> Values:
    key = stream(seed, block_key, FOR_LIFE, purpose)
    if _STEPS[purpose] == 0:
        return uniform(key, draw_number)
    return _fraction(cast(draw_number, uint32) * _STEPS[purpose] + uint32(key >> uint64(32)))


@kernel
def fill_uniforms(seed: int, block_keys: Counts, draw_numbers: Counts, year: int, purpose: int, drawn: Amounts) -> None:
    for at in range(len(drawn)):
        if year == FOR_LIFE:
            drawn[at] = for_life(seed, block_keys[at], purpose, draw_numbers[at])
        else:
            drawn[at] = uniform(stream(seed, block_keys[at], year, purpose), draw_numbers[at])


def uniforms(seed: int, block_keys: Integers, draw_numbers: Integers, year: int, purpose: int) -> Floats:
    """Return the draws that the kernels make for these persons."""
    drawn = np.empty(len(draw_numbers))
    fill_uniforms(seed, block_keys, draw_numbers, year, purpose, drawn)
    return drawn
