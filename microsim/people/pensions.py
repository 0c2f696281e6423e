"""Awards at retirement, and pensions in payment."""

import numpy as np
from numba import float32, float64

from microsim.compiling import loop, rule
from microsim.law import benefits
from microsim.law.contributions import months_between
from microsim.law.retirement import statutory_month
from microsim.people.columns import AWARDED, RETIRED, Block, People
from microsim.people.lifetime import add_paid_in, add_paid_out, discounts
from microsim.people.retiring import care_months, is_due, months_short
from microsim.people.terms import Tables, Terms
from microsim.people.totals import Totals
from microsim.vocabulary import MAX_AGE, MIDDLE, NEW, OLD


@rule
def joining_pension(terms: Terms, permanent_pay: float) -> float:
    """A pension that was not earned under the scheme's formula."""
    return terms.joining_pension * (1 + terms.joining_pay_link * (np.exp(permanent_pay) - 1))


@rule
def average_index(people: People, row: int) -> float:
    return people.index_sum[row] / max(1, people.paid_months[row] + people.deemed_months[row])


@rule
def divisor_at_retirement(people: People, tables: Tables, row: int, year_index: int, occupation: int) -> float:
    age_months = people.retirement_month[row] - people.birth_month[row]
    by_month = tables.terms[year_index, occupation].divisor_by_month != 0
    return benefits.divisor(tables.divisors[year_index], age_months, by_month)


@rule
def pay_lump_sum(people: People, row: int, terms: Terms, totals: Totals, yuan: float) -> None:
    totals.contributions += people.weight[row] * yuan
    totals.lump_sum_contributions += people.weight[row] * yuan
    totals.contributions_new += people.weight[row] * yuan * (people.cohort[row] == NEW)
    add_paid_in(people, row, discounts(terms), yuan)


@rule
def _buy_months(people: People, row: int, terms: Terms, totals: Totals, months: int) -> None:
    """At the lowest base and the flexible workers' rate."""
    bases = months * terms.base_floor
    people.paid_months[row] += months
    people.index_sum[row] += bases / terms.contribution_wage
    people.relative_pay_sum[row] += months * people.relative_pay[row]
    people.account[row] += terms.account_rate * bases
    totals.account_contributions += people.weight[row] * terms.account_rate * bases
    totals.bought_in += people.weight[row]
    pay_lump_sum(people, row, terms, totals, terms.buy_in_rate * bases)


@rule
def _start_annuity(people: People, tables: Tables, block: Block, row: int, divisor: float) -> None:
    """An enterprise annuity buys a level pension for life; the occupational annuity is drawn down by the divisor."""
    if not tables.terms[block.year_index, block.occupation].annuity_for_life:
        people.annuity_award[row] = benefits.account_pension(people.annuity_balance[row], divisor)
        return
    age_months = min(people.retirement_month[row] - people.birth_month[row], 12 * MAX_AGE - 1)
    prices, age, part = tables.annuity_price[block.year_index, block.sex], age_months // 12, age_months % 12 / 12
    people.annuity_award[row] = people.annuity_balance[row] / (prices[age] * (1 - part) + prices[age + 1] * part) / 12
    people.annuity_balance[row] = 0


@loop
def award_pensions(people: People, tables: Tables, block: Block, totals: Totals) -> int:
    """Retire everyone who is due, and return how many."""
    terms = tables.terms[block.year_index, block.occupation]
    awards = 0
    for row in range(block.first_row, block.end_row):
        if not is_due(people, block, row):
            continue
        month, birth_month = people.retirement_month[row], int(people.birth_month[row])
        missing = months_short(people, tables, block, row, statutory_month(birth_month, tables.age_rules[block.group]))
        if missing > 0:
            _buy_months(people, row, terms, totals, missing)
        deemed_years, index = people.deemed_months[row] / 12, average_index(people, row)
        years = deemed_years + (people.paid_months[row] + care_months(tables, block, row)) / 12
        divisor = divisor_at_retirement(people, tables, row, block.year_index, block.occupation)
        base = terms.pension_base * terms.award_scale
        basic = benefits.basic_pension(base, index, years, terms.accrual_rate, terms.basic_flat_rate)
        account = benefits.account_pension(people.account[row], divisor)
        transitional = benefits.transitional_pension(base, index, deemed_years, terms.transitional_rate)
        _start_annuity(people, tables, block, row, divisor)
        if month < terms.accounts_from:
            people.cohort[row] = OLD
            basic, transitional = joining_pension(terms, people.permanent_pay[row]), 0.0
        elif month < terms.transition_ends and people.cohort[row] == MIDDLE:
            # The comparison counts the occupational annuity, which the fund does not pay.
            funded = account + people.annuity_award[row]
            old_formula = joining_pension(terms, people.permanent_pay[row])
            paid = benefits.public_transition_pension(old_formula, basic + transitional + funded, terms.gain_share)
            basic = min(basic, max(0.0, paid - funded))
            transitional = max(0.0, paid - funded - basic)
        elif people.cohort[row] == MIDDLE:
            transitional += terms.award_top_up
        people.basic_award[row], people.account_award[row] = basic, account
        people.transitional_award[row], people.pension[row] = transitional, basic + account + transitional
        people.status[row], people.award[row] = RETIRED, AWARDED
        totals.awards += people.weight[row]
        totals.award_age_sum += people.weight[row] * (month - birth_month) / 12
        awards += 1
    return awards


@loop
def index_pensions(people: People, tables: Tables, block: Block) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    linked_rise, flat_rise = terms.linked_rise, terms.flat_rise
    for row in range(block.first_row, block.end_row):
        pension = people.pension[row]
        risen = benefits.indexed_pension(pension, linked_rise, flat_rise)
        people.pension[row] = risen if people.status[row] == RETIRED else pension


@rule
def months_of_pension(january: float, retirement_month: float, entry_month: float, exit_month: float) -> float:
    """From the month after retirement to the month of death."""
    first = np.maximum(january, np.maximum(retirement_month + np.float32(1), entry_month))
    return months_between(first, np.minimum(january + np.float32(11), exit_month))


@loop
def pay_pensions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """Branch-free: everyone who is not retired has zero months. Rises are shared among the parts in proportion."""
    terms = tables.terms[block.year_index, block.occupation]
    notional_rate, annuity_return, discount = terms.retired_notional_rate, terms.annuity_return, discounts(terms)
    january, for_life = float32(block.january), terms.annuity_for_life != 0
    basic = account = transitional = old = middle = new = interest = drawn = annuities = 0.0
    for row in range(block.first_row, block.end_row):
        dates = float32(people.retirement_month[row]), float32(people.entry_month[row]), float32(people.exit_month[row])
        months = float64(float32(people.status[row] == RETIRED) * months_of_pension(january, *dates))
        weight, received = people.weight[row], people.pension[row] * months
        add_paid_out(people, row, discount, received)

        earned, draw = benefits.drawdown(people.account[row], people.account_award[row], months, notional_rate)
        people.account[row] = people.account[row] + earned - draw
        interest += weight * earned
        drawn += weight * draw

        paid = weight * received
        awarded = people.basic_award[row] + people.account_award[row] + people.transitional_award[row]
        paid_per_yuan_awarded = paid / max(awarded, 1e-9)
        account += paid_per_yuan_awarded * people.account_award[row]
        transitional += paid_per_yuan_awarded * people.transitional_award[row]
        old += paid * (people.cohort[row] == OLD)
        middle += paid * (people.cohort[row] == MIDDLE)
        new += paid * (people.cohort[row] == NEW)

        earned, draw = benefits.drawdown(people.annuity_balance[row], people.annuity_award[row], months, annuity_return)
        people.annuity_balance[row] = people.annuity_balance[row] + earned - draw
        lifelong = people.annuity_award[row] * months
        annuities += weight * (lifelong if for_life else draw)
        basic += paid_per_yuan_awarded * (people.basic_award[row] + max(0.0, 1e-9 - awarded))
    totals.basic_pensions += basic
    totals.account_pensions += account
    totals.transitional_pensions += transitional
    totals.pensions_old += old
    totals.pensions_middle += middle
    totals.pensions_new += new
    totals.account_interest += interest
    totals.account_draws += drawn
    totals.annuity_pensions += annuities
