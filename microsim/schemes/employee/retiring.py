"""When each member retires, and what becomes of those who are short of the minimum period."""

from numba import int64

from microsim.engine import draws
from microsim.engine.blocks import Block, batch_starts, place
from microsim.engine.lives import DRAW_NUMBERS_PER_YEAR, draw_for_life, weight_of
from microsim.law.employee.retirement import RetirementAges, delayed, flexible_window, statutory_month
from microsim.schemes.employee.career import months_short, own_statutory_month
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, PAYING_TO_QUALIFY, SHORT, Records, service_months
from microsim.schemes.employee.state import State, totals_for
from microsim.schemes.employee.terms import Assumed, Terms, assumed_for, law_for
from microsim.support.jit import scalar, stage, vectorised
from microsim.support.jit.batches import Rows, Values, batch, rows_where
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import YOUNGEST_RETIREMENT_AGE

_YARDSTICK_MONTHS = 60  # careers.keep_paying_share is the share among those who are this many months short


@scalar
def _chosen_month(
    birth_month: int, ages: RetirementAges, assumed: Assumed, months_early: int, draw: float, with_further_rise: bool
) -> int:
    if months_early:  # the special occupations' ages rise too, as if the person had been born that much earlier
        return statutory_month(birth_month - months_early, ages, with_further_rise)
    statutory = statutory_month(birth_month, ages, with_further_rise)
    earliest, latest = flexible_window(birth_month, statutory, ages)
    early_share = assumed.flexible_early_share
    if 0 < statutory - earliest < ages.flexible_months:  # more people forgo a delay of only a few months
        early_share **= 1 - assumed.short_delay_pull * (1 - (statutory - earliest) / ages.flexible_months)
    if draw < early_share:
        return earliest
    return latest if draw > 1 - assumed.flexible_late_share else statutory


@scalar
def planned_month(records: Records, terms: Terms, block: Block, row: int, year: int) -> int:
    """Return the month of retirement that a member plans on joining in that year."""
    assumed, ages = terms.assumed[block.occupation, year - FIRST_YEAR], terms.retirement_ages[block.group]
    birth_month, months_early = int64(records.life.birth_month[row]), 0
    is_special = draw_for_life(records.life, block.key, row, draws.SPECIAL_OCCUPATION) < assumed.special_early_share
    # Someone who is still at work after the special age cannot be in a special occupation.
    if is_special and birth_month + ages.old_age_months - assumed.special_early_months >= 12 * (year + 1):
        months_early = assumed.special_early_months
    draw = draw_for_life(records.life, block.key, row, draws.RETIREMENT_CHOICE)
    month = _chosen_month(birth_month, ages, assumed, months_early, draw, False)
    if ages.further_age_months > ages.old_age_months:
        # A further delay is phased in by the month planned. So it does not reach those who had retired when it starts,
        # and the earliest age does not leap by the delay of those who reach the statutory age years later.
        in_full = _chosen_month(birth_month, ages, assumed, months_early, draw, True)
        month = delayed(month, ages.further_starts, ages.further_step, in_full)
    return month


@stage
def draw_missing_plans(block: Block, records: Records, terms: Terms) -> None:
    """Plan a retirement month for each record from a file that has none."""
    for row in range(block.first_row, block.end_row):
        if records.status[row] == ACTIVE and records.retirement_month[row] < 0:
            month = planned_month(records, terms, block, row, block.year)
            records.retirement_month[row] = max(month, block.december + 1)


@stage
def draw_plans_again(block: Block, records: Records, terms: Terms) -> None:
    """Give every member the plan that they would have made on joining under these terms, if it is still ahead."""
    for row in range(block.first_row, block.end_row):
        if records.status[row] == ACTIVE:
            joined = FIRST_YEAR + int64(records.life.draw_number[row]) // DRAW_NUMBERS_PER_YEAR
            month = planned_month(records, terms, block, row, joined)
            if month > block.december:
                records.retirement_month[row] = month


@scalar
def may_have_retirements(state: State, block: Block) -> bool:
    return block.age >= YOUNGEST_RETIREMENT_AGE and state.actives[place(block)] > 0


@vectorised
def is_due(records: Records, rows: Rows, december: int) -> Values:
    """Tell whether a member plans to retire by this December, and lives to do so."""
    month = records.retirement_month[rows]
    return (records.status[rows] == ACTIVE) & (month <= december) & (month < records.exit_month[rows])


@scalar
def months_short_of_plan(records: Records, terms: Terms, block: Block, row: int) -> int:
    return months_short(records, terms, row, block.group, int64(records.retirement_month[row]))


@scalar
def _last_extra_month(records: Records, terms: Terms, block: Block, row: int) -> int:
    """Return the month in which a member who pays on from January can retire."""
    law, month = law_for(terms, block), block.january - 1 + months_short_of_plan(records, terms, block, row)
    if records.entry_month[row] < law.lump_sum_members_before:  # they may then buy the rest: MOHRSS Order 13, art. 2
        month = min(month, own_statutory_month(records, terms, row, block.group) + law.extension_months)
    return max(month, records.retirement_month[row])


@scalar
def _months_missing(records: Records, terms: Terms, block: Block, row: int) -> int:
    """Return how many months the member will lack in the planned month, after paying what is due until then."""
    still_to_pay = 0 if records.paying[row] == NOT_PAYING else records.retirement_month[row] - block.january + 1
    return months_short_of_plan(records, terms, block, row) - still_to_pay


@scalar
def _pays_on(records: Records, terms: Terms, block: Block, row: int, statutory: int) -> bool:
    """The law sets no limit on paying on (Social Insurance Law, art. 16), but the longer it takes, the fewer do."""
    if records.paying[row] != NOT_PAYING and records.retirement_month[row] > statutory:  # already paying on
        return True
    share = assumed_for(terms, block).keep_paying_share ** (
        _months_missing(records, terms, block, row) / _YARDSTICK_MONTHS
    )
    return draw_for_life(records.life, block.key, row, draws.KEEP_PAYING) < share


@scalar
def _review(records: Records, terms: Terms, block: Block, row: int) -> None:
    while is_due(records, row, block.december):
        month, missing = int64(records.retirement_month[row]), _months_missing(records, terms, block, row)
        if missing <= 0:
            return
        statutory = own_statutory_month(records, terms, row, block.group)
        if month < statutory:  # an early retirement waits for the minimum period, which may rise each January
            records.retirement_month[row] = min(statutory, month + missing, block.december + 1)
            continue
        done = _last_extra_month(records, terms, block, row)
        if not _pays_on(records, terms, block, row, statutory):
            records.exit_month[row], records.leaving[row] = month, True
        elif done <= block.december:
            records.retirement_month[row], records.paying[row] = done, PAYING_TO_QUALIFY
        else:
            records.status[row] = SHORT
        return


@stage
def review_retirements(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Settle who retires this year, before its contributions are paid.

    Of those who are short of the minimum, some take their account to the residents' scheme. The others become SHORT,
    unless they can qualify within the year.
    """
    if not may_have_retirements(state, block):
        return
    for first in batch_starts(block):
        may_be_short = service_months(records, batch(first)) < terms.longest_minimum_months
        for row in rows_where(first, is_due(records, batch(first), block.december) & may_be_short):
            _review(records, terms, block, row)
            if records.status[row] == SHORT:
                state.short[place(block)] += 1


@stage
def decide_short_members(block: Block, records: Records, terms: Terms, state: State) -> None:
    """Those who are SHORT pay on, as the law requires, unless local practice lets them buy the missing months."""
    if not state.short[place(block)]:
        return
    state.short[place(block)] = 0
    for first in batch_starts(block):
        for row in rows_where(first, records.status[batch(first)] == SHORT):
            records.status[row] = ACTIVE
            if draw_for_life(records.life, block.key, row, draws.BUY_IN) < state.practice[block.fund].buy_in_share:
                totals_for(state, block).bought_in_by_leniency += weight_of(records.life, row)
            else:
                records.retirement_month[row] = _last_extra_month(records, terms, block, row)
                records.paying[row] = PAYING_TO_QUALIFY
