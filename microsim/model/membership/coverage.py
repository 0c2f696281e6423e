"""Arrange numbers of entrants by block, and round them to whole agents."""

from functools import lru_cache

import numpy as np

from microsim.engine import draws
from microsim.engine.blocks import BIRTH_YEARS
from microsim.support.groups import GROUP_SEX, GROUPS
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

_BLOCK_OFFSETS = BIRTH_YEARS[:, None] * 5**0.5 / 2 + np.arange(GROUPS) * 3**0.5


def by_block(by_age_and_group: Floats, year: int) -> Floats:
    """Rearrange an array by [age, group] in that year into one by [birth year, group]."""
    blocks = np.zeros((len(BIRTH_YEARS), by_age_and_group.shape[1]), by_age_and_group.dtype)
    blocks[year - FIRST_YEAR :][: MAX_AGE + 1] = by_age_and_group[::-1]
    return blocks


def by_group(by_sex_and_age: Floats) -> Floats:
    """Turn an array by [..., sex, age] into one by [..., age, group], in which each group has its sex's value."""
    return np.swapaxes(by_sex_and_age, -1, -2)[..., GROUP_SEX]


def whole_agents(agents: Floats, seed: int, year: int) -> Integers:
    """Round by systematic sampling, so that no block is biased and the total is off by less than one agent.

    The oldest blocks come first, so a change in fertility moves none of them.
    """
    whole = np.floor(np.cumsum(agents) + _offset(seed, year)).astype(np.int64)
    whole[1:] -= whole[:-1].copy()
    return whole.reshape(agents.shape)


def whole_agents_by_block(agents: Floats, seed: int, year: int) -> Integers:
    """Round each block on its own, without bias. More in one block never means fewer in another, so lives stay paired.

    The blocks' offsets lie on a lattice over birth years, groups and years, so the errors mostly cancel in any sum.
    """
    offsets = _BLOCK_OFFSETS + (_offset(seed, draws.FOR_LIFE) + year * 2**0.5)
    return (agents + (offsets - np.floor(offsets))).astype(np.int64)


@lru_cache(maxsize=8)
def _offset(seed: int, year: int) -> float:
    return draws.uniforms(seed, np.zeros(1, np.int64), np.zeros(1, np.int64), year, draws.ROUNDING)[0]
