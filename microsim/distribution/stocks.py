"""Workers, retirees and pensions in payment at the end of a year."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import uint8, uint32, uint64

from microsim.compiling import bundle, kernel, rule
from microsim.distribution.birth_years import BirthYears, Lane, Quintiles, Sums, block_rows
from microsim.distribution.cells import AGE_GROUP_YEARS, PERSONAL, PERSONAL_SHAPE, Cells
from microsim.distribution.histograms import PENSION_BITS, bin_count, bin_of
from microsim.distribution.moments import BOTTOM, add_ratio, add_total
from microsim.model.pension_model import PensionModel
from microsim.people.columns import ACTIVE, GROUPS, RETIRED, People, weight_of
from microsim.people.totals import TOTAL_NAMES
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import OCCUPATIONS, SEXES

WORKERS, PENSIONS = _STATISTICS = range(2)
RETIREES_PART = BOTTOM  # of PENSIONS
_OCCUPATIONS = len(OCCUPATIONS)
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
def _list_rows(people: People, rows: range, status: int, listed: Any) -> int:
    """Return how many. It has no branch, which the scattered dead would make the processor guess wrongly."""
    count = uint64(0)
    for row in rows:
        listed[count] = row
        count += uint64(people.status[row] == status)
    return count


@kernel
def _count(
    lane: Lane,
    people: People,
    quintiles: Quintiles,
    lists: Annotated[Any, np.uint64, 2],
    sums: Sums,
    histograms: _Histograms,
) -> None:
    listed = lists[lane.number]
    for at in range(len(lane.slots)):
        decade = lane.birth_years[at] // 10 - histograms.first_decade
        for group in range(GROUPS):
            cells, by_person = sums[lane.slots[at], group], histograms.by_person[lane.number, group]
            by_decade = histograms.by_decade[lane.number, decade, group // _OCCUPATIONS]
            if lane.actives[at, group]:
                for row in block_rows(lane, at, group):
                    if people.status[row] == ACTIVE:
                        add_total(cells[uint8(people.cohort[row]), quintiles[row], WORKERS], weight_of(people, row))
            if lane.pensioners[at, group]:
                for row in listed[: _list_rows(people, block_rows(lane, at, group), RETIRED, listed)]:
                    cohort, quintile, weight = uint8(people.cohort[row]), quintiles[row], weight_of(people, row)
                    yearly = 12 * people.pension[row]
                    add_ratio(cells[cohort, quintile, PENSIONS], weight, yearly, 1.0)
                    place = uint32(bin_of(yearly * histograms.units_per_yuan, PENSION_BITS))
                    ticks = int(weight * histograms.ticks_per_person) + 1
                    by_person[cohort, quintile, place] += ticks
                    by_decade[place] += ticks


def pension_unit_yuan(model: PensionModel) -> float:
    """The unit of the year's histograms: the yearly pension base."""
    return 12 * float(model.setting.terms["pension_base"][model.year - FIRST_YEAR, 0])


def count_stocks(model: PensionModel, birth_years: BirthYears, quintiles: Any) -> Stocks:
    starts, year = birth_years.slot_starts, model.year
    decades = np.arange(starts[0] // 10, starts[-1] // 10 + 1) if len(starts) else np.zeros(1, np.int64)
    lanes, bins = len(birth_years.lanes), bin_count(PENSION_BITS)
    histograms = _Histograms(
        by_person=np.zeros((lanes, GROUPS, *PERSONAL_SHAPE[2:], bins), np.int64),
        by_decade=np.zeros((lanes, len(decades), len(SEXES), bins), np.int64),
        first_decade=int(decades[0]),
        ticks_per_person=_TICKS_OF_EVERYONE / (float(model.totals[-1][:, _HEADS].sum()) or 1.0),
        units_per_yuan=1 / pension_unit_yuan(model),
    )
    sums = birth_years.empty_sums(len(_STATISTICS))
    lists = np.empty((lanes, model.roster.blocks.size.max()), np.uint64)
    birth_years.run(_count, model.roster.people, quintiles, lists, sums, histograms)

    def in_persons(ticks: Any, axes: tuple[str, ...], **codes: Any) -> Cells:
        cells = Cells.from_grid(ticks.sum(axis=0), axes, year=year, **codes)
        return Cells(cells.codes, cells.sums / histograms.ticks_per_person)

    return Stocks(
        birth_years.cells(sums, year=year, age_group=(year - starts) // AGE_GROUP_YEARS),
        in_persons(histograms.by_person.reshape(lanes, *PERSONAL_SHAPE, bins), PERSONAL),
        in_persons(histograms.by_decade, ("birth_decade", "sex"), birth_decade=decades),
    )
