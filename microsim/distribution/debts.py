"""The living members' accrued liabilities, summed by group."""

from typing import Any

from microsim.compiling import kernel
from microsim.distribution.birth_years import BirthYears, Lane, block_rows
from microsim.distribution.cells import Cells
from microsim.distribution.moments import Estimate, add_total, total
from microsim.liabilities.kernel import Outlook, owed_to
from microsim.liabilities.valuation import outlook_of
from microsim.model.pension_model import PensionModel
from microsim.model.rule_faults import check_rules
from microsim.people.columns import GROUPS, People, is_living, weight_of
from microsim.people.terms import Tables
from microsim.vocabulary import Floats

_MEASURES = ACCRUED, TRANSITION, ACCOUNT = range(3)
_NAMES = ("accrued_liability", "transition_debt", "account_liability")


@kernel
def add_debts(lane: Lane, people: People, tables: Tables, outlook: Outlook) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            cells = lane.sums[lane.slots[at], group]
            for row in block_rows(lane, at, group, 1):
                if is_living(people.status[row]):
                    cell, weight = cells[people.cohort[row], lane.quintiles[row]], weight_of(people, row)
                    accrued, transition, account = owed_to(people, tables, outlook, row, group)
                    add_total(cell, ACCRUED, weight * accrued)
                    add_total(cell, TRANSITION, weight * transition)
                    add_total(cell, ACCOUNT, weight * account)


def count_debts(model: PensionModel, birth_years: BirthYears, quintiles: Any) -> Cells:
    shared = model.roster.people, model.setting.tables, outlook_of(model)
    sums = birth_years.run(add_debts, quintiles, len(_MEASURES), *shared)
    check_rules(model.setting.scenario, sums)
    return birth_years.cells(sums, year=model.year)


def debt_measures(sums: Floats, shards: int) -> dict[str, Estimate]:
    return {name: total(sums[:, statistic], shards) for statistic, name in enumerate(_NAMES)}
