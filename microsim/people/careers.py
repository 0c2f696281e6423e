"""Pay, spells of paying and not paying, and contributions."""

from typing import Any

import numpy as np
from numba import float32, float64, int8, int16, int32

from microsim.compiling import loop, rule
from microsim.law.contributions import account_after_year, contribution_base, months_between
from microsim.people import draws
from microsim.people.columns import ACTIVE, ANNUITY_RANKS, PAYING_TO_QUALIFY, Block, People
from microsim.people.lifetime import add_paid_in, discounts
from microsim.people.terms import Tables, Terms
from microsim.people.totals import Totals
from microsim.vocabulary import NEW


@rule
def log_pay_at_age(tables: Tables, block: Block) -> float:
    return float32(tables.log_age_pay[block.age] + tables.terms[block.year_index, block.occupation].log_pay_scale)


@rule
def own_paying_chance(average_chance: float, gradient: float, pay_rank: float) -> float:
    """Low earners lapse more often. The average over ranks is kept."""
    return float32(1) - (float32(1) - average_chance) * (float32(1) + gradient * (float32(1) - float32(2) * pay_rank))


@rule
def declared_pay(terms: Terms, relative_pay: Any) -> Any:
    """Monthly pay as reported to the fund. It is last year's pay that sets this year's base."""
    return terms.declared_share * terms.last_wage * relative_pay


@rule
def last_working_month(december: Any, retirement_month: Any, exit_month: Any) -> Any:
    return np.minimum(december, np.minimum(retirement_month, exit_month))


@loop
def draw_pay(people: People, tables: Tables, block: Block) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    persistence, deviation = float32(terms.shock_persistence), float32(terms.shock_deviation)
    log_pay = log_pay_at_age(tables, block)
    key = draws.stream(tables.seed, block.key, block.year, draws.PAY_SHOCK)
    # Two short loops: in one, the long chain of dependent steps would leave the processor waiting.
    for row in range(block.first_row, block.end_row):
        innovation = draws.normal_quantile(draws.uniform(key, row - block.first_row))
        people.pay_shock[row] = persistence * people.pay_shock[row] + deviation * innovation
    for row in range(block.first_row, block.end_row):
        pay, last_pay = draws.exp(log_pay + people.permanent_pay[row] + people.pay_shock[row]), people.relative_pay[row]
        people.relative_pay[row] = pay if people.status[row] == ACTIVE else last_pay


@loop
def draw_spells(people: People, tables: Tables, block: Block) -> None:
    """A spell ends by chance, and the next is one of paying or not. One draw settles both."""
    terms = tables.terms[block.year_index, block.occupation]
    end_chance, average, gradient = (
        float32(terms.spell_end_chance),
        float32(terms.paying_chance),
        float32(terms.paying_gradient),
    )
    key = draws.stream(tables.seed, block.key, block.year, draws.SPELL)
    for row in range(block.first_row, block.end_row):
        draw, was = draws.uniform(key, row - block.first_row), people.paying[row]
        pays = int8(draw < end_chance * own_paying_chance(average, gradient, people.pay_rank[row]))
        people.paying[row] = pays if (draw < end_chance) & (was != PAYING_TO_QUALIFY) else was


@loop
def collect_contributions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """Branch-free: everyone who is not active, or not paying, has zero months."""
    terms = tables.terms[block.year_index, block.occupation]
    base_per_pay, floor, cap = declared_pay(terms, 1.0), terms.base_floor, terms.base_cap
    index_per_base, rate, account_rate = 1 / terms.contribution_wage, terms.contribution_rate, terms.account_rate
    notional_rate, discount = terms.notional_rate, discounts(terms)
    annuity_limit, annuity_rate = int32(terms.annuity_share * ANNUITY_RANKS + 0.5), terms.annuity_rate
    annuity_kept, annuity_monthly_return = 1 - terms.annuity_fee, terms.annuity_return / 12
    january, december, accounts_from = float32(block.january), float32(block.december), float32(terms.accounts_from)
    payroll = payroll_new = credited_payroll = account_growth = annuity_payroll = 0.0
    for row in range(block.first_row, block.end_row):
        active = float32(people.status[row] == ACTIVE)
        pays = active * float32(people.paying[row] != 0)
        last = last_working_month(december, float32(people.retirement_month[row]), float32(people.exit_month[row]))
        first = max(january, float32(people.entry_month[row]))
        months_open = float64(active * months_between(january, last))
        months_paid = float64(pays * months_between(first, last))
        months_credited = pays * months_between(max(first, accounts_from), last)
        base = contribution_base(base_per_pay * people.relative_pay[row], floor, cap)
        weight, opening = people.weight[row], people.account[row]

        closing = account_after_year(opening, account_rate * base, float64(months_credited), months_open, notional_rate)
        people.account[row] = closing
        people.paid_months[row] += int16(months_credited)
        people.index_sum[row] += base * months_credited * index_per_base
        people.relative_pay_sum[row] += people.relative_pay[row] * float32(months_credited)
        add_paid_in(people, row, discount, rate * base * months_paid)

        annuity_base = base * (months_credited * float32(people.annuity_rank[row] < annuity_limit))
        people.annuity_balance[row] *= 1 + annuity_monthly_return * months_open
        people.annuity_balance[row] += annuity_kept * annuity_rate * annuity_base

        payroll += weight * base * months_paid
        payroll_new += weight * base * months_paid * (people.cohort[row] == NEW)
        credited_payroll += weight * base * months_credited
        account_growth += weight * (closing - opening)
        annuity_payroll += weight * annuity_base
    totals.payroll += payroll
    totals.contributions += rate * payroll
    totals.contributions_new += rate * payroll_new
    totals.account_contributions += account_rate * credited_payroll
    totals.account_interest += account_growth - account_rate * credited_payroll
    totals.annuity_contributions += annuity_rate * annuity_payroll
