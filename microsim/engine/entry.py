"""Filling the rows of those who join."""

import math
from typing import Any

from numba import float32, float64, int32, int64

from microsim.engine import draws
from microsim.engine.awards import pay_lump_sum
from microsim.engine.careers import log_pay_at_age, own_paying_chance
from microsim.engine.columns import (
    ACTIVE,
    DRAW_NUMBERS_PER_YEAR,
    JOINED_RETIRED,
    NEVER,
    RANKS,
    RETIRED,
    VACANT,
    Block,
    People,
    has_lifetimes,
)
from microsim.engine.lifetime import add_career_pay
from microsim.engine.mortality import drawn_vitality
from microsim.engine.records import draw_for_life, joining_pension
from microsim.engine.retiring import planned_month
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.law.employee.award import within_limits
from microsim.law.employee.retirement import statutory_month
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import LANES, cast, sixteen, where
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MIDDLE, NEW, OLD


@rule
def shock_variance(terms: Terms) -> float:
    """In the long run."""
    return terms.shock_deviation**2 / (1 - terms.shock_persistence**2)


@rule
def _set(column: Any, rows: Any, chosen: Any, values: Any) -> None:
    column[rows] = where(chosen, values, column[rows])


@loop
def _draw_persons(people: People, tables: Tables, block: Block, first_row: int, end_row: int) -> None:
    """What is drawn once for life, for rows that are still vacant. Any past `end_row` are drawn again later."""
    terms = tables.terms[block.year_index, block.occupation]
    first_birth, birth_months = (12 * block.birth_year + 11, 0) if terms.yearly_timing else (12 * block.birth_year, 12)
    first_entry, entry_months = (terms.fixed_entry_month, 0) if terms.fixed_entry_month else (block.january, 12)
    group_pay, log_pay = float32(tables.log_group_pay[block.group]), log_pay_at_age(tables, block)
    deviation, shock_deviation = float32(terms.permanent_deviation), float32(math.sqrt(shock_variance(terms)))
    link = terms.annuity_pay_link
    for first in range(first_row // LANES * LANES, end_row, LANES):
        rows = sixteen(first)
        new = people.status[rows] == VACANT
        born = float32(birth_months) * draw_for_life(people, tables, block.key, rows, draws.BIRTH_MONTH)
        entered = float32(entry_months) * draw_for_life(people, tables, block.key, rows, draws.ENTRY_MONTH)
        _set(people.birth_month, rows, new, first_birth + cast(born, int32))
        _set(people.entry_month, rows, new, first_entry + cast(entered, int32))
        _set(people.exit_month, rows, new, NEVER)
        _set(people.vitality, rows, new, drawn_vitality(people, tables, block, rows))
        rank = draw_for_life(people, tables, block.key, rows, draws.PERMANENT_PAY)
        permanent = group_pay + deviation * (draws.normal_quantile(rank) - float32(0.5) * deviation)
        shock = shock_deviation * draws.normal_quantile(draw_for_life(people, tables, block.key, rows, draws.PAY_SHOCK))
        _set(people.pay_rank, rows, new, rank)
        _set(people.permanent_pay, rows, new, permanent)
        _set(people.pay_shock, rows, new, shock)
        _set(people.relative_pay, rows, new, draws.exp(log_pay + permanent + shock))
        draw = cast(draw_for_life(people, tables, block.key, rows, draws.ANNUITY), float64)
        annuity_rank = where(draw < link, 1 - rank, (draw - link) / (1 - link))
        _set(people.annuity_rank, rows, new, cast(min(RANKS * annuity_rank, RANKS - 1), int32))
        declaring = cast(draw_for_life(people, tables, block.key, rows, draws.DECLARING), float64)
        _set(people.declaring_rank, rows, new, cast(RANKS * declaring, int32))


@rule
def _deem(people: People, row: int, terms: Terms, months: int) -> None:
    pay = draws.exp(people.permanent_pay[row]) if months else 0.0
    people.deemed_months[row] = months
    people.index_sum[row] = months * (terms.deemed_index + terms.deemed_index_per_pay * pay)
    add_career_pay(people, row, months, pay)


@rule
def _join_active(people: People, tables: Tables, block: Block, row: int, retirement_month: int) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    people.status[row], people.retirement_month[row] = ACTIVE, retirement_month
    chance = own_paying_chance(
        float32(terms.entrant_paying_chance), float32(terms.paying_gradient), people.pay_rank[row]
    )
    people.paying[row] = draw_for_life(people, tables, block.key, row, draws.SPELL) < chance

    first_worked = people.birth_month[row] + terms.start_age_months + 1
    deemed = 0
    if first_worked < terms.accounts_from or people.entry_month[row] > block.december:
        deemed = round(terms.deemed_share * max(0, min(terms.deemed_until, retirement_month + 1) - first_worked))
    _deem(people, row, terms, deemed)
    people.cohort[row] = MIDDLE if deemed or people.entry_month[row] < terms.accounts_from else NEW


@rule
def _join_retired(people: People, tables: Tables, block: Block, row: int, totals: Totals) -> None:
    terms = tables.terms[block.year_index, block.occupation]
    statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[block.group])
    people.status[row], people.award[row] = RETIRED, JOINED_RETIRED
    people.retirement_month[row] = min(statutory, people.entry_month[row] - 1)
    people.cohort[row] = OLD if people.retirement_month[row] < terms.accounts_from else MIDDLE
    worked = people.retirement_month[row] - people.birth_month[row] - terms.start_age_months
    _deem(people, row, terms, terms.joins_with_service * max(0, worked))
    people.pension[row] = within_limits(terms, joining_pension(terms, people.permanent_pay[row]))
    if has_lifetimes(people):
        people.basic_award[row] = people.pension[row]
    pay_lump_sum(people, row, terms, totals, terms.joining_price_months * people.pension[row])


@loop
def admit(
    people: People,
    tables: Tables,
    block: Block,
    totals: Totals,
    first_row: int,
    joining: tuple[int, int],
    weight: float,
) -> int:
    """Fill rows with so many actives and pensioners, and return how many joined as pensioners."""
    by_age = tables.terms[block.year_index, block.occupation].joins_by_age
    (actives, pensioners), joined_retired = joining, 0
    for entrant in range(actives + pensioners):  # pensioners count down, so that neither kind moves the other
        place = entrant if entrant < actives else DRAW_NUMBERS_PER_YEAR - 1 - (entrant - actives)
        people.draw_number[first_row + entrant] = block.year_index * DRAW_NUMBERS_PER_YEAR + place
    _draw_persons(people, tables, block, first_row, first_row + actives + pensioners)
    for entrant in range(actives + pensioners):
        row = first_row + entrant
        if len(people.weight) > 1:
            people.weight[row] = weight
        month = planned_month(people, tables, block, row, block.year)
        if entrant >= actives or (by_age and month < people.entry_month[row]):
            _join_retired(people, tables, block, row, totals)
            joined_retired += 1
        else:
            # Retirement waits for next year's review of the minimum.
            _join_active(people, tables, block, row, month if by_age else max(month, block.december + 1))
    totals.entrants += weight * (actives + pensioners - joined_retired)
    totals.direct_pensioners += weight * joined_retired
    return joined_retired


@loop
def draw_plans(people: People, tables: Tables, block: Block, again: bool) -> None:
    """Give loaded records a planned retirement month, unless they have one.

    `again` instead gives entrants the plans that they would have drawn under these tables, if those are still to come.
    """
    for row in range(block.first_row, block.end_row):
        if people.status[row] == ACTIVE and (again or people.retirement_month[row] < 0):
            joined = FIRST_YEAR + int64(people.draw_number[row]) // DRAW_NUMBERS_PER_YEAR if again else block.year
            month = planned_month(people, tables, block, row, joined)
            if month > block.december or not again:
                people.retirement_month[row] = max(month, block.december + 1)
