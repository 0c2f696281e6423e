"""The living members' accrued liabilities, summed by group."""

from typing import Annotated, Any

import numpy as np

from microsim.compiling import kernel
from microsim.distribution.birth_years import BirthYears, Lane, Quintiles, Sums
from microsim.distribution.cells import Cells
from microsim.distribution.moments import Estimate, add_total, total
from microsim.liabilities.valuation import value_liabilities
from microsim.model.pension_model import PensionModel
from microsim.people.columns import ACTIVE, GROUPS, RETIRED, Listed, People, weight_of
from microsim.vocabulary import Floats

_MEASURES = {"accrued_liability": "accrued", "transition_debt": "transition", "account_liability": "account"}


@kernel
def _add_debts(
    lane: Lane, people: People, quintiles: Quintiles, rows: Listed, values: Annotated[Any, np.float64, 2], sums: Sums
) -> None:
    """`values` run along `rows`, which rise."""
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            cells, first_row = sums[lane.slots[at], group], lane.first_rows[at, group]
            for place in range(
                np.searchsorted(rows, first_row), np.searchsorted(rows, first_row + lane.sizes[at, group])
            ):
                row = rows[place]
                for statistic in range(len(values)):
                    add_total(
                        cells[people.cohort[row], quintiles[row], statistic],
                        weight_of(people, row) * values[statistic, place],
                    )


def count_debts(model: PensionModel, birth_years: BirthYears, quintiles: Any) -> Cells:
    rows = model.roster.rows_with_status(ACTIVE, RETIRED)
    liabilities = value_liabilities(model, rows)
    values = np.array([getattr(liabilities, field) for field in _MEASURES.values()])
    sums = birth_years.empty_sums(len(values))
    birth_years.run(_add_debts, model.roster.people, quintiles, rows, values, sums)
    return birth_years.cells(sums, year=model.year)


def debt_measures(sums: Floats, shards: int) -> dict[str, Estimate]:
    return {name: total(sums[:, statistic], shards) for statistic, name in enumerate(_MEASURES)}
