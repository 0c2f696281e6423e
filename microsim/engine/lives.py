"""A person's life: birth, pay and death. It goes on whether or not the person is in any scheme."""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy import float32, int16, int32

from microsim.engine import draws
from microsim.engine.blocks import Block, Layout, batch_starts, first_new_row, new_batch_starts, place
from microsim.engine.columns import NEVER, Amounts, Flags, Months, Numbers, Ratios
from microsim.engine.elementary import exp, normal_quantile
from microsim.support.groups import GROUP_SEX
from microsim.support.jit import bundle, kernel, scalar, stage, vectorised
from microsim.support.jit.batches import Rows, Values, any_of, batch, batch_of, cast, count_of, maximum, minimum, where
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE

# An entrant's draw number comes from the year of entry and the place among that year's entrants, not from the row. So
# more entrants in one year leave everyone else's draws as they were. This odd number spreads small intakes evenly too.
DRAW_NUMBERS_PER_YEAR = 9_099_171
_MONTHS, _TINY = float32(11.99999), float32(1e-30)


@bundle
class Lives(NamedTuple):
    """The columns that every person has."""

    seed: int
    entrant_weight: float  # the persons that each entrant stands for
    weight: Amounts  # empty if everyone has the entrants' weight, so read it with `weight_of`
    draw_number: Numbers
    birth_month: Months
    death_month: Months  # NEVER for the living, and 0 in a vacant row
    working: Flags  # whether pay is still drawn; it ends with retirement, or with leaving insured work
    vitality: Ratios  # uniform from 0 to 1 among the living: the lower it is, the sooner death comes
    pay_rank: Ratios  # of permanent pay within the group, from 0 to 1
    permanent_pay: Ratios  # the logarithm of pay over the average wage, before the effects of age and shocks
    pay_shock: Ratios
    relative_pay: Ratios  # pay over the average wage, in this year or in the last year of work


@bundle
class LifeTables(NamedTuple):
    """What is assumed of everyone's mortality and pay."""

    seed: int
    yearly_timing: bool  # everyone is born in December and dies on 1 January, as in aggregate models
    # By [year, sex, age]: the chance of dying at a pay rank of 0, and its change from there to a rank of 1.
    mortality: Annotated[Any, np.float64, 4]
    log_group_pay: Amounts
    log_age_pay: Amounts
    log_year_pay: Amounts  # keeps mean pay at the average wage as the population ages
    permanent_deviation: float
    shock_persistence: float
    shock_deviation: float


@scalar
def weight_of(lives: Lives, row: int) -> float:
    return lives.weight[row] if len(lives.weight) else lives.entrant_weight


@scalar
def weights_of(lives: Lives, rows: Rows) -> Values:
    """Return the weights of a batch."""
    return lives.weight[rows] if len(lives.weight) else batch_of(lives.entrant_weight)


@vectorised
def is_alive(lives: Lives, rows: Rows) -> Values:
    """Tell whether a row holds someone whose death has not been drawn."""
    return lives.death_month[rows] == NEVER


@vectorised
def draw_for_life(lives: Lives, key: int, rows: Rows, purpose: int) -> Values:
    """Return the person's one draw for this purpose. `key` is that of the person's block."""
    return draws.for_life(lives.seed, key, purpose, lives.draw_number[rows])


@vectorised
def draw_this_year(lives: Lives, block: Block, rows: Rows, purpose: int) -> Values:
    return draws.uniform(draws.stream(lives.seed, block.key, block.year, purpose), lives.draw_number[rows])


@vectorised
def set_where(column: Any, rows: Rows, chosen: Values, values: Values) -> None:
    column[rows] = where(chosen, values, column[rows])


@scalar
def shock_variance(deviation: float, persistence: float) -> float:
    """Return the long-run variance of the shock to log pay."""
    return deviation**2 / (1 - persistence**2)


@scalar
def dying_chance(lives: Lives, tables: LifeTables, row: int, group: int, year: int) -> float:
    line = tables.mortality[year - FIRST_YEAR, GROUP_SEX[group], min(year - lives.birth_month[row] // 12, MAX_AGE)]
    return min(line[0] + line[1] * lives.pay_rank[row], 1.0)


@kernel
def survival(lives: Lives, tables: LifeTables, row: int, group: int, year: int, month: int) -> float:
    """Return the chance of living from 1 January of `year` to the start of `month`."""
    alive = 1.0
    for january in range(12 * year, month, 12):
        alive *= 1 - dying_chance(lives, tables, row, group, january // 12) * min(12, month - january) / 12
    return alive


@scalar
def _log_pay_at_age(tables: LifeTables, block: Block) -> float32:
    return float32(tables.log_age_pay[block.age] + tables.log_year_pay[block.year_index])


@stage
def draw_entrants(block: Block, lives: Lives, tables: LifeTables) -> None:
    """Give each new row a birth month, a vitality and pay."""
    deviation = float32(tables.permanent_deviation)
    shock_deviation = float32(math.sqrt(shock_variance(tables.shock_deviation, tables.shock_persistence)))
    for entrant, row in enumerate(range(first_new_row(block), block.end_row)):
        # Retirees are numbered down from the top, so that the number of one kind does not move the other's draws.
        is_worker = entrant < block.new_workers
        number = entrant if is_worker else DRAW_NUMBERS_PER_YEAR - 1 - (entrant - block.new_workers)
        lives.draw_number[row] = block.year_index * DRAW_NUMBERS_PER_YEAR + number
        lives.death_month[row], lives.working[row] = NEVER, is_worker
        if len(lives.weight):
            lives.weight[row] = lives.entrant_weight
    first_birth = 12 * block.birth_year + (11 if tables.yearly_timing else 0)
    birth_months = float32(0 if tables.yearly_timing else 12)
    group_pay, log_pay = float32(tables.log_group_pay[block.group]), _log_pay_at_age(tables, block)
    for first in new_batch_starts(block):
        rows = batch(first)
        new = is_alive(lives, rows) & (lives.birth_month[rows] == 0)
        born = birth_months * draw_for_life(lives, block.key, rows, draws.BIRTH_MONTH)
        set_where(lives.birth_month, rows, new, first_birth + cast(born, int32))
        set_where(lives.vitality, rows, new, draw_for_life(lives, block.key, rows, draws.DEATH))
        rank = draw_for_life(lives, block.key, rows, draws.PERMANENT_PAY)
        permanent = group_pay + deviation * (normal_quantile(rank) - float32(0.5) * deviation)
        shock = shock_deviation * normal_quantile(draw_for_life(lives, block.key, rows, draws.PAY_SHOCK))
        set_where(lives.pay_rank, rows, new, rank)
        set_where(lives.permanent_pay, rows, new, permanent)
        set_where(lives.pay_shock, rows, new, shock)
        set_where(lives.relative_pay, rows, new, exp(log_pay + permanent + shock))


@stage
def draw_vitality(block: Block, lives: Lives) -> None:
    """Draw everyone's vitality afresh, for records from a file or for a fork under another seed."""
    for first in batch_starts(block):
        lives.vitality[batch(first)] = draw_for_life(lives, block.key, batch(first), draws.DEATH)


@stage
def draw_pay(block: Block, lives: Lives, tables: LifeTables, layout: Layout) -> None:
    """Draw the year's pay. Two short loops keep the processor busier than one long chain of dependent steps."""
    persistence, deviation = float32(tables.shock_persistence), float32(tables.shock_deviation)
    if not layout.working[place(block)]:
        return
    stream, workers = draws.stream(lives.seed, block.key, block.year, draws.PAY_SHOCK), 0
    for first in batch_starts(block):
        rows = batch(first)
        if any_of(lives.working[rows] != 0):
            innovation = normal_quantile(draws.uniform(stream, lives.draw_number[rows]))
            lives.pay_shock[rows] = persistence * lives.pay_shock[rows] + deviation * innovation
    log_pay = _log_pay_at_age(tables, block)
    for first in batch_starts(block):
        rows = batch(first)
        working = (lives.working[rows] != 0) & is_alive(lives, rows)
        if any_of(working):
            workers += count_of(working)
            pay = exp(log_pay + lives.permanent_pay[rows] + lives.pay_shock[rows])
            set_where(lives.relative_pay, rows, working, pay)
    layout.working[place(block)] = workers


@stage
def draw_deaths(block: Block, lives: Lives, tables: LifeTables, layout: Layout) -> None:
    """Those whose vitality is below the year's chance of dying die in it, the lowest in January.

    The vitality of the others is stretched back to fill 0 to 1. So one draw decides a whole life, under whatever
    mortality that life meets, and a reform that lowers mortality shortens nobody's.
    """
    line = tables.mortality[block.year_index, block.sex, block.age]
    at_lowest_rank, slope, living = float32(line[0]), float32(line[1]), 0
    # With yearly timing, the last month lived is the December before.
    first_month, months = (block.january - 1, float32(0)) if tables.yearly_timing else (block.january, _MONTHS)
    for first in batch_starts(block):
        rows = batch(first)
        alive = is_alive(lives, rows)
        if any_of(alive):
            living += count_of(alive)
            chance, vitality = at_lowest_rank + slope * lives.pay_rank[rows], lives.vitality[rows]
            dies = vitality <= chance
            span = where(dies, maximum(chance, _TINY), float32(1) - chance)
            lives.vitality[rows] = share = minimum(where(dies, vitality, vitality - chance) / span, float32(1))
            set_where(lives.death_month, rows, dies & alive, first_month + cast(cast(share * months, int32), int16))
    layout.living[place(block)] = living
