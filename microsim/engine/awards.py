"""Awards at retirement."""

from numba import int64

from microsim.engine.annuities import start_annuity
from microsim.engine.columns import AWARDED, PAYING_TO_QUALIFY, RETIRED, Block, People, has_lifetimes, weight_of
from microsim.engine.lifetime import add_career_pay, add_paid_in, discounts
from microsim.engine.records import career_at_retirement
from microsim.engine.retiring import list_due, months_short_of_plan
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.law.employee.award import award
from microsim.law.employee.retirement import statutory_month
from microsim.support.jit import loop, rule
from microsim.support.vocabulary import NEW, OLD


@rule
def pay_lump_sum(people: People, row: int, terms: Terms, totals: Totals, yuan: float) -> None:
    totals.contributions += weight_of(people, row) * yuan
    totals.lump_sum_contributions += weight_of(people, row) * yuan
    totals.contributions_new += weight_of(people, row) * yuan * (people.cohort[row] == NEW)
    add_paid_in(people, row, discounts(terms), yuan)


@rule
def _buy_months(people: People, row: int, terms: Terms, totals: Totals, months: int) -> None:
    """At the lowest base and the flexible workers' rate."""
    bases = months * terms.base_floor
    people.paying[row] = PAYING_TO_QUALIFY
    people.paid_months[row] += months
    people.index_sum[row] += bases / terms.contribution_wage
    add_career_pay(people, row, months, people.relative_pay[row])
    people.account[row] += terms.account_rate * bases
    totals.account_contributions += weight_of(people, row) * terms.account_rate * bases
    totals.bought_in += weight_of(people, row)
    pay_lump_sum(people, row, terms, totals, terms.buy_in_rate * bases)


@loop
def award_pensions(people: People, tables: Tables, block: Block, totals: Totals) -> int:
    """Retire everyone who is due, and return how many."""
    terms = tables.terms[block.year_index, block.occupation]
    awards = list_due(people, block)
    for at in range(awards):
        row = block.scratch.listed_rows[at]
        month, birth_month = people.retirement_month[row], int(people.birth_month[row])
        missing = months_short_of_plan(
            people, tables, block, row, statutory_month(birth_month, tables.age_rules[block.group])
        )
        if missing > 0:
            _buy_months(people, row, terms, totals, missing)
        career = career_at_retirement(people, tables, row, block.group)
        basic, account, transitional = award(terms, career, terms.award_scale)
        start_annuity(people, tables, block, row, career.divisor)
        if month < terms.accounts_from:
            people.cohort[row] = OLD
        people.account_award[row], people.pension[row] = account, basic + account + transitional
        if has_lifetimes(people):
            people.basic_award[row], people.transitional_award[row] = basic, transitional
        people.account_share[row] = account / max(people.pension[row], 1e-9)
        people.transitional_share[row] = transitional / max(people.pension[row], 1e-9)
        people.status[row], people.award[row] = RETIRED, AWARDED
        totals.awards += weight_of(people, row)
        totals.award_age_sum += weight_of(people, row) * (month - birth_month) / 12
    return int64(awards)
