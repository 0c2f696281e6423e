"""What whole lives came to."""

from typing import Annotated, Any

import numpy as np
from numba import float64

from microsim.engine.columns import (
    AWARDED,
    BIRTH_YEARS,
    FIRST_BIRTH_YEAR,
    JOINED_RETIRED,
    LEFT,
    PAYING_TO_QUALIFY,
    People,
    weight_of,
)
from microsim.engine.lifetime import DISCOUNT_RATE_STEPS
from microsim.measures.distribution.birth_years import BirthYears, Lane, block_rows
from microsim.measures.distribution.cells import ALL, Cells
from microsim.measures.distribution.moments import (
    AGENTS,
    LIFETIME_RUN_ROWS,
    Estimate,
    add_ratio,
    add_total,
    close_run,
    ratio_of_sums,
    total,
    weight_in_run,
)
from microsim.measures.distribution.returns import discount_rates, pooled_return
from microsim.model.pension_model import PensionModel
from microsim.support.groups import GROUPS
from microsim.support.jit import kernel, rule
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import NEW, Floats

# RETURNS and BOUNDS are each the first of three, one for each discount rate.
LIVES, LEFT_OUT, PENSIONERS_AT_ENTRY, UNRECORDED, YEARS_RETIRED, SHORT, UNPENSIONED, OUTLIVES, RETURNS = range(9)
_RATES = len(DISCOUNT_RATE_STEPS)
BOUNDS = RETURNS + _RATES
_STATISTICS = BOUNDS + _RATES
_POOLING_AGE = 60


@rule
def joined_at_work(people: People, row: Any, first_month: int) -> Any:
    """Whether the run saw every benefit, and all contributions from entry. It takes an array of rows too."""
    return (people.award[row] != JOINED_RETIRED) & (people.entry_month[row] >= first_month)


@rule
def has_full_record(people: People, row: Any, first_month: int) -> Any:
    """No service is credited that the run did not see paid for."""
    return joined_at_work(people, row, first_month) & (people.cohort[row] == NEW) & (people.deemed_months[row] == 0)


@rule
def years_in_retirement(people: People, row: Any) -> Any:
    return (people.exit_month[row] - people.retirement_month[row]) / 12


@rule
def outlived_account(people: People, row: Any) -> Any:
    return people.account[row] == 0


@rule
def _add_life(people: People, row: int, first_month: int, scales: Floats, cell: Floats) -> None:
    weight, full_record = weight_in_run(people, row), has_full_record(people, row, first_month)
    add_total(cell, LIVES, weight.whole)
    if not full_record:
        add_total(cell, PENSIONERS_AT_ENTRY if people.award[row] == JOINED_RETIRED else UNRECORDED, weight.whole)
    if joined_at_work(people, row, first_month):
        first, (low, middle, high) = RETURNS if full_record else BOUNDS, (scales[0], scales[1], scales[2])
        add_ratio(cell, first, weight, low * people.paid_out_low[row], low * people.paid_in_low[row])
        add_ratio(cell, first + 1, weight, middle * people.paid_out_middle[row], middle * people.paid_in_middle[row])
        add_ratio(cell, first + 2, weight, high * people.paid_out_high[row], high * people.paid_in_high[row])
    left = people.status[row] == LEFT and people.exit_month[row] == people.retirement_month[row]
    awarded, short = people.award[row] == AWARDED, left or people.paying[row] == PAYING_TO_QUALIFY
    if awarded:
        add_ratio(cell, YEARS_RETIRED, weight, years_in_retirement(people, row), 1.0)
        if people.account_award[row] > 0:
            add_ratio(cell, OUTLIVES, weight, float64(outlived_account(people, row)), 1.0)
    if awarded or short:
        add_ratio(cell, SHORT, weight, float64(short), 1.0)
        add_ratio(cell, UNPENSIONED, weight, float64(left), 1.0)


@kernel
def add_lives(
    lane: Lane, people: People, first_month: int, born_by: int, scales: Annotated[Any, np.float64, 2]
) -> None:
    for at in range(len(lane.slots)):
        own_scales, complete = scales[lane.birth_years[at] - FIRST_BIRTH_YEAR], lane.birth_years[at] <= born_by
        for group in range(GROUPS):
            cells, end_row = lane.sums[lane.slots[at], group], lane.first_rows[at, group] + lane.sizes[at, group]
            for start in block_rows(lane, at, group, LIFETIME_RUN_ROWS):
                cohorts = 0
                for row in range(start, min(start + LIFETIME_RUN_ROWS, end_row)):
                    cell = cells[people.cohort[row], lane.quintiles[row]]
                    if complete:
                        cohorts |= 1 << people.cohort[row]
                        _add_life(people, row, first_month, own_scales, cell)
                    else:
                        add_total(cell, LEFT_OUT, weight_of(people, row))
                close_run(cells, cohorts, YEARS_RETIRED, _STATISTICS)


def first_simulated_month(model: PensionModel) -> int:
    return 12 * (model.membership.opening_year + 1)


def _pooling_scales(model: PensionModel) -> Floats:
    """By [birth year, rate]: from a present value at the base year to one at age 60, in that year's real wage.

    Without it, discounting and growth would weigh birth years apart, and differently at each rate.
    """
    scenario, economy = model.resolved.scenario, model.resolved.economy
    year = np.clip(BIRTH_YEARS + _POOLING_AGE, YEARS[0], YEARS[-1])
    growth = 1 + discount_rates(scenario.economy.lifetime_discount_rate)
    real_wage = (economy.wage / economy.price_level)[year - FIRST_YEAR]
    return growth ** (year[:, None] - scenario.run.base_year) / real_wage[:, None]


def count_lives(model: PensionModel, birth_years: BirthYears, quintiles: Any, born_by: int) -> Cells:
    """Everyone born by the end of `born_by` must have died or left."""
    shared = model.roster.people, first_simulated_month(model), born_by, _pooling_scales(model)
    return birth_years.cells(birth_years.run(add_lives, quintiles, _STATISTICS, *shared), year=model.year)


def lifetime_measures(lives: Cells, shards: int, lowest_rate: float) -> dict[str, Estimate]:
    sums = lives.sums
    measures = {
        "lives": total(sums[:, LIVES], shards),
        "lives_left_out": total(sums[:, LEFT_OUT], shards),
        "lives_joined_retired": total(sums[:, PENSIONERS_AT_ENTRY], shards),
        "lives_with_unrecorded_service": total(sums[:, UNRECORDED], shards),
        "years_in_retirement": ratio_of_sums(sums[:, YEARS_RETIRED]),
        "share_short_of_minimum": ratio_of_sums(sums[:, SHORT]),
        "share_left_without_pension": ratio_of_sums(sums[:, UNPENSIONED]),
        "share_outliving_account": ratio_of_sums(sums[:, OUTLIVES]),
    }
    # A few unusual lives must not speak for their birth decade, unless the row names their cohort.
    whole_decade = (lives.code("birth_decade") != ALL) & (lives.code("cohort") == ALL)
    for suffix, first in (("", RETURNS), ("_upper_bound", BOUNDS)):
        unusual = whole_decade & (2 * sums[:, first, AGENTS] < sums[:, LIVES, AGENTS])
        money = np.where(unusual[:, None, None], 0.0, sums[:, first : first + _RATES])
        measures[f"benefits_over_contributions{suffix}"] = ratio_of_sums(money[:, 0])
        measures[f"internal_rate_of_return{suffix}"] = pooled_return(money, lowest_rate)
    return measures
