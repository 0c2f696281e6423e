"""The year's contributions. Whoever is not active, or not paying, has zero months."""

from typing import Any, NamedTuple

from numba import float64

from microsim.engine import annuities
from microsim.engine.columns import ACTIVE, NOT_PAYING, Block, People, rank_limit, vector_starts, weight_of, weights_of
from microsim.engine.lifetime import add_career_pay, add_paid_in, discounts
from microsim.engine.records import person_in
from microsim.engine.scratch import list_rows
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.law.employee.contributions import account_after_year, contribution_base, months_between
from microsim.law.user_rules import by_own_rule
from microsim.support.groups import FLEXIBLE
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import cast, lanes_of, sixteen, sum_of, true_lanes, where
from microsim.support.vocabulary import NEW


class BaseTerms(NamedTuple):
    """Last year's pay sets this year's base."""

    full_ranks: int  # those below it declare in full
    full_yuan: float  # declared for each unit of relative pay
    other_yuan: float
    floor: float
    cap: float


@rule
def base_terms(terms: Terms) -> BaseTerms:
    full, other = terms.full_declared_share * terms.last_wage, terms.other_declared_share * terms.last_wage
    return BaseTerms(rank_limit(terms.full_declaring_share), full, other, terms.base_floor, terms.base_cap)


@rule
def declared_pay(people: People, row: Any, base: BaseTerms) -> Any:
    """Like most rules here, it takes one row or several."""
    return (
        where(people.declaring_rank[row] < base.full_ranks, base.full_yuan, base.other_yuan) * people.relative_pay[row]
    )


@rule
def own_base(people: People, row: int, base: BaseTerms) -> float:
    return contribution_base(declared_pay(people, row, base), base.floor, base.cap)


@rule
def working_months(people: People, row: Any, january: int, accounts_from: int) -> tuple[Any, Any, Any]:
    """Months of the year with the account open, months paid, and those of them that count as paid service."""
    active = people.status[row] == ACTIVE
    pays = active & (people.paying[row] != NOT_PAYING)
    last = min(january + 11, min(people.retirement_month[row], people.exit_month[row]))
    first = max(january, people.entry_month[row])
    return (
        where(active, months_between(january, last), 0),
        where(pays, months_between(first, last), 0),
        where(pays, months_between(max(first, accounts_from), last), 0),
    )


@rule
def extra_by_own_rule(people: People, terms: Terms, row: int, group: int, year: int, base: float) -> float:
    """What a user's rule adds to a month's contribution, on the record of 1 January. It goes to the pool."""
    due, person = terms.contribution_rate * base, person_in(people, terms, row, group, year)
    return by_own_rule(terms.contribution_rule, terms, person, base, due) - due


@loop
def collect_by_own_rule(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    terms, payers = tables.terms[block.year_index, block.occupation], 0
    for first in vector_starts(block):
        months = working_months(people, sixteen(first), block.january, terms.accounts_from)[1]
        payers = list_rows(block, payers, first, months > 0)
    limits, discount, extra, extra_of_new = base_terms(terms), discounts(terms), 0.0, 0.0
    for at in range(payers):
        row = block.scratch.listed_rows[at]
        yuan = extra_by_own_rule(people, terms, row, block.group, block.year, own_base(people, row, limits))
        yuan *= working_months(people, row, block.january, terms.accounts_from)[1]
        add_paid_in(people, row, discount, yuan)
        extra += weight_of(people, row) * yuan
        extra_of_new += weight_of(people, row) * yuan * (people.cohort[row] == NEW)
    totals.contributions += extra
    totals.contributions_new += extra_of_new


@loop
def collect_contributions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    limits, index_per_base, rate = base_terms(terms), 1 / terms.contribution_wage, terms.contribution_rate
    account_rate, notional_rate, discount = terms.account_rate, terms.notional_rate, discounts(terms)
    accounts_from, plan = terms.accounts_from, annuities.plan_terms(terms)
    payroll = payroll_new = credited_payroll = account_growth = payers = at_floor = plan_payroll = lanes_of(0.0)
    for first in vector_starts(block):
        rows = sixteen(first)
        if not true_lanes(people.status[rows] == ACTIVE):
            continue
        months_open, months, credited = working_months(people, rows, block.january, accounts_from)
        people.paid_months[rows] += credited
        add_career_pay(people, rows, credited, people.relative_pay[rows])
        base, weight, opening = own_base(people, rows, limits), weights_of(people, rows), people.account[rows]
        open_for, credited_for = cast(months_open, float64), cast(credited, float64)
        closing = account_after_year(opening, account_rate * base, credited_for, open_for, notional_rate)
        people.account[rows] = closing
        account_growth += weight * (closing - opening)
        bases, credited_bases = base * months, base * credited_for
        people.index_sum[rows] += credited_bases * index_per_base
        credited_payroll += weight * credited_bases
        add_paid_in(people, rows, discount, rate * bases)
        payroll += weight * bases
        payroll_new = where(people.cohort[rows] == NEW, payroll_new + weight * bases, payroll_new)
        payers = where(months > 0, payers + weight, payers)
        at_floor = where((months > 0) & (base <= limits.floor), at_floor + weight, at_floor)
        if block.occupation != FLEXIBLE:
            plan_payroll += weight * annuities.credit_plans(people, rows, plan, credited_bases, open_for)
    totals.payers += sum_of(payers)
    totals.payers_at_floor += sum_of(at_floor)
    totals.payroll += sum_of(payroll)
    totals.contributions += rate * sum_of(payroll)
    totals.contributions_new += rate * sum_of(payroll_new)
    totals.account_contributions += account_rate * sum_of(credited_payroll)
    totals.account_interest += sum_of(account_growth) - account_rate * sum_of(credited_payroll)
    totals.annuity_contributions += terms.annuity_rate * sum_of(plan_payroll)
