"""Pensions in payment. The loops have no branch: whoever is not retired has zero months."""

from numba import float32, float64, int32

from microsim.compiling import loop, rule
from microsim.law import benefits
from microsim.law.award import after_rise, is_plain
from microsim.law.contributions import months_between
from microsim.people.columns import RETIRED, Block, People, weight_of
from microsim.people.lifetime import add_paid_out, discounts
from microsim.people.records import person_in
from microsim.people.scratch import list_flagged
from microsim.people.terms import Tables
from microsim.people.totals import Totals
from microsim.vocabulary import MIDDLE, NEW, OLD


@rule
def own_years_for_rise(people: People, row: int) -> float:
    return benefits.years_for_rise(float64(int32(people.paid_months[row] + people.deemed_months[row])))


@loop
def index_pensions(people: People, tables: Tables, block: Block) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    flat_yuan = terms.flat_rise + terms.rise_per_age_step * tables.rise_age_steps[block.age]
    linked_rise, yuan_per_year = terms.linked_rise, terms.rise_per_year
    if not is_plain(terms):
        for row in range(block.first_row, block.end_row):
            block.scratch.flags[row - block.first_row] = people.status[row] == RETIRED
        for at in range(list_flagged(block.scratch, block.size)):
            row = block.first_row + block.scratch.serials[at]
            pension, years = people.pension[row], own_years_for_rise(people, row)
            rise = benefits.yearly_rise(pension, years, linked_rise, flat_yuan, yuan_per_year)
            person = person_in(people, terms, row, block.group, block.year)
            people.pension[row] = after_rise(terms, person, pension, rise)
        return
    for row in range(block.first_row, block.end_row):
        retired = float64(people.status[row] == RETIRED)  # a choice would become a masked store, which is slow
        years = own_years_for_rise(people, row)
        people.pension[row] += retired * benefits.yearly_rise(
            people.pension[row], years, linked_rise, flat_yuan, yuan_per_year
        )


@rule
def pension_months(people: People, row: int, january: float) -> float:
    """From the month after retirement to the month of death."""
    first = max(january, max(float32(people.retirement_month[row]) + float32(1), float32(people.entry_month[row])))
    last = min(january + float32(11), float32(people.exit_month[row]))
    return float32(people.status[row] == RETIRED) * months_between(first, last)


@loop
def note_pension_months(people: People, block: Block) -> None:
    """Leave them in the scratch space for the loops below."""
    for row in range(block.first_row, block.end_row):
        block.scratch.numbers[row - block.first_row] = pension_months(people, row, float32(block.january))


@loop
def pay_pensions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """Rises are shared among a pension's parts in proportion to the award."""
    months, discount = block.scratch.numbers, discounts(tables.terms[block.year_index, block.occupation])
    account = transitional = old = middle = new = 0.0
    for row in range(block.first_row, block.end_row):
        add_paid_out(people, row, discount, float32(people.pension[row]) * months[row - block.first_row])
    for row in range(block.first_row, block.end_row):
        paid, cohort = (
            weight_of(block, row) * people.pension[row] * months[row - block.first_row],
            people.cohort[row],
        )
        account += paid * people.account_share[row]
        transitional += paid * people.transitional_share[row]
        old += paid if cohort == OLD else 0.0
        middle += paid if cohort == MIDDLE else 0.0
        new += paid if cohort == NEW else 0.0
    totals.basic_pensions += old + middle + new - account - transitional
    totals.account_pensions += account
    totals.transitional_pensions += transitional
    totals.pensions_old += old
    totals.pensions_middle += middle
    totals.pensions_new += new


@loop
def draw_down_accounts(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """The account pays its pension as awarded; all rises fall to the pool."""
    notional_rate = tables.terms[block.year_index, block.occupation].retired_notional_rate
    interest = drawn = 0.0
    for row in range(block.first_row, block.end_row):
        balance, months = people.account[row], float64(block.scratch.numbers[row - block.first_row])
        earned, draw = benefits.drawdown(balance, people.account_award[row], months, notional_rate)
        people.account[row] = balance + earned - draw if balance + earned > draw else 0.0
        interest += weight_of(block, row) * earned
        drawn += weight_of(block, row) * draw
    totals.account_interest += interest
    totals.account_draws += drawn
