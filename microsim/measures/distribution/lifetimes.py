"""Measure whole lives: years in retirement, benefits over contributions, and the rate of return."""

from typing import Annotated, Any

import numpy as np
from numpy import float64

from microsim.engine.blocks import BIRTH_YEARS, Blocks
from microsim.engine.lives import weight_of
from microsim.measures.distribution.birth_years import BirthYears, Tally, cells_of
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
from microsim.schemes.employee.columns import AWARDED, JOINED_RETIRED, LEFT, PAYING_TO_QUALIFY, Records
from microsim.schemes.employee.payments import DISCOUNT_RATE_STEPS
from microsim.support.jit import kernel, scalar
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import NEW, Floats

# RETURNS and BOUNDS are each the first of three, one for each discount rate.
LIVES, LEFT_OUT, PENSIONERS_AT_ENTRY, UNRECORDED, YEARS_RETIRED, SHORT, UNPENSIONED, OUTLIVES, RETURNS = range(9)
_RATES = len(DISCOUNT_RATE_STEPS)
BOUNDS = RETURNS + _RATES
_STATISTICS = BOUNDS + _RATES
_POOLING_AGE = 60


@scalar
def joined_at_work(records: Records, row: Any, first_month: int) -> Any:
    """Tell whether the run saw all of a member's benefits, and all contributions since entry."""
    return (records.award[row] != JOINED_RETIRED) & (records.entry_month[row] >= first_month)


@scalar
def has_full_record(records: Records, row: Any, first_month: int) -> Any:
    """Tell whether the member joined at work, and is credited with no service that the run did not see paid for."""
    return joined_at_work(records, row, first_month) & (records.cohort[row] == NEW) & (records.deemed_months[row] == 0)


@scalar
def years_in_retirement(records: Records, row: Any) -> Any:
    return (records.exit_month[row] - records.retirement_month[row]) / 12


@scalar
def outlived_account(records: Records, row: Any) -> Any:
    return records.account[row] == 0


@scalar
def _add_life(records: Records, row: int, first_month: int, scales: Floats, cell: Floats) -> None:
    weight, full_record = weight_in_run(records, row), has_full_record(records, row, first_month)
    add_total(cell, LIVES, weight.whole)
    if not full_record:
        add_total(cell, PENSIONERS_AT_ENTRY if records.award[row] == JOINED_RETIRED else UNRECORDED, weight.whole)
    if joined_at_work(records, row, first_month):
        first, flows = RETURNS if full_record else BOUNDS, records.lifetime
        low, middle, high = scales[0], scales[1], scales[2]
        add_ratio(cell, first, weight, low * flows.paid_out_low[row], low * flows.paid_in_low[row])
        add_ratio(cell, first + 1, weight, middle * flows.paid_out_middle[row], middle * flows.paid_in_middle[row])
        add_ratio(cell, first + 2, weight, high * flows.paid_out_high[row], high * flows.paid_in_high[row])
    left = records.status[row] == LEFT and records.exit_month[row] == records.retirement_month[row]
    awarded, short = records.award[row] == AWARDED, left or records.paying[row] == PAYING_TO_QUALIFY
    if awarded:
        add_ratio(cell, YEARS_RETIRED, weight, years_in_retirement(records, row), 1.0)
        if records.account_award[row] > 0:
            add_ratio(cell, OUTLIVES, weight, float64(outlived_account(records, row)), 1.0)
    if awarded or short:
        add_ratio(cell, SHORT, weight, float64(short), 1.0)
        add_ratio(cell, UNPENSIONED, weight, float64(left), 1.0)


@kernel
def add_lives(
    blocks: Blocks,
    tally: Tally,
    records: Records,
    first_month: int,
    born_by: int,
    scales: Annotated[Any, np.float64, 2],
) -> None:
    for block in blocks:
        cells = cells_of(tally, block)
        for start in range(block.first_row, block.end_row, LIFETIME_RUN_ROWS):
            cohorts = 0
            for row in range(start, min(start + LIFETIME_RUN_ROWS, block.end_row)):
                cell = cells[records.cohort[row], tally.quintiles[row]]
                if block.birth_year <= born_by:
                    cohorts |= 1 << records.cohort[row]
                    _add_life(records, row, first_month, scales[block.birth_index], cell)
                else:
                    add_total(cell, LEFT_OUT, weight_of(records.life, row))
            close_run(cells, cohorts, YEARS_RETIRED, _STATISTICS)


def first_simulated_month(model: PensionModel) -> int:
    return 12 * (model.resolved.opening_year + 1)


def _pooling_scales(model: PensionModel) -> Floats:
    """Return, by [birth year, rate], the factor from a present value at the base year to one at 60, in real wages.

    Without it, discounting and growth would give birth years different weights, and different ones at each rate.
    """
    scenario, economy = model.resolved.scenario, model.resolved.economy
    year = np.clip(BIRTH_YEARS + _POOLING_AGE, YEARS[0], YEARS[-1])
    growth = 1 + discount_rates(scenario.economy.lifetime_discount_rate)
    real_wage = (economy.wage / economy.price_level)[year - FIRST_YEAR]
    return growth ** (year[:, None] - scenario.run.base_year) / real_wage[:, None]


def count_lives(model: PensionModel, birth_years: BirthYears, quintiles: Any, born_by: int) -> Cells:
    """Everyone born by the end of the year `born_by` must have died or left."""
    shared = model.employee.records, first_simulated_month(model), born_by, _pooling_scales(model)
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
    # A row for a whole birth decade gets no value if under half of its lives can be measured, as they are not typical.
    whole_decade = (lives.code("birth_decade") != ALL) & (lives.code("cohort") == ALL)
    for suffix, first in (("", RETURNS), ("_upper_bound", BOUNDS)):
        unusual = whole_decade & (2 * sums[:, first, AGENTS] < sums[:, LIVES, AGENTS])
        money = np.where(unusual[:, None, None], 0.0, sums[:, first : first + _RATES])
        measures[f"benefits_over_contributions{suffix}"] = ratio_of_sums(money[:, 0])
        measures[f"internal_rate_of_return{suffix}"] = pooled_return(money, lowest_rate)
    return measures
