"""What every source of members shares: the ages at which people join, and turning persons into whole agents."""

from functools import lru_cache

import numpy as np

from microsim.engine import draws
from microsim.engine.columns import BIRTH_YEARS
from microsim.scenario.dated import by_year
from microsim.scenario.schema import JOINING_AGES, Membership
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, GROUPS
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE, Floats, Integers

AGES = np.arange(MAX_AGE + 1)
_USUAL_LAST_AGES = np.array([[60], [52]])  # by sex
_BLOCK_OFFSETS = BIRTH_YEARS[:, None] * 5**0.5 / 2 + np.arange(GROUPS) * 3**0.5


def joined_by_age(membership: Membership) -> Floats:
    """Of those who join young, the share who have joined by each age."""
    return np.interp(AGES - membership.entry_delay_years, JOINING_AGES, membership.joined_by_age, left=0)


def usual_working_life(membership: Membership) -> Floats:
    """By sex and age: the working population over which pay averages to the wage. No reform of the law moves it."""
    return joined_by_age(membership) * (_USUAL_LAST_AGES > AGES)


def by_block(by_age_and_group: Floats, year: int) -> Floats:
    """From [age, group] in `year` to [birth year, group]."""
    blocks = np.zeros((len(BIRTH_YEARS), by_age_and_group.shape[1]), by_age_and_group.dtype)
    blocks[year - FIRST_YEAR :][: MAX_AGE + 1] = by_age_and_group[::-1]
    return blocks


def by_group(by_sex_and_age: Floats) -> Floats:
    """From [..., sex, age] to [..., age, group], each group with its sex's value."""
    return np.swapaxes(by_sex_and_age, -1, -2)[..., GROUP_SEX]


def entrant_shares(membership: Membership) -> Floats:
    """By [year, group]: each occupation's share of its fund's entrants of that sex."""
    flexible, cadre = by_year(membership.flexible_share), by_year(membership.cadre_share)
    by_occupation = [(1 - flexible) * (1 - cadre), (1 - flexible) * cadre, np.ones_like(cadre), flexible]
    return np.column_stack(by_occupation)[:, GROUP_OCCUPATION]


def whole_agents(agents: Floats, seed: int, year: int) -> Integers:
    """Round [birth year, group] by systematic sampling: no block is biased, and the total is off by less than one.

    The oldest come first, so a change in fertility moves no older block.
    """
    whole = np.floor(np.cumsum(agents) + _offset(seed, year)).astype(np.int64)
    whole[1:] -= whole[:-1].copy()
    return whole.reshape(agents.shape)


def whole_agents_by_block(agents: Floats, seed: int, year: int) -> Integers:
    """Round each block on its own, without bias: more in one block never means fewer in another, so lives stay paired.

    The offsets lie on a lattice over birth years, groups and years, so that the errors mostly cancel in any sum.
    """
    offsets = _BLOCK_OFFSETS + (_offset(seed, draws.FOR_LIFE) + year * 2**0.5)
    return (agents + (offsets - np.floor(offsets))).astype(np.int64)


@lru_cache(maxsize=8)
def _offset(seed: int, year: int) -> float:
    return draws.uniforms(seed, np.zeros(1, np.int64), np.zeros(1, np.int64), year, draws.ROUNDING)[0]
