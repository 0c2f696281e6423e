"""Pensions in payment. Whoever is not retired has zero months."""

from typing import Any

from numba import float32, float64

from microsim.engine import annuities, fetching
from microsim.engine.columns import RETIRED, Block, People, vector_starts, weights_of
from microsim.engine.lifetime import add_paid_out, discounts
from microsim.engine.records import person_in
from microsim.engine.scratch import list_rows
from microsim.engine.terms import Tables
from microsim.engine.totals import Totals
from microsim.law.employee import benefits
from microsim.law.employee.award import after_rise, is_plain
from microsim.law.employee.contributions import months_between
from microsim.support.groups import FLEXIBLE
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import cast, lanes_of, sixteen, sum_of, true_lanes, where
from microsim.support.vocabulary import MIDDLE, NEW, OLD


@rule
def own_years_for_rise(people: People, row: Any) -> Any:
    return benefits.years_for_rise(cast(people.paid_months[row] + people.deemed_months[row], float64))


@loop
def index_pensions(people: People, tables: Tables, block: Block) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    flat_yuan = terms.flat_rise + terms.rise_per_age_step * tables.rise_age_steps[block.age]
    linked_rise, yuan_per_year, plain, listed = terms.linked_rise, terms.rise_per_year, is_plain(terms), 0
    for first in vector_starts(block):
        rows = sixteen(first)
        retired = people.status[rows] == RETIRED
        if not plain:
            listed = list_rows(block, listed, first, retired)
        elif true_lanes(retired):
            fetching.for_rises(people, first + fetching.AHEAD)
            pensions, years = people.pension[rows], own_years_for_rise(people, rows)
            rises = benefits.yearly_rise(pensions, years, linked_rise, flat_yuan, yuan_per_year)
            people.pension[rows] = where(retired, pensions + rises, pensions)
    for at in range(listed):
        row = block.scratch.listed_rows[at]
        pension, person = people.pension[row], person_in(people, terms, row, block.group, block.year)
        rise = benefits.yearly_rise(pension, own_years_for_rise(people, row), linked_rise, flat_yuan, yuan_per_year)
        people.pension[row] = after_rise(terms, person, pension, rise)


@rule
def pension_months(people: People, row: Any, january: int) -> Any:
    """From the month after retirement to the month of death."""
    first = max(january, max(people.retirement_month[row] + 1, people.entry_month[row]))
    last = min(january + 11, people.exit_month[row])
    return where(people.status[row] == RETIRED, months_between(first, last), 0)


@rule
def transition_share(people: People, row: Any) -> Any:
    """The part of a pension that pays for service before the accounts.

    That is all of the old cohort's. Of the middle cohort's it is the transitional pension, and the deemed years' share
    of the basic pension.
    """
    service = cast(people.paid_months[row] + people.deemed_months[row], float32)
    deemed_share = cast(people.deemed_months[row], float32) / max(service, float32(1))
    basic_share = float32(1) - people.account_share[row] - people.transitional_share[row]
    of_middle = where(
        people.cohort[row] == MIDDLE, people.transitional_share[row] + basic_share * deemed_share, float32(0)
    )
    return where(people.cohort[row] == OLD, float32(1), of_middle)


@loop
def pay_pensions(people: People, tables: Tables, block: Block, totals: Totals, has_accounts: bool) -> None:
    """Rises are shared among a pension's parts in proportion to the award, but the account pays only its award."""
    terms = tables.terms[block.year_index, block.occupation]
    discount, notional_rate, with_arrears = discounts(terms), terms.retired_notional_rate, terms.arrears_share != 0
    account = transitional = old = middle = new = transition = interest = drawn = from_plans = lanes_of(0.0)
    for first in vector_starts(block):
        rows = sixteen(first)
        if not true_lanes(people.status[rows] == RETIRED):
            continue
        fetching.for_payments(people, first + fetching.AHEAD, has_accounts)
        months, weight = cast(pension_months(people, rows, block.january), float64), weights_of(people, rows)
        if with_arrears:
            months += block.scratch.numbers[sixteen(first - block.first_row)]
        yuan, cohort = people.pension[rows] * months, people.cohort[rows]
        add_paid_out(people, rows, discount, yuan)
        paid = weight * yuan
        account += paid * people.account_share[rows]
        transitional += paid * people.transitional_share[rows]
        old = where(cohort == OLD, old + paid, old)
        middle = where(cohort == MIDDLE, middle + paid, middle)
        new = where(cohort == NEW, new + paid, new)
        if true_lanes(cohort == MIDDLE):
            transition = where(cohort == MIDDLE, transition + paid * transition_share(people, rows), transition)
        if has_accounts:
            balance = people.account[rows]
            earned, draw = benefits.drawdown(balance, people.account_award[rows], months, notional_rate)
            people.account[rows] = where(balance + earned > draw, balance + earned - draw, 0.0)
            interest += weight * earned
            drawn += weight * draw
        if block.occupation != FLEXIBLE:
            from_plans += weight * annuities.pay_annuities(people, rows, terms, months)
    totals.basic_pensions += sum_of(old + middle + new - account - transitional)
    totals.account_pensions += sum_of(account)
    totals.transitional_pensions += sum_of(transitional)
    totals.pensions_old += sum_of(old)
    totals.pensions_middle += sum_of(middle)
    totals.pensions_new += sum_of(new)
    totals.transition_cost_middle += sum_of(transition)
    totals.account_interest += sum_of(interest)
    totals.account_draws += sum_of(drawn)
    totals.annuity_pensions += sum_of(from_plans)
