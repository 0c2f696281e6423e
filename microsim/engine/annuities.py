"""The second pillar: enterprise and occupational annuities. Their money never enters the basic fund."""

from typing import Any, NamedTuple

from microsim.engine.columns import Block, People, rank_limit
from microsim.engine.terms import Tables, Terms
from microsim.law.employee import benefits
from microsim.support.jit import rule
from microsim.support.jit.vectors import where
from microsim.support.vocabulary import MAX_AGE


class PlanTerms(NamedTuple):
    member_ranks: int  # those below it are in a plan
    credit_rate: float
    monthly_return: float


@rule
def plan_terms(terms: Terms) -> PlanTerms:
    credit_rate = terms.annuity_rate * (1 - terms.annuity_fee)
    return PlanTerms(rank_limit(terms.annuity_share), credit_rate, terms.annuity_return / 12)


@rule
def credit_plans(people: People, rows: Any, plan: PlanTerms, bases: Any, months_open: Any) -> Any:
    """Return the bases of those in a plan. Contributions earn a return from the end of their year."""
    bases = where(people.annuity_rank[rows] < plan.member_ranks, bases, 0.0)
    grown = people.annuity_balance[rows] * (1 + plan.monthly_return * months_open)
    people.annuity_balance[rows] = grown + plan.credit_rate * bases
    return bases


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


@rule
def pay_annuities(people: People, rows: Any, terms: Terms, months: Any) -> Any:
    """Return what each is paid."""
    if terms.annuity_for_life:
        return people.annuity_award[rows] * months
    balance = people.annuity_balance[rows]
    earned, draw = benefits.drawdown(balance, people.annuity_award[rows], months, terms.annuity_return)
    people.annuity_balance[rows] = where(balance + earned > draw, balance + earned - draw, 0.0)
    return draw
