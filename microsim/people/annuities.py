"""The second pillar: enterprise and occupational annuities. Their money never enters the basic fund."""

from numba import float64

from microsim.compiling import loop, rule
from microsim.law import benefits
from microsim.people.columns import Block, People, rank_limit, weight_of
from microsim.people.contributing import base_terms, own_base
from microsim.people.terms import Tables
from microsim.people.totals import Totals
from microsim.vocabulary import MAX_AGE


@loop
def collect_annuity_contributions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """On the months that `note_working_months` left. Contributions earn a return from the end of their year."""
    terms, scratch = tables.terms[block.year_index, block.occupation], block.scratch
    limits, member_ranks = base_terms(terms), rank_limit(terms.annuity_share)
    credit_rate, monthly_return = terms.annuity_rate * (1 - terms.annuity_fee), terms.annuity_return / 12
    payroll = 0.0
    for row in range(block.first_row, block.end_row):
        serial = row - block.first_row
        bases = own_base(people, row, limits) * scratch.more_numbers[serial]
        bases = bases if people.annuity_rank[row] < member_ranks else 0.0
        grown = people.annuity_balance[row] * (1 + monthly_return * scratch.months_open[serial])
        people.annuity_balance[row] = grown + credit_rate * bases
        payroll += weight_of(block, row) * bases
    totals.annuity_contributions += terms.annuity_rate * payroll


@rule
def start_annuity(people: People, tables: Tables, block: Block, row: int, divisor: float) -> None:
    """An enterprise annuity buys a level pension for life; the occupational annuity is drawn down by the divisor."""
    if not tables.terms[block.year_index, block.occupation].annuity_for_life:
        people.annuity_award[row] = benefits.account_pension(people.annuity_balance[row], divisor)
    elif people.annuity_balance[row]:
        age_months = min(people.retirement_month[row] - people.birth_month[row], 12 * MAX_AGE - 1)
        prices, age, part = tables.annuity_price[block.year_index, block.sex], age_months // 12, age_months % 12 / 12
        price = prices[age] * (1 - part) + prices[age + 1] * part
        people.annuity_award[row] = people.annuity_balance[row] / price / 12
        people.annuity_balance[row] = 0


@loop
def pay_annuities(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """On the months that `note_pension_months` left."""
    terms, months = tables.terms[block.year_index, block.occupation], block.scratch.numbers
    annuity_return, paid = terms.annuity_return, 0.0
    if terms.annuity_for_life:
        for row in range(block.first_row, block.end_row):
            paid += weight_of(block, row) * people.annuity_award[row] * months[row - block.first_row]
    else:
        for row in range(block.first_row, block.end_row):
            balance, months_paid = people.annuity_balance[row], float64(months[row - block.first_row])
            earned, draw = benefits.drawdown(balance, people.annuity_award[row], months_paid, annuity_return)
            people.annuity_balance[row] = balance + earned - draw if balance + earned > draw else 0.0
            paid += weight_of(block, row) * draw
    totals.annuity_pensions += paid
