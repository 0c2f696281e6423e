"""Workers, retirees and pensions in payment at the end of a year."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import int64, uint64

from microsim.engine.columns import ACTIVE, BIRTH_YEARS, RETIRED, People
from microsim.engine.totals import TOTAL_NAMES
from microsim.measures.distribution.birth_years import (
    BirthYears,
    Lane,
    block_rows,
    next_row,
    vectors_of_run,
    with_living,
)
from microsim.measures.distribution.cells import AGE_GROUP_YEARS, PERSONAL, PERSONAL_SHAPE, QUINTILES, Cells
from microsim.measures.distribution.histograms import PENSION_BITS, bin_count, bin_of
from microsim.measures.distribution.moments import AGENTS, BOTTOM, RUN_ROWS, TOP, add_ratio, close_run, weight_in_run
from microsim.model.pension_model import PensionModel
from microsim.support.groups import GROUPS, OCCUPATION_COUNT, SEXES
from microsim.support.jit import bundle, kernel, rule
from microsim.support.jit.intrinsics import bit_count
from microsim.support.jit.vectors import LANES, lanes_of, sixteen, sum_of, true_lanes, where
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import COHORTS

WORKERS, PENSIONS = _STATISTICS = range(2)
RETIREES_PART = BOTTOM  # of PENSIONS
_COHORTS = len(COHORTS)
_HEADS = [TOTAL_NAMES.index(name) for name in ("workers", "retirees")]
_TICKS_OF_EVERYONE = 2.0**52


@bundle
class _Histograms(NamedTuple):
    """Lanes share cells here, so weights are counted in whole ticks, whose sum is the same in any order."""

    by_person: Annotated[Any, np.int64, 5]  # by [lane, group, cohort, quintile, bin]
    by_decade: Annotated[Any, np.int64, 4]  # by [lane, decade, sex, bin]
    first_decade: int
    ticks_per_person: float
    units_per_yuan: float


class Stocks(NamedTuple):
    members: Cells
    pensions_by_person: Cells  # histograms
    pensions_by_decade: Cells


@rule
def _count_workers(lane: Lane, people: People, at: int, group: int) -> None:
    for cohort in range(_COHORTS):
        anyone = uint64(0)
        for first in block_rows(lane, at, group, LANES):
            anyone |= true_lanes((people.status[sixteen(first)] == ACTIVE) & (people.cohort[sixteen(first)] == cohort))
        for quintile in range(QUINTILES if anyone else 0):
            agents, persons = 0, lanes_of(0.0)
            for first in block_rows(lane, at, group, LANES):
                rows = sixteen(first)
                chosen = (
                    (people.status[rows] == ACTIVE)
                    & (people.cohort[rows] == cohort)
                    & (lane.quintiles[rows] == quintile)
                )
                agents += bit_count(true_lanes(chosen))
                if len(people.weight) > 1:
                    persons += where(chosen, people.weight[rows], 0.0)
            moments = lane.sums[lane.slots[at], group, cohort, quintile, WORKERS]
            moments[AGENTS] += agents
            moments[TOP] += sum_of(persons) if len(people.weight) > 1 else agents * people.weight[0]


@rule
def _count_retirees(lane: Lane, people: People, at: int, group: int, histograms: _Histograms) -> None:
    cells, by_person = lane.sums[lane.slots[at], group], histograms.by_person[lane.number, group]
    decade = lane.birth_years[at] // 10 - histograms.first_decade
    by_decade = histograms.by_decade[lane.number, decade, group // OCCUPATION_COUNT]
    for start in block_rows(lane, at, group, RUN_ROWS):
        chosen, cohorts = uint64(0), 0
        for first in vectors_of_run(lane, at, group, start):
            chosen |= true_lanes(people.status[sixteen(first)] == RETIRED) << uint64(first - start)
        while chosen:
            row, chosen = next_row(start, chosen)
            cohort, quintile, weight = people.cohort[row], lane.quintiles[row], weight_in_run(people, row)
            yearly, cohorts = 12 * people.pension[row], cohorts | 1 << cohort
            add_ratio(cells[cohort, quintile], PENSIONS, weight, yearly, 1.0)
            place = bin_of(yearly * histograms.units_per_yuan, PENSION_BITS)
            ticks = int64(weight.whole * histograms.ticks_per_person) + 1
            by_person[cohort, quintile, place] += ticks
            by_decade[place] += ticks
        close_run(cells, cohorts, PENSIONS, PENSIONS + 1)


@kernel
def add_stocks(lane: Lane, people: People, histograms: _Histograms) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            if lane.actives[at, group]:
                _count_workers(lane, people, at, group)
            if lane.pensioners[at, group]:
                _count_retirees(lane, people, at, group, histograms)


def pension_unit_yuan(model: PensionModel) -> float:
    """The unit of the year's histograms: the yearly pension base."""
    return 12 * float(model.resolved.terms["pension_base"][model.year - FIRST_YEAR, 0])


def count_stocks(model: PensionModel, quintiles: Any) -> Stocks:
    age_groups = (model.year - BIRTH_YEARS) // AGE_GROUP_YEARS
    birth_years = BirthYears(model.roster, with_living(model.roster, model.year), BIRTH_YEARS // 10 - age_groups)
    starts, year = birth_years.slot_starts, model.year
    decades = np.arange(starts[0] // 10, starts[-1] // 10 + 1) if len(starts) else np.zeros(1, np.int64)
    lanes, bins = model.roster.threads, bin_count(PENSION_BITS)
    histograms = _Histograms(
        by_person=np.zeros((lanes, GROUPS, *PERSONAL_SHAPE[2:], bins), np.int64),
        by_decade=np.zeros((lanes, len(decades), len(SEXES), bins), np.int64),
        first_decade=int(decades[0]),
        ticks_per_person=_TICKS_OF_EVERYONE / (float(model.totals[-1][:, _HEADS].sum()) or 1.0),
        units_per_yuan=1 / pension_unit_yuan(model),
    )
    sums = birth_years.run(add_stocks, quintiles, len(_STATISTICS), model.roster.people, histograms)

    def in_persons(ticks: Any, axes: tuple[str, ...], **codes: Any) -> Cells:
        for other in ticks[1:]:
            ticks[0] += other
        cells = Cells.from_grid(ticks[0], axes, year=year, **codes)
        return Cells(cells.codes, cells.sums / histograms.ticks_per_person)

    return Stocks(
        birth_years.cells(sums, year=year, age_group=(year - starts) // AGE_GROUP_YEARS),
        in_persons(histograms.by_person.reshape(lanes, *PERSONAL_SHAPE, bins), PERSONAL),
        in_persons(histograms.by_decade, ("birth_decade", "sex"), birth_decade=decades),
    )
