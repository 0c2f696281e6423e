"""Tabulate the workers, the retirees and the pensions in payment at the end of a year."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy import int64

from microsim.engine.blocks import BIRTH_YEARS, Block, Blocks, batch_starts, place
from microsim.measures.distribution.birth_years import BirthYears, Tally, cells_of
from microsim.measures.distribution.cells import AGE_GROUP_YEARS, PERSONAL, PERSONAL_SHAPE, QUINTILES, Cells
from microsim.measures.distribution.histograms import PENSION_BITS, bin_count, bin_of
from microsim.measures.distribution.moments import AGENTS, BOTTOM, RUN_ROWS, TOP, add_ratio, close_run, weight_in_run
from microsim.model.pension_model import PensionModel
from microsim.schemes.employee.columns import ACTIVE, RETIRED, Records
from microsim.schemes.employee.state import State
from microsim.support.groups import GROUPS, SEXES
from microsim.support.jit import bundle, kernel, scalar
from microsim.support.jit.batches import BATCH_ROWS, any_of, batch, batch_of, count_of, rows_where, sum_of, where
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import COHORTS

WORKERS, PENSIONS = _STATISTICS = range(2)
RETIREES_PART = BOTTOM  # of PENSIONS
_COHORTS = len(COHORTS)
_TICKS_OF_EVERYONE = 2.0**52


@bundle
class _Histograms(NamedTuple):
    """Weights are counted in integer units called ticks, so that a sum does not depend on which thread adds whom."""

    by_person: Annotated[Any, np.int64, 5]  # by [thread, group, cohort, quintile, bin]
    by_decade: Annotated[Any, np.int64, 4]  # by [thread, decade, sex, bin]
    first_decade: int
    ticks_per_person: float
    units_per_yuan: float


class Stocks(NamedTuple):
    members: Cells
    pensions_by_person: Cells  # histograms
    pensions_by_decade: Cells


@scalar
def _count_workers(block: Block, tally: Tally, records: Records) -> None:
    life = records.life
    for cohort in range(_COHORTS):
        anyone = False
        for first in batch_starts(block):
            anyone |= any_of((records.status[batch(first)] == ACTIVE) & (records.cohort[batch(first)] == cohort))
        for quintile in range(QUINTILES if anyone else 0):
            agents, persons = 0, batch_of(0.0)
            for first in batch_starts(block):
                rows = batch(first)
                chosen = (records.status[rows] == ACTIVE) & (records.cohort[rows] == cohort)
                chosen &= tally.quintiles[rows] == quintile
                agents += count_of(chosen)
                if len(life.weight):
                    persons += where(chosen, life.weight[rows], 0.0)
            moments = cells_of(tally, block)[cohort, quintile, WORKERS]
            moments[AGENTS] += agents
            moments[TOP] += sum_of(persons) if len(life.weight) else agents * life.entrant_weight


@scalar
def _count_retirees(block: Block, tally: Tally, records: Records, histograms: _Histograms) -> None:
    cells, by_person = cells_of(tally, block), histograms.by_person[tally.thread, block.group]
    by_decade = histograms.by_decade[tally.thread, block.birth_year // 10 - histograms.first_decade, block.sex]
    for start in range(block.first_row, block.end_row, RUN_ROWS):
        cohorts = 0
        for first in range(start, min(start + RUN_ROWS, block.end_row), BATCH_ROWS):
            for row in rows_where(first, records.status[batch(first)] == RETIRED):
                cohort, quintile, weight = records.cohort[row], tally.quintiles[row], weight_in_run(records, row)
                yearly, cohorts = 12 * records.pension[row], cohorts | 1 << cohort
                add_ratio(cells[cohort, quintile], PENSIONS, weight, yearly, 1.0)
                number = bin_of(yearly * histograms.units_per_yuan, PENSION_BITS)
                ticks = int64(weight.whole * histograms.ticks_per_person) + 1
                by_person[cohort, quintile, number] += ticks
                by_decade[number] += ticks
        close_run(cells, cohorts, PENSIONS, PENSIONS + 1)


@kernel
def add_stocks(blocks: Blocks, tally: Tally, records: Records, state: State, histograms: _Histograms) -> None:
    for block in blocks:
        if state.actives[place(block)]:
            _count_workers(block, tally, records)
        if state.pensioners[place(block)]:
            _count_retirees(block, tally, records, histograms)


def pension_unit_yuan(model: PensionModel) -> float:
    """Return the unit of the year's histograms, which is the yearly pension base."""
    return 12 * float(model.employee.terms.laws["pension_base"][0, model.year - FIRST_YEAR])


def count_stocks(model: PensionModel, quintiles: Any) -> Stocks:
    employee, with_members = model.employee, model.employee.birth_years_with_members(model.year)
    age_groups = (model.year - BIRTH_YEARS) // AGE_GROUP_YEARS
    birth_years = BirthYears(model.population, with_members, BIRTH_YEARS // 10 - age_groups)
    starts, year = birth_years.slot_starts, model.year
    decades = np.arange(starts[0] // 10, starts[-1] // 10 + 1) if len(starts) else np.zeros(1, np.int64)
    threads, bins = model.population.threads, bin_count(PENSION_BITS)
    members = np.sum([employee.last_totals[name] for name in ("workers", "retirees")])
    histograms = _Histograms(
        by_person=np.zeros((threads, GROUPS, *PERSONAL_SHAPE[2:], bins), np.int64),
        by_decade=np.zeros((threads, len(decades), len(SEXES), bins), np.int64),
        first_decade=int(decades[0]),
        ticks_per_person=_TICKS_OF_EVERYONE / (float(members) or 1.0),
        units_per_yuan=1 / pension_unit_yuan(model),
    )
    sums = birth_years.run(add_stocks, quintiles, len(_STATISTICS), employee.records, employee.state, histograms)

    def in_persons(ticks: Any, axes: tuple[str, ...], **codes: Any) -> Cells:
        for other in ticks[1:]:
            ticks[0] += other
        cells = Cells.from_grid(ticks[0], axes, year=year, **codes)
        return Cells(cells.codes, cells.sums / histograms.ticks_per_person)

    return Stocks(
        birth_years.cells(sums, year=year, age_group=(year - starts) // AGE_GROUP_YEARS),
        in_persons(histograms.by_person.reshape(threads, *PERSONAL_SHAPE, bins), PERSONAL),
        in_persons(histograms.by_decade, ("birth_decade", "sex"), birth_decade=decades),
    )
