"""Who pays in a year, on what base, and how much."""

from typing import NamedTuple

from numpy import float32, float64, int8

from microsim.engine import draws
from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.columns import rank_limit
from microsim.engine.lives import set_where, weights_of
from microsim.law.employee.contributions import account_after_year, contribution_base, months_between
from microsim.law.user_rules import by_user_rule
from microsim.schemes.employee.career import person_in
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, PAYING_TO_QUALIFY, Records
from microsim.schemes.employee.payments import add_career_pay, add_paid_in, discounts, is_traced, pay_in
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Terms, assumed_for, law_for
from microsim.support.jit import scalar, stage, vectorised
from microsim.support.jit.batches import (
    Rows,
    Values,
    any_of,
    batch,
    batch_of,
    cast,
    maximum,
    minimum,
    rows_where,
    sum_of,
    where,
)
from microsim.support.vocabulary import NEW


class BaseTerms(NamedTuple):
    """What turns a member's relative pay into a contribution base, in one year and occupation."""

    full_ranks: int  # members below this declaring rank declare all their pay
    full_yuan: float  # what they declare for each unit of relative pay
    other_yuan: float
    floor: float
    cap: float


@scalar
def base_terms(terms: Terms, occupation: int, year_index: int) -> BaseTerms:
    law, declared = terms.laws[occupation, year_index], terms.declared_pay[occupation]
    full_ranks = rank_limit(terms.assumed[occupation, year_index].full_declaring_share)
    return BaseTerms(full_ranks, declared[1, year_index], declared[0, year_index], law.base_floor, law.base_cap)


@vectorised
def declared_pay(records: Records, rows: Rows, base: BaseTerms) -> Values:
    yuan = where(records.declaring_rank[rows] < base.full_ranks, base.full_yuan, base.other_yuan)
    return yuan * records.life.relative_pay[rows]


@vectorised
def own_base(records: Records, rows: Rows, base: BaseTerms) -> Values:
    return contribution_base(declared_pay(records, rows, base), base.floor, base.cap)


@vectorised
def working_months(records: Records, rows: Rows, january: int, accounts_from: int) -> tuple[Values, Values, Values]:
    """Return the months of the year in which the account is open, those paid, and those that count as paid service."""
    active = records.status[rows] == ACTIVE
    pays = active & (records.paying[rows] != NOT_PAYING)
    last = minimum(january + 11, minimum(records.retirement_month[rows], records.exit_month[rows]))
    first = maximum(january, records.entry_month[rows])
    return (
        where(active, months_between(january, last), 0),
        where(pays, months_between(first, last), 0),
        where(pays, months_between(maximum(first, accounts_from), last), 0),
    )


@vectorised
def own_paying_chance(average_chance: float32, gradient: float32, pay_rank: Values) -> Values:
    """Make low earners likelier not to pay, and high earners less likely, while keeping the average."""
    return float32(1) - (float32(1) - average_chance) * (float32(1) + gradient * (float32(1) - float32(2) * pay_rank))


@stage
def draw_spells(block: Block, records: Records, terms: Terms, state: State) -> None:
    """End each member's spell of paying or not paying by chance. The same draw decides which kind the next one is."""
    if not state.actives[place(block)]:
        return
    assumed, stream = assumed_for(terms, block), draws.stream(records.life.seed, block.key, block.year, draws.SPELL)
    end_chance = float32(assumed.spell_end_chance)
    average, gradient = float32(assumed.paying_chance), float32(assumed.paying_gradient)
    for first in batch_starts(block):
        rows = batch(first)
        free = (records.status[rows] == ACTIVE) & (records.paying[rows] != PAYING_TO_QUALIFY)
        if any_of(free):
            draw = draws.uniform(stream, records.life.draw_number[rows])
            pays = draw < end_chance * own_paying_chance(average, gradient, records.life.pay_rank[rows])
            set_where(records.paying, rows, free & (draw < end_chance), cast(pays, int8))


@stage
def collect_by_user_rule(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Collect what a user's rule adds to the contributions, judged on the record of 1 January. It goes to the pool."""
    if not law_for(terms, block).contribution_rule:
        return
    law, limits = law_for(terms, block), base_terms(terms, block.occupation, block.year_index)
    for first in batch_starts(block):
        for row in rows_where(first, working_months(records, batch(first), block.january, law.accounts_from)[1] > 0):
            base, person = own_base(records, row, limits), person_in(records, law, row, block.group, block.year)
            due, months = (
                law.contribution_rate * base,
                working_months(records, row, block.january, law.accounts_from)[1],
            )
            extra = by_user_rule(law.contribution_rule, law, person, base, due) - due
            pay_in(records, row, assumed_for(terms, block), totals_for(state, block), extra * months)


@stage
def collect_contributions(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Whoever is not active, or is not paying, has zero months, so every row of a batch can be treated alike."""
    if not state.actives[place(block)]:
        return
    state.has_accounts[place(block)] = True
    law, limits = law_for(terms, block), base_terms(terms, block.occupation, block.year_index)
    rate, account_rate, notional_rate = law.contribution_rate, law.account_rate, law.notional_rate
    january, accounts_from, index_per_base = block.january, law.accounts_from, 1 / law.contribution_wage
    discount = discounts(assumed_for(terms, block))
    payroll = payroll_new = credited_payroll = account_growth = payers = at_floor = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        active = records.status[rows] == ACTIVE
        if not any_of(active):
            continue
        months_open, months, credited = working_months(records, rows, january, accounts_from)
        base, weight, opening = (
            own_base(records, rows, limits),
            weights_of(records.life, rows),
            records.account[rows],
        )
        open_for, credited_for = cast(months_open, float64), cast(credited, float64)
        closing = account_after_year(opening, account_rate * base, credited_for, open_for, notional_rate)
        bases, credited_bases = base * months, base * credited_for
        records.account[rows] = closing
        records.paid_months[rows] += credited
        records.index_sum[rows] += credited_bases * index_per_base
        add_career_pay(records, rows, credited, records.life.relative_pay[rows])
        add_paid_in(records, rows, discount, rate * bases)
        if is_traced(records):
            wage = cast(records.life.relative_pay[rows], float64) * law.last_wage
            records.trace.year_wage[rows], records.trace.year_months_paid[rows] = where(active, wage, 0.0), months
            records.trace.year_base[rows] = where(months > 0, base, 0.0)
        account_growth += weight * (closing - opening)
        credited_payroll += weight * credited_bases
        payroll += weight * bases
        payroll_new = where(records.cohort[rows] == NEW, payroll_new + weight * bases, payroll_new)
        payers = where(months > 0, payers + weight, payers)
        at_floor = where((months > 0) & (base <= limits.floor), at_floor + weight, at_floor)
    totals = totals_for(state, block)
    totals.payers += sum_of(payers)
    totals.payers_at_floor += sum_of(at_floor)
    totals.payroll += sum_of(payroll)
    totals.contributions += rate * sum_of(payroll)
    totals.contributions_new += rate * sum_of(payroll_new)
    totals.account_contributions += account_rate * sum_of(credited_payroll)
    totals.account_interest += sum_of(account_growth) - account_rate * sum_of(credited_payroll)
