"""The public sector's settlement (清算) of the months between its merger and each member's enrolment.

A share of the contributions and pensions of those months passes through the fund, at the current year's amounts. It is
paid in equal parts from the year of entry to the last year of the transfer. No record changes, since those months
already count as deemed service.
"""

from numpy import float64

from microsim.engine.blocks import Block
from microsim.law.employee.terms import Law
from microsim.schemes.employee.columns import ACTIVE, JOINED_RETIRED, RETIRED, Records
from microsim.schemes.employee.contributing import base_terms, own_base
from microsim.schemes.employee.payments import pay_lump_sum
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Assumed, Terms, assumed_for, law_for
from microsim.support.jit import stage, vectorised
from microsim.support.jit.batches import Rows, Values, cast, floor, maximum, where


@vectorised
def _months_settled(records: Records, rows: Rows, assumed: Assumed, first_month: Values) -> Values:
    entry = cast(records.entry_month[rows], float64)
    instalments = assumed.arrears_until + 1 - floor(entry / 12)
    return assumed.arrears_share * maximum(entry - first_month, 0.0) / instalments


@vectorised
def pension_months_owed(records: Records, rows: Rows, law: Law, assumed: Assumed) -> Values:
    """Return the months of arrears that a pensioner gets this year, to the nearest 64th."""
    months = _months_settled(records, rows, assumed, maximum(law.accounts_from, records.retirement_month[rows] + 1))
    is_owed = (records.status[rows] == RETIRED) & (records.award[rows] == JOINED_RETIRED)
    return where(is_owed, floor(64 * months + 0.5) / 64, 0.0)


@stage
def collect_arrears(block: Block, records: Records, terms: Terms, state: State) -> None:
    law, assumed = law_for(terms, block), assumed_for(terms, block)
    if not assumed.arrears_share:
        return
    limits = base_terms(terms, block.occupation, block.year_index)
    for row in range(block.first_row, block.end_row):
        if records.status[row] == ACTIVE:
            first_month = max(law.accounts_from, records.entry_month[row] - records.deemed_months[row])
            yuan = _months_settled(records, row, assumed, first_month) * law.contribution_rate
            pay_lump_sum(records, row, assumed, totals_for(state, block), yuan * own_base(records, row, limits))
