"""The annuities' stages of a year. They only read a member's base and dates from the employee scheme.

Enterprise employees may be in an enterprise annuity (企业年金), which buys a level pension for life. All public
servants have an occupational annuity (职业年金), which is drawn down like the individual account.
Flexible workers have neither.
"""

from numba import int64
from numpy import float64, int32

from microsim.engine import draws
from microsim.engine.blocks import Block, batch_starts, new_batch_starts, place
from microsim.engine.columns import RANKS, rank_limit
from microsim.engine.lives import DRAW_NUMBERS_PER_YEAR, Lives, draw_for_life, set_where, weights_of
from microsim.law.employee.benefits import account_pension
from microsim.law.employee.in_payment import drawdown
from microsim.schemes.annuity.columns import Annuities, AnnuityState
from microsim.schemes.annuity.terms import AnnuityTerms
from microsim.schemes.employee.career import divisor_at
from microsim.schemes.employee.columns import ACTIVE, RETIRED, Records
from microsim.schemes.employee.contributing import base_terms, own_base, working_months
from microsim.schemes.employee.counting import sum_over_members
from microsim.schemes.employee.pensions import pension_months
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Terms, assumed_for, law_for
from microsim.support.groups import FLEXIBLE, PUBLIC
from microsim.support.jit import stage
from microsim.support.jit.batches import any_of, batch, batch_of, cast, minimum, rows_where, sum_of, where
from microsim.support.vocabulary import MAX_AGE


@stage
def draw_ranks(block: Block, annuities: Annuities, plan: AnnuityTerms, lives: Lives) -> None:
    """Rank entrants for joining a plan. A share `pay_link` of them are ranked by pay, and the rest at random."""
    first_number = block.year_index * DRAW_NUMBERS_PER_YEAR
    for first in new_batch_starts(block):
        rows = batch(first)
        draw = cast(draw_for_life(lives, block.key, rows, draws.ANNUITY), float64)
        rank = where(draw < plan.pay_link, 1 - lives.pay_rank[rows], (draw - plan.pay_link) / (1 - plan.pay_link))
        is_new = lives.draw_number[rows] >= first_number
        set_where(annuities.annuity_rank, rows, is_new, cast(minimum(RANKS * rank, RANKS - 1), int32))


@stage
def credit_plans(
    block: Block,
    annuities: Annuities,
    plan: AnnuityTerms,
    own: AnnuityState,
    records: Records,
    terms: Terms,
    state: State,
) -> None:
    """A year's contributions earn a return only from the end of that year."""
    if block.occupation == FLEXIBLE or not state.actives[place(block)]:
        return
    january, accounts_from = block.january, law_for(terms, block).accounts_from
    limits, rate = (
        base_terms(terms, block.occupation, block.year_index),
        plan.contribution_rate[block.occupation, block.year_index],
    )
    covered_ranks = rank_limit(plan.coverage[block.occupation, block.year_index])
    credit_rate, monthly_return = rate * (1 - plan.contribution_fee), plan.investment_return[block.year_index] / 12
    payroll = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        if any_of(records.status[rows] == ACTIVE):
            months_open, _, credited = working_months(records, rows, january, accounts_from)
            bases = where(annuities.annuity_rank[rows] < covered_ranks, own_base(records, rows, limits) * credited, 0.0)
            grown = annuities.annuity_balance[rows] * (1 + monthly_return * cast(months_open, float64))
            annuities.annuity_balance[rows] = grown + credit_rate * bases
            payroll += weights_of(records.life, rows) * bases
    own.totals[block.age, block.group].annuity_contributions += rate * sum_of(payroll)


@stage
def start_annuities(
    block: Block, annuities: Annuities, plan: AnnuityTerms, records: Records, terms: Terms, state: State
) -> None:
    """Start the annuity of each member whom the employee scheme has just awarded a pension."""
    if not totals_for(state, block).awards:
        return
    prices = plan.life_annuity_price[block.year_index, block.sex]
    for first in batch_starts(block):
        rows = batch(first)
        retires = (records.status[rows] == RETIRED) & (records.retirement_month[rows] >= block.january)
        for row in rows_where(first, retires):
            month, birth_month = int64(records.retirement_month[row]), int64(records.life.birth_month[row])
            balance = annuities.annuity_balance[row]
            if block.occupation == PUBLIC:
                annuities.annuity_award[row] = account_pension(balance, divisor_at(terms, birth_month, month))
            elif balance:
                age, months = divmod(min(month - birth_month, 12 * MAX_AGE - 1), 12)
                price = prices[age] * (1 - months / 12) + prices[age + 1] * (months / 12)
                annuities.annuity_award[row], annuities.annuity_balance[row] = balance / price / 12, 0


@stage
def pay_annuities(
    block: Block,
    annuities: Annuities,
    plan: AnnuityTerms,
    own: AnnuityState,
    records: Records,
    terms: Terms,
    state: State,
) -> None:
    if block.occupation == FLEXIBLE or not state.pensioners[place(block)]:
        return
    law, assumed, rate = law_for(terms, block), assumed_for(terms, block), plan.investment_return[block.year_index]
    total = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        if any_of(records.status[rows] == RETIRED):
            months, monthly = pension_months(records, rows, block, law, assumed), annuities.annuity_award[rows]
            paid = monthly * months
            if block.occupation == PUBLIC:
                _, paid, closing = drawdown(annuities.annuity_balance[rows], monthly, months, rate)
                annuities.annuity_balance[rows] = closing
            total += weights_of(records.life, rows) * paid
    own.totals[block.age, block.group].annuity_pensions += sum_of(total)


@stage
def count_assets(block: Block, annuities: Annuities, own: AnnuityState, records: Records, state: State) -> None:
    """Enterprise pensioners have no balance left to count, since an insurer has taken it over."""
    if block.occupation == PUBLIC or (block.occupation != FLEXIBLE and state.actives[place(block)]):
        own.totals[block.age, block.group].annuity_assets = sum_over_members(records, block, annuities.annuity_balance)
