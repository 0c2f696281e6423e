"""When each member retires, and what becomes of those short of the minimum period."""

from typing import Any

from microsim.engine import draws, fetching
from microsim.engine.columns import (
    ACTIVE,
    NOT_PAYING,
    PAYING_TO_QUALIFY,
    SHORT,
    Block,
    People,
    vector_starts,
    weight_of,
)
from microsim.engine.records import draw_for_life, months_short
from microsim.engine.scratch import list_rows
from microsim.engine.terms import Tables, Terms
from microsim.engine.totals import Totals
from microsim.law.employee.retirement import AgeRule, delayed, flexible_window, statutory_month
from microsim.support.jit import loop, rule
from microsim.support.jit.vectors import sixteen
from microsim.support.timeline import FIRST_YEAR

_YARDSTICK_MONTHS = 60  # careers.keep_paying_share is that of those who are this far short


@rule
def _chosen_month(
    birth_month: int, ages: AgeRule, terms: Terms, months_early: int, draw: float, with_further_rise: bool
) -> int:
    if months_early:  # these ages rise too, as if the person were born that much earlier
        return statutory_month(birth_month - months_early, ages, with_further_rise)
    statutory = statutory_month(birth_month, ages, with_further_rise)
    earliest, latest = flexible_window(birth_month, statutory, ages)
    early_share = terms.flexible_early_share
    if 0 < statutory - earliest < ages.flexible_months:  # a delay of a few months is cheap to forgo
        early_share **= 1 - terms.short_delay_pull * (1 - (statutory - earliest) / ages.flexible_months)
    return earliest if draw < early_share else latest if draw > 1 - terms.flexible_late_share else statutory


@rule
def planned_month(people: People, tables: Tables, block: Block, row: int, year: int) -> int:
    """As drawn on joining in that year."""
    terms, ages = tables.terms[year - FIRST_YEAR, block.occupation], tables.age_rules[block.group]
    special = draw_for_life(people, tables, block.key, row, draws.SPECIAL_OCCUPATION) < terms.special_early_share
    draw = draw_for_life(people, tables, block.key, row, draws.RETIREMENT_CHOICE)
    birth_month, months_early = int(people.birth_month[row]), terms.special_early_months if special else 0
    if birth_month + ages.old_age_months - months_early < 12 * (year + 1):  # still at work, so not one of them
        months_early = 0
    month = _chosen_month(birth_month, ages, terms, months_early, draw, False)
    if ages.further_age_months > ages.old_age_months:
        # A further rise is phased in by the month planned. So it does not reach back to those who had retired when it
        # starts, and the earliest age does not leap by the delay of those who reach the statutory age years later.
        in_full = _chosen_month(birth_month, ages, terms, months_early, draw, True)
        month = delayed(month, ages.further_starts, ages.further_step, in_full)
    return month


@rule
def months_short_of_plan(people: People, tables: Tables, block: Block, row: int, statutory: int) -> int:
    return months_short(people, tables, row, block.group, int(people.retirement_month[row]), statutory)


@rule
def is_due(people: People, block: Block, row: Any) -> Any:
    month = people.retirement_month[row]
    return (people.status[row] == ACTIVE) & (month <= block.december) & (month < people.exit_month[row])


@loop
def list_due(people: People, block: Block) -> int:
    listed = 0
    for first in vector_starts(block):
        listed = list_rows(block, listed, first, is_due(people, block, sixteen(first)))
    for at in range(listed):
        fetching.for_retirement(people, block.scratch.listed_rows[at])
    return listed


@rule
def _completes_minimum(people: People, tables: Tables, block: Block, row: int, statutory: int) -> bool:
    """The law sets no limit on paying on (Social Insurance Law, art. 16), but the longer it takes, the fewer do."""
    month, paying = int(people.retirement_month[row]), people.paying[row] != NOT_PAYING
    if paying and month > statutory:  # paying on already
        return True
    missing = months_short_of_plan(people, tables, block, row, statutory) - paying * (month - block.january + 1)
    share = tables.terms[block.year_index, block.occupation].keep_paying_share ** (missing / _YARDSTICK_MONTHS)
    return draw_for_life(people, tables, block.key, row, draws.KEEP_PAYING) < share


@rule
def _last_extra_month(people: People, tables: Tables, block: Block, row: int, statutory: int) -> int:
    """When someone who pays on from January is done."""
    terms = tables.terms[block.year_index, block.occupation]
    month = block.january - 1 + months_short_of_plan(people, tables, block, row, statutory)
    if people.entry_month[row] < terms.lump_sum_members_before:
        month = min(month, statutory + terms.extension_months)  # then the rest may be bought: MOHRSS Order 13, art. 2
    return max(month, int(people.retirement_month[row]))


@loop
def review_retirements(people: People, tables: Tables, block: Block) -> None:
    """Before the year's contributions, settle who retires in it.

    Of those short of the minimum, some take their account to the residents' scheme. The others become SHORT, unless
    they can qualify within the year.
    """
    for at in range(list_due(people, block)):
        row = block.scratch.listed_rows[at]
        while is_due(people, block, row):
            month = int(people.retirement_month[row])
            statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[block.group])
            still_to_pay = month - block.january + 1 if people.paying[row] else 0
            missing = months_short_of_plan(people, tables, block, row, statutory) - still_to_pay
            if missing <= 0:
                break
            if month < statutory:  # early retirement waits for the minimum, which may rise each January
                people.retirement_month[row] = min(statutory, month + missing, block.december + 1)
                continue
            done = _last_extra_month(people, tables, block, row, statutory)
            if not _completes_minimum(people, tables, block, row, statutory):
                people.exit_month[row], people.leaving[row] = month, True
            elif done <= block.december:
                people.retirement_month[row], people.paying[row] = done, PAYING_TO_QUALIFY
            else:
                people.status[row] = SHORT
            break


@loop
def decide_short_members(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    """They pay on, as the law has it, unless local practice lets them buy the missing months at once."""
    lenient_share = tables.terms[block.year_index, block.occupation].buy_in_share
    listed = 0
    for first in vector_starts(block):
        listed = list_rows(block, listed, first, people.status[sixteen(first)] == SHORT)
    for at in range(listed):
        row = block.scratch.listed_rows[at]
        people.status[row] = ACTIVE
        if draw_for_life(people, tables, block.key, row, draws.BUY_IN) < lenient_share:
            totals.bought_in_by_leniency += weight_of(people, row)
        else:
            statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[block.group])
            people.retirement_month[row] = _last_extra_month(people, tables, block, row, statutory)
            people.paying[row] = PAYING_TO_QUALIFY
