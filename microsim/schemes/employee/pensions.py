"""Raising and paying pensions."""

from numpy import float32, float64

from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.lives import set_where, weights_of
from microsim.law.employee.contributions import months_between
from microsim.law.employee.in_payment import Rise, drawdown, has_plain_rises, raised_pension, rise_in_yuan
from microsim.law.employee.terms import Law
from microsim.schemes.employee.arrears import pension_months_owed
from microsim.schemes.employee.career import person_in
from microsim.schemes.employee.columns import RETIRED, Records, service_months
from microsim.schemes.employee.payments import add_paid_out, discounts, is_traced
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Assumed, Terms, assumed_for, law_for
from microsim.support.jit import stage, vectorised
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
from microsim.support.vocabulary import MIDDLE, NEW, OLD


@stage
def raise_pensions(block: Block, records: Records, terms: Terms, state: State) -> None:
    if not state.pensioners[place(block)]:
        return
    law, own = law_for(terms, block), state.rises[block.year_index, block.fund]
    flat_yuan = own.flat_yuan + own.yuan_per_age_step * terms.rise_age_steps[block.age]
    rise, is_plain = Rise(own.linked, flat_yuan, own.yuan_per_year), has_plain_rises(law)
    for first in batch_starts(block):
        rows = batch(first)
        retired = records.status[rows] == RETIRED
        if not is_plain:
            for row in rows_where(first, retired):
                person, laws = person_in(records, law, row, block.group, block.year), terms.laws[block.occupation]
                records.pension[row] = raised_pension(laws, person, records.pension[row], block.year, rise)
        elif any_of(retired):
            pensions, service = records.pension[rows], cast(service_months(records, rows), float64)
            set_where(records.pension, rows, retired, pensions + rise_in_yuan(rise, pensions, service))


@vectorised
def pension_months(records: Records, rows: Rows, block: Block, law: Law, assumed: Assumed) -> Values:
    """Return the months of pension due this year: from the month after retirement to that of death, plus arrears."""
    first = maximum(block.january, maximum(records.retirement_month[rows] + 1, records.entry_month[rows]))
    last = minimum(block.december, records.exit_month[rows])
    months = cast(where(records.status[rows] == RETIRED, months_between(first, last), 0), float64)
    return months + pension_months_owed(records, rows, law, assumed) if assumed.arrears_share else months


@vectorised
def transition_share(records: Records, rows: Rows) -> Values:
    """Return the share of a pension that pays for service before the individual accounts.

    For the old cohort that is all of it. For the middle cohort it is the transitional pension, and the deemed years'
    share of the basic pension.
    """
    service = cast(service_months(records, rows), float32)
    deemed_share = cast(records.deemed_months[rows], float32) / maximum(service, float32(1))
    basic_share = float32(1) - records.account_share[rows] - records.transitional_share[rows]
    of_middle = records.transitional_share[rows] + basic_share * deemed_share
    return where(records.cohort[rows] == OLD, float32(1), where(records.cohort[rows] == MIDDLE, of_middle, float32(0)))


@stage
def pay_pensions(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Increases are booked to a pension's parts in proportion to the award, but the account pays only its own award."""
    if not state.pensioners[place(block)]:
        return
    law, assumed, has_accounts = law_for(terms, block), assumed_for(terms, block), state.has_accounts[place(block)]
    discount, notional_rate = discounts(assumed), law.retired_notional_rate
    account = transitional = old = middle = new = transition = interest = drawn = batch_of(0.0)
    for first in batch_starts(block):
        rows = batch(first)
        if not any_of(records.status[rows] == RETIRED):
            continue
        months, weight = pension_months(records, rows, block, law, assumed), weights_of(records.life, rows)
        yuan, cohort = records.pension[rows] * months, records.cohort[rows]
        add_paid_out(records, rows, discount, yuan)
        if is_traced(records):
            records.trace.year_pension_paid[rows] = yuan
        paid = weight * yuan
        account += paid * records.account_share[rows]
        transitional += paid * records.transitional_share[rows]
        old = where(cohort == OLD, old + paid, old)
        middle = where(cohort == MIDDLE, middle + paid, middle)
        new = where(cohort == NEW, new + paid, new)
        if any_of(cohort == MIDDLE):
            transition = where(cohort == MIDDLE, transition + paid * transition_share(records, rows), transition)
        if has_accounts:
            earned, draw, closing = drawdown(records.account[rows], records.account_award[rows], months, notional_rate)
            records.account[rows] = closing
            interest += weight * earned
            drawn += weight * draw
    totals = totals_for(state, block)
    totals.basic_pensions += sum_of(old + middle + new - account - transitional)
    totals.account_pensions += sum_of(account)
    totals.transitional_pensions += sum_of(transitional)
    totals.pensions_old += sum_of(old)
    totals.pensions_middle += sum_of(middle)
    totals.pensions_new += sum_of(new)
    totals.transition_cost_middle += sum_of(transition)
    totals.account_interest += sum_of(interest)
    totals.account_draws += sum_of(drawn)
