"""Opening the records of those who join."""

from numba import int64
from numpy import float32, float64, int32

from microsim.engine import draws
from microsim.engine.blocks import Block, first_new_row, new_batch_starts, place
from microsim.engine.columns import NEVER, RANKS
from microsim.engine.elementary import exp
from microsim.engine.lives import draw_for_life, is_alive, set_where
from microsim.law.employee.in_payment import within_limits
from microsim.schemes.employee.career import joining_pension, own_statutory_month
from microsim.schemes.employee.columns import ACTIVE, JOINED_RETIRED, RETIRED, VACANT, Records
from microsim.schemes.employee.contributing import own_paying_chance
from microsim.schemes.employee.payments import add_career_pay, has_lifetimes, pay_lump_sum
from microsim.schemes.employee.retiring import planned_month
from microsim.schemes.employee.state import State, Totals, totals_for
from microsim.schemes.employee.terms import Assumed, Terms, assumed_for, law_for
from microsim.support.jit import scalar, stage
from microsim.support.jit.batches import batch, cast
from microsim.support.vocabulary import MIDDLE, NEW, OLD


@scalar
def _deem_service(records: Records, row: int, assumed: Assumed, months: int) -> None:
    pay = float64(exp(records.life.permanent_pay[row])) if months else 0.0
    records.deemed_months[row] = months
    records.index_sum[row] = months * (assumed.deemed_index + assumed.deemed_index_per_pay * pay)
    add_career_pay(records, row, months, pay)


@scalar
def _join_active(records: Records, terms: Terms, block: Block, row: int, retirement_month: int) -> None:
    assumed, accounts_from, life = assumed_for(terms, block), law_for(terms, block).accounts_from, records.life
    records.status[row], records.retirement_month[row] = ACTIVE, retirement_month
    chance = own_paying_chance(
        float32(assumed.entrant_paying_chance), float32(assumed.paying_gradient), life.pay_rank[row]
    )
    records.paying[row] = draw_for_life(life, block.key, row, draws.SPELL) < chance
    first_worked, deemed = life.birth_month[row] + assumed.start_age_months + 1, 0
    if first_worked < accounts_from or records.entry_month[row] > block.december:
        deemed = round(assumed.deemed_share * max(0, min(assumed.deemed_until, retirement_month + 1) - first_worked))
    _deem_service(records, row, assumed, deemed)
    records.cohort[row] = MIDDLE if deemed or records.entry_month[row] < accounts_from else NEW


@scalar
def _join_retired(records: Records, terms: Terms, block: Block, row: int, totals: Totals) -> None:
    law, assumed = law_for(terms, block), assumed_for(terms, block)
    month = min(own_statutory_month(records, terms, row, block.group), int64(records.entry_month[row]) - 1)
    records.status[row], records.award[row], records.retirement_month[row] = RETIRED, JOINED_RETIRED, month
    records.life.working[row] = False
    records.cohort[row] = OLD if month < law.accounts_from else MIDDLE
    worked = max(0, month - records.life.birth_month[row] - assumed.start_age_months)
    _deem_service(records, row, assumed, worked if assumed.joins_with_service else 0)
    records.pension[row] = within_limits(law, joining_pension(assumed, records.life.permanent_pay[row]))
    if has_lifetimes(records):
        records.lifetime.basic_award[row] = records.pension[row]
    pay_lump_sum(records, row, assumed, totals, assumed.joining_price_months * records.pension[row])


@stage
def enrol(block: Block, records: Records, terms: Terms, state: State) -> None:
    assumed, totals, life = assumed_for(terms, block), totals_for(state, block), records.life
    first_entry = assumed.fixed_entry_month or block.january
    entry_months = float32(0 if assumed.fixed_entry_month else 12)
    for first in new_batch_starts(block):
        rows = batch(first)
        new = (records.status[rows] == VACANT) & is_alive(life, rows)
        entered = entry_months * draw_for_life(life, block.key, rows, draws.ENTRY_MONTH)
        declaring = cast(draw_for_life(life, block.key, rows, draws.DECLARING), float64)
        set_where(records.entry_month, rows, new, first_entry + cast(entered, int32))
        set_where(records.exit_month, rows, new, NEVER)
        set_where(records.declaring_rank, rows, new, cast(RANKS * declaring, int32))
    actives = pensioners = 0
    for row in range(first_new_row(block), block.end_row):
        month = planned_month(records, terms, block, row, block.year)
        if not life.working[row] or (assumed.joins_by_age and month < records.entry_month[row]):
            _join_retired(records, terms, block, row, totals)
            pensioners += 1
        else:  # An entrant's retirement waits for next year's review of the minimum period.
            _join_active(records, terms, block, row, month if assumed.joins_by_age else max(month, block.december + 1))
            actives += 1
    state.actives[place(block)] += actives
    state.pensioners[place(block)] += pensioners
    totals.entrants += life.entrant_weight * actives
    totals.direct_pensioners += life.entrant_weight * pensioners
