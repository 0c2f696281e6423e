"""The living members' accrued liabilities, summed by group."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.columns import BIRTH_YEARS, BLOCK_SHAPE, FIRST_BIRTH_YEAR, People, is_living, weight_of
from microsim.engine.terms import Tables
from microsim.measures.distribution.birth_years import BirthYears, Lane, block_rows
from microsim.measures.distribution.cells import Cells
from microsim.measures.distribution.moments import Estimate, add_total, total
from microsim.measures.liabilities.kernel import Outlook, owed_to
from microsim.measures.liabilities.valuation import outlook_of
from microsim.model.pension_model import PensionModel
from microsim.support.groups import FUNDS, GROUP_FUND, GROUPS
from microsim.support.jit import kernel
from microsim.support.vocabulary import MAX_AGE, Floats

_MEASURES = ACCRUED, TRANSITION, ACCOUNT = range(3)
_NAMES = {
    "accrued_liability": ACCRUED,  # the implicit debt, as release 0.1.0 named it
    "transition_debt": TRANSITION,
    "account_liability": ACCOUNT,
    "implicit_debt": ACCRUED,
}


class Debts(NamedTuple):
    cells: Cells
    by_fund: Floats  # by [fund, implicit or transition debt], the same with any quintiles


@kernel
def add_debts(
    lane: Lane, people: People, tables: Tables, outlook: Outlook, by_block: Annotated[Any, np.float64, 3]
) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            cells, own = lane.sums[lane.slots[at], group], by_block[lane.birth_years[at] - FIRST_BIRTH_YEAR, group]
            for row in block_rows(lane, at, group, 1):
                if is_living(people.status[row]):
                    cell, weight = cells[people.cohort[row], lane.quintiles[row]], weight_of(people, row)
                    accrued, transition, account = owed_to(people, tables, outlook, row, group)
                    add_total(cell, ACCRUED, weight * accrued)
                    add_total(cell, TRANSITION, weight * transition)
                    add_total(cell, ACCOUNT, weight * account)
                    own[ACCRUED] += weight * accrued
                    own[TRANSITION] += weight * transition


def count_debts(model: PensionModel, quintiles: Any) -> Debts:
    birth_years, by_block = BirthYears(model.roster, model.year - BIRTH_YEARS <= MAX_AGE), np.zeros((*BLOCK_SHAPE, 2))
    shared = model.roster.people, model.resolved.tables, outlook_of(model), by_block
    sums = birth_years.run(add_debts, quintiles, len(_MEASURES), *shared)
    by_fund = np.array([by_block[:, fund == GROUP_FUND].sum(axis=(0, 1)) for fund in range(len(FUNDS))])
    return Debts(birth_years.cells(sums, year=model.year), by_fund)


def debt_measures(sums: Floats, shards: int) -> dict[str, Estimate]:
    return {name: total(sums[:, statistic], shards) for name, statistic in _NAMES.items()}
