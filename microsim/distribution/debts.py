"""The living members' accrued liabilities, summed by group."""

from typing import Any

import numpy as np

from microsim.compiling import kernel
from microsim.distribution.birth_years import BirthYears, Lane, block_rows
from microsim.distribution.cells import Cells
from microsim.distribution.liabilities import value_liabilities
from microsim.distribution.moments import Estimate, add_total, total
from microsim.model.pension_model import PensionModel
from microsim.people.columns import ACTIVE, GROUPS, RETIRED, People, is_living
from microsim.vocabulary import Floats

_MEASURES = {"accrued_liability": "accrued", "transition_debt": "transition", "account_liability": "account"}


@kernel()
def _add_debts(lane: Lane, people: People, quintiles: Any, places: Any, values: Any, sums: Floats) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            for row in block_rows(lane, at, group):
                if is_living(people.status[row]):
                    cell = sums[lane.slots[at], group, people.cohort[row], quintiles[row]]
                    for statistic, yuan in enumerate(values):
                        add_total(cell[statistic], people.weight[row] * yuan[places[row]])


def count_debts(model: PensionModel, birth_years: BirthYears, quintiles: Any) -> Cells:
    people = model.roster.people
    rows = model.roster.rows_with_status(ACTIVE, RETIRED)
    places = np.zeros(len(people.status), np.uint32)
    places[rows] = np.arange(len(rows), dtype=np.uint32)
    liabilities = value_liabilities(model, rows)
    values = tuple(getattr(liabilities, field) for field in _MEASURES.values())
    sums = birth_years.empty_sums(len(values))
    birth_years.run(_add_debts, people, quintiles, places, values, sums)
    return birth_years.cells(sums, year=model.year)


def debt_measures(sums: Floats, shards: int) -> dict[str, Estimate]:
    return {name: total(sums[:, statistic], shards) for statistic, name in enumerate(_MEASURES)}
