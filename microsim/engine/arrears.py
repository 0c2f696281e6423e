"""The public sector's settlement (清算) of the months between its merger and each member's enrolment.

A share of the contributions and pensions of those months passes through the fund, at the year's own amounts, in equal
parts from the year of entry to the last year of the transfer. The months are deemed already, so no record changes.
"""

from microsim.engine.awards import pay_lump_sum
from microsim.engine.columns import ACTIVE, JOINED_RETIRED, RETIRED, Block, People
from microsim.engine.contributing import base_terms, own_base
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.support.jit import loop, rule


@rule
def _months_settled(people: People, row: int, terms: Terms, first_month: int) -> float:
    entry = people.entry_month[row]
    if terms.arrears_share == 0 or entry <= first_month:
        return 0.0
    return terms.arrears_share * (entry - first_month) / (terms.arrears_until + 1 - entry // 12)


@rule
def contribution_arrears(people: People, row: int, terms: Terms) -> float:
    first_month = max(terms.accounts_from, people.entry_month[row] - people.deemed_months[row])
    months = _months_settled(people, row, terms, first_month) * (people.status[row] == ACTIVE)
    return months * terms.contribution_rate * own_base(people, row, base_terms(terms))


@rule
def pension_months_owed(people: People, row: int, terms: Terms) -> float:
    months = _months_settled(people, row, terms, max(terms.accounts_from, people.retirement_month[row] + 1))
    months = round(64 * months) / 64  # which single precision adds exactly
    return months * (people.status[row] == RETIRED and people.award[row] == JOINED_RETIRED)


@loop
def collect_arrears(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    for row in range(block.first_row, block.end_row):
        pay_lump_sum(people, row, terms, totals, contribution_arrears(people, row, terms))


@loop
def note_months_owed(people: People, tables: Tables, block: Block) -> None:
    """For `pay_pensions`."""
    terms = tables.terms[block.year_index, block.occupation]
    for row in range(block.first_row, block.end_row):
        block.scratch.numbers[row - block.first_row] = pension_months_owed(people, row, terms)
