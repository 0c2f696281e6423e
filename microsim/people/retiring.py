"""When each member retires, and what becomes of those short of the minimum period."""

from numba import int16

from microsim.compiling import loop, rule
from microsim.law.retirement import AgeRule, delayed, flexible_window, minimum_year, statutory_month
from microsim.people import draws
from microsim.people.columns import ACTIVE, NOT_PAYING, PAYING_TO_QUALIFY, SHORT, Block, People
from microsim.people.scratch import list_flagged
from microsim.people.terms import Tables
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import FEMALE

_OLDEST_PAYING_MONTHS = 70 * 12  # the divisor table ends here


@rule
def draw_for_life(tables: Tables, block: Block, row: int, purpose: int) -> float:
    return draws.uniform(draws.stream(tables.seed, block.key, draws.FOR_LIFE, purpose), row - block.first_row)


@rule
def _chosen_month(birth_month: int, ages: AgeRule, months_early: int, choice: int, with_further_rise: bool) -> int:
    if months_early:  # these ages rise too, as if the person were born that much earlier
        return statutory_month(birth_month - months_early, ages, with_further_rise)
    statutory = statutory_month(birth_month, ages, with_further_rise)
    earliest, latest = flexible_window(birth_month, statutory, ages)
    return earliest if choice < 0 else latest if choice > 0 else statutory


@rule
def planned_month(people: People, tables: Tables, block: Block, row: int) -> int:
    terms, ages = tables.terms[block.year_index, block.occupation], tables.age_rules[block.group]
    special = draw_for_life(tables, block, row, draws.SPECIAL_OCCUPATION) < terms.special_early_share
    draw = draw_for_life(tables, block, row, draws.RETIREMENT_CHOICE)
    choice = -1 if draw < terms.flexible_early_share else 1 if draw > 1 - terms.flexible_late_share else 0
    birth_month, months_early = int(people.birth_month[row]), terms.special_early_months if special else 0
    if birth_month + ages.old_age_months - months_early <= block.december:  # still at work, so not one of them
        months_early = 0
    month = _chosen_month(birth_month, ages, months_early, choice, False)
    if ages.further_age_months > ages.old_age_months:
        # A further rise is phased in by the month planned. So it does not reach back to those who had retired when it
        # starts, and the earliest age does not leap by the delay of those who reach the statutory age years later.
        in_full = _chosen_month(birth_month, ages, months_early, choice, True)
        month = delayed(month, ages.further_starts, ages.further_step, in_full)
    return month


@rule
def care_months(tables: Tables, block: Block, row: int) -> int:
    terms = tables.terms[block.year_index, block.occupation]
    if block.sex != FEMALE or terms.care_credit_months == 0:
        return 0
    children = int(terms.children_per_woman + draw_for_life(tables, block, row, draws.CHILDREN))
    return round(children * terms.care_credit_months)


@rule
def months_short(people: People, tables: Tables, block: Block, row: int, statutory: int) -> int:
    """Of the minimum for the planned month, on the service recorded so far."""
    year = max(minimum_year(int(people.retirement_month[row]), statutory), FIRST_YEAR)
    service = people.paid_months[row] + people.deemed_months[row] + care_months(tables, block, row)
    return tables.terms[year - FIRST_YEAR, block.occupation].minimum_months - service


@rule
def is_due(people: People, block: Block, row: int) -> bool:
    month = people.retirement_month[row]
    return (people.status[row] == ACTIVE) & (month <= int16(block.december)) & (month < people.exit_month[row])


@loop
def list_due(people: People, block: Block) -> int:
    for row in range(block.first_row, block.end_row):
        block.scratch.flags[row - block.first_row] = is_due(people, block, row)
    return list_flagged(block.scratch, block.size)


@rule
def _last_extra_month(people: People, tables: Tables, block: Block, row: int, statutory: int) -> int:
    """When someone who pays on from January is done, or -1 if they don't choose to (MOHRSS Order 13, art. 2)."""
    terms = tables.terms[block.year_index, block.occupation]
    month = block.january - 1 + months_short(people, tables, block, row, statutory)
    if people.entry_month[row] < terms.lump_sum_members_before:
        month = min(month, statutory + terms.extension_months)  # then the rest may be bought
    limit = max(statutory, block.january - 1) + terms.extension_months
    willing = draw_for_life(tables, block, row, draws.KEEP_PAYING) < terms.keep_paying_share
    willing |= people.retirement_month[row] > statutory and people.paying[row] != NOT_PAYING  # paying on already
    if not willing or month > limit or month > people.birth_month[row] + _OLDEST_PAYING_MONTHS:
        return -1
    return max(month, int(people.retirement_month[row]))


@loop
def review_retirements(people: People, tables: Tables, block: Block) -> None:
    """Before the year's contributions, settle who retires in it. Those who can't qualify in it become SHORT."""
    for at in range(list_due(people, block)):
        row = block.first_row + block.scratch.serials[at]
        while is_due(people, block, row):
            month = int(people.retirement_month[row])
            statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[block.group])
            still_to_pay = month - block.january + 1 if people.paying[row] else 0
            missing = months_short(people, tables, block, row, statutory) - still_to_pay
            if missing <= 0:
                break
            if month < statutory:  # early retirement waits for the minimum, which may rise each January
                people.retirement_month[row] = min(statutory, month + missing, block.december + 1)
                continue
            done = _last_extra_month(people, tables, block, row, statutory)
            if 0 <= done <= block.december:
                people.retirement_month[row], people.paying[row] = done, PAYING_TO_QUALIFY
            else:
                people.status[row] = SHORT
            break


@loop
def decide_short_members(people: People, tables: Tables, block: Block) -> None:
    """They buy the missing months where practice allows it, pay on, or take their account to the residents' scheme."""
    buy_in_share = tables.terms[block.year_index, block.occupation].buy_in_share
    for row in range(block.first_row, block.end_row):
        block.scratch.flags[row - block.first_row] = people.status[row] == SHORT
    for at in range(list_flagged(block.scratch, block.size)):
        row = block.first_row + block.scratch.serials[at]
        people.status[row] = ACTIVE
        if draw_for_life(tables, block, row, draws.BUY_IN) < buy_in_share:
            continue
        statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[block.group])
        done = _last_extra_month(people, tables, block, row, statutory)
        if done >= 0:
            people.retirement_month[row], people.paying[row] = done, PAYING_TO_QUALIFY
        else:
            people.exit_month[row], people.leaving[row] = people.retirement_month[row], True
