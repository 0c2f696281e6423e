"""Tabulate first pensions, with last pay and the factors that explain them: age, service, balance and divisor."""

from typing import Any

from numba import int64

from microsim.engine.blocks import Blocks
from microsim.measures.distribution.birth_years import BirthYears, Tally, cells_of
from microsim.measures.distribution.cells import Cells
from microsim.measures.distribution.moments import (
    RUN_ROWS,
    Estimate,
    add_ratio,
    add_total,
    close_run,
    ratio_of_sums,
    weight_in_run,
)
from microsim.model.pension_model import PensionModel
from microsim.schemes.annuity.columns import Annuities, annuity_of
from microsim.schemes.employee.career import care_months, divisor_at
from microsim.schemes.employee.columns import AWARDED, Records, service_months
from microsim.schemes.employee.terms import Terms, assumed_at, law_at
from microsim.support.jit import kernel, scalar, vectorised
from microsim.support.jit.batches import BATCH_ROWS, Rows, Values, batch, rows_where
from microsim.support.vocabulary import Floats

# AWARD, ACCOUNT_AWARD and BALANCE are measured in pension bases of the year of the award.
REPLACEMENT, ANNUITY, ANNUITY_OF_MEMBERS, AWARD, AGE, SPAN, SERVICE, ACCOUNT_AWARD, BALANCE = _STATISTICS = range(9)


@vectorised
def first_pension(records: Records, rows: Rows) -> Values:
    """Return the monthly award."""
    return records.lifetime.basic_award[rows] + records.account_award[rows] + records.lifetime.transitional_award[rows]


@scalar
def _add_award(records: Records, annuities: Annuities, terms: Terms, group: int, row: int, cell: Floats) -> None:
    month, birth_month = int64(records.retirement_month[row]), int64(records.life.birth_month[row])
    law, weight, annuity = law_at(terms, group, month), weight_in_run(records, row), annuity_of(annuities, row)
    pension, per_base = first_pension(records, row), 1 / law.pension_base
    last_pay = records.life.relative_pay[row] * law.last_wage
    add_ratio(cell, REPLACEMENT, weight, pension, last_pay)
    add_ratio(cell, ANNUITY, weight, annuity, last_pay)
    if annuity > 0:
        add_ratio(cell, ANNUITY_OF_MEMBERS, weight, annuity, last_pay)
    add_ratio(cell, AWARD, weight, pension * per_base, 1.0)
    add_ratio(cell, AGE, weight, (month - birth_month) * (1 / 12), 1.0)
    add_total(cell, SPAN, weight.whole * max(1, month - birth_month - assumed_at(terms, group, month).start_age_months))
    service = service_months(records, row) + care_months(records, terms, row, group, month)
    add_total(cell, SERVICE, weight.whole * service)
    account_award = weight.whole * records.account_award[row] * per_base
    add_total(cell, ACCOUNT_AWARD, account_award)
    add_total(cell, BALANCE, account_award * divisor_at(terms, birth_month, month))


@kernel
def add_awards(
    blocks: Blocks, tally: Tally, records: Records, annuities: Annuities, terms: Terms, since_month: int
) -> None:
    for block in blocks:
        cells = cells_of(tally, block)
        for start in range(block.first_row, block.end_row, RUN_ROWS):
            cohorts = 0
            for first in range(start, min(start + RUN_ROWS, block.end_row), BATCH_ROWS):
                rows = batch(first)
                awarded = (records.award[rows] == AWARDED) & (records.retirement_month[rows] >= since_month)
                for row in rows_where(first, awarded):
                    cohorts |= 1 << records.cohort[row]
                    cell = cells[records.cohort[row], tally.quintiles[row]]
                    _add_award(records, annuities, terms, block.group, row, cell)
            close_run(cells, cohorts, REPLACEMENT, SPAN)


def count_awards(model: PensionModel, birth_years: BirthYears, quintiles: Any, since_year: int) -> Cells:
    shared = model.employee.records, model.population.view(Annuities), model.employee.terms, 12 * since_year
    return birth_years.cells(birth_years.run(add_awards, quintiles, len(_STATISTICS), *shared), year=model.year)


def award_measures(sums: Floats) -> dict[str, Estimate]:
    statistics = {
        "replacement_rate": REPLACEMENT,
        "annuity_replacement_rate": ANNUITY,
        "annuity_members_replacement_rate": ANNUITY_OF_MEMBERS,
        "pension_in_bases": AWARD,
        "retirement_age": AGE,
    }
    return {name: ratio_of_sums(sums[:, statistic]) for name, statistic in statistics.items()}
