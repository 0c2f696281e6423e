"""Sum by group what the scheme owes its living members for service to date."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.blocks import BIRTH_YEARS, BLOCK_SHAPE, Blocks, place
from microsim.engine.lives import weight_of
from microsim.measures.distribution.birth_years import BirthYears, Tally, cells_of
from microsim.measures.distribution.cells import Cells
from microsim.measures.distribution.moments import Estimate, add_total, total
from microsim.measures.liabilities.kernel import Outlook, owed_to
from microsim.measures.liabilities.valuation import outlook_of
from microsim.model.pension_model import PensionModel
from microsim.schemes.employee.columns import Records, is_member
from microsim.schemes.employee.terms import Terms
from microsim.support.groups import sum_by_fund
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
    by_fund: Floats  # by [fund, implicit or transition debt]; summed apart, so that it does not depend on the quintiles


@kernel
def add_debts(
    blocks: Blocks,
    tally: Tally,
    records: Records,
    terms: Terms,
    outlook: Outlook,
    by_block: Annotated[Any, np.float64, 3],
) -> None:
    for block in blocks:
        cells, own = cells_of(tally, block), by_block[place(block)]
        for row in range(block.first_row, block.end_row):
            if is_member(records.status[row]):
                cell, weight = cells[records.cohort[row], tally.quintiles[row]], weight_of(records.life, row)
                accrued, transition, account = owed_to(records, terms, outlook, row, block.group)
                add_total(cell, ACCRUED, weight * accrued)
                add_total(cell, TRANSITION, weight * transition)
                add_total(cell, ACCOUNT, weight * account)
                own[ACCRUED] += weight * accrued
                own[TRANSITION] += weight * transition


def count_debts(model: PensionModel, quintiles: Any) -> Debts:
    birth_years = BirthYears(model.population, model.year - BIRTH_YEARS <= MAX_AGE)
    by_block = np.zeros((*BLOCK_SHAPE, 2))
    shared = model.employee.records, model.employee.terms, outlook_of(model), by_block
    sums = birth_years.run(add_debts, quintiles, len(_MEASURES), *shared)
    return Debts(birth_years.cells(sums, year=model.year), sum_by_fund(by_block.sum(axis=0)))


def debt_measures(sums: Floats, shards: int) -> dict[str, Estimate]:
    return {name: total(sums[:, statistic], shards) for name, statistic in _NAMES.items()}
