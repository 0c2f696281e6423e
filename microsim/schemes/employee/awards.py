"""Awarding pensions to those who retire."""

from numba import int64

from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.lives import weight_of
from microsim.law.employee.award import award
from microsim.law.employee.contributions import Accrual
from microsim.schemes.employee.career import career_to
from microsim.schemes.employee.columns import AWARDED, PAYING_TO_QUALIFY, RETIRED, Records
from microsim.schemes.employee.payments import add_career_pay, has_lifetimes, is_traced, pay_lump_sum
from microsim.schemes.employee.retiring import is_due, may_have_retirements, months_short_of_plan
from microsim.schemes.employee.state import State, Totals, totals_for
from microsim.schemes.employee.terms import Terms, assumed_for, law_for
from microsim.support.jit import scalar, stage
from microsim.support.jit.batches import batch, rows_where
from microsim.support.vocabulary import OLD


@scalar
def _buy_months(records: Records, terms: Terms, block: Block, row: int, totals: Totals, months: int) -> None:
    """Missing months are bought at the lowest base and at the flexible workers' rate."""
    law, weight = law_for(terms, block), weight_of(records.life, row)
    bases = months * law.base_floor
    records.paying[row] = PAYING_TO_QUALIFY
    records.paid_months[row] += months
    records.index_sum[row] += bases / law.contribution_wage
    records.account[row] += law.account_rate * bases
    add_career_pay(records, row, months, records.life.relative_pay[row])
    totals.account_contributions += weight * law.account_rate * bases
    totals.bought_in += weight
    pay_lump_sum(records, row, assumed_for(terms, block), totals, law.buy_in_rate * bases)


@stage
def award_pensions(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Retire everyone who is still due after the review. Those who are short of the minimum buy the missing months."""
    if not may_have_retirements(state, block):
        return
    law, totals = law_for(terms, block), totals_for(state, block)
    for first in batch_starts(block):
        for row in rows_where(first, is_due(records, batch(first), block.december)):
            month, missing = (
                int64(records.retirement_month[row]),
                months_short_of_plan(records, terms, block, row),
            )
            if missing > 0:
                _buy_months(records, terms, block, row, totals, missing)
            career = career_to(records, terms, row, block.group, month, Accrual(0.0, 0.0, records.account[row]), 1.0)
            basic, account, transitional = award(law, career, state.rises[block.year_index, block.fund].award_scale)
            records.status[row], records.award[row], records.life.working[row] = RETIRED, AWARDED, False
            records.account_award[row], records.pension[row] = account, basic + account + transitional
            records.account_share[row] = account / max(records.pension[row], 1e-9)
            records.transitional_share[row] = transitional / max(records.pension[row], 1e-9)
            if month < law.accounts_from:
                records.cohort[row] = OLD
            if has_lifetimes(records):
                records.lifetime.basic_award[row], records.lifetime.transitional_award[row] = basic, transitional
            if is_traced(records):
                records.trace.bought_months[row] = max(missing, 0)
                records.trace.balance_at_award[row] = records.account[row]
            state.actives[place(block)] -= 1
            state.pensioners[place(block)] += 1
            totals.awards += weight_of(records.life, row)
            totals.award_age_sum += weight_of(records.life, row) * (month - records.life.birth_month[row]) / 12
