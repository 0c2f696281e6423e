"""The year's contributions. The loops have no branch: whoever is not active, or not paying, has zero months."""

from typing import Any, NamedTuple

from numba import float32, float64, int16, int32

from microsim.compiling import loop, rule
from microsim.law.contributions import account_after_year, contribution_base, months_between
from microsim.law.own_rules import by_own_rule
from microsim.people.columns import ACTIVE, NOT_PAYING, Block, People, rank_limit, weight_of
from microsim.people.lifetime import add_paid_in, discounts
from microsim.people.records import person_in
from microsim.people.scratch import list_flagged
from microsim.people.terms import Tables, Terms
from microsim.people.totals import Totals
from microsim.vocabulary import NEW


class BaseTerms(NamedTuple):
    """Last year's pay sets this year's base."""

    full_ranks: int  # those below it declare in full
    full_yuan: float  # declared for each unit of relative pay
    other_yuan: float
    floor: float
    cap: float


@rule
def base_terms(terms: Terms) -> BaseTerms:
    full, other = terms.full_declared_share * terms.last_wage, terms.other_declared_share * terms.last_wage
    return BaseTerms(rank_limit(terms.full_declaring_share), full, other, terms.base_floor, terms.base_cap)


@rule
def declared_pay(people: People, row: Any, base: BaseTerms) -> Any:
    """It takes an array of rows too."""
    in_full = people.declaring_rank[row] < base.full_ranks
    return (base.other_yuan + in_full * (base.full_yuan - base.other_yuan)) * people.relative_pay[row]


@rule
def own_base(people: People, row: int, base: BaseTerms) -> float:
    return contribution_base(declared_pay(people, row, base), base.floor, base.cap)


@rule
def working_months(people: People, row: int, january: float, accounts_from: float) -> tuple[float, float, float]:
    """Months of the year with the account open, months paid, and those of them that count as paid service."""
    active = float32(people.status[row] == ACTIVE)
    pays = active * float32(people.paying[row] != NOT_PAYING)
    last = min(january + float32(11), float32(min(people.retirement_month[row], people.exit_month[row])))
    first = max(january, float32(people.entry_month[row]))
    return (
        active * months_between(january, last),
        pays * months_between(first, last),
        pays * months_between(max(first, accounts_from), last),
    )


@rule
def extra_by_own_rule(people: People, terms: Terms, row: int, group: int, year: int, base: float) -> float:
    """What a user's rule adds to a month's contribution, on the record of 1 January. It goes to the pool."""
    due, person = terms.contribution_rate * base, person_in(people, terms, row, group, year)
    return by_own_rule(terms.contribution_rule, terms, person, base, due) - due


@loop
def collect_by_own_rule(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    terms, scratch = tables.terms[block.year_index, block.occupation], block.scratch
    if terms.contribution_rule == 0:
        return
    base, january, accounts_from = base_terms(terms), float32(block.january), float32(terms.accounts_from)
    for row in range(block.first_row, block.end_row):
        scratch.numbers[row - block.first_row] = working_months(people, row, january, accounts_from)[1]
    for serial in range(block.size):
        scratch.flags[serial] = scratch.numbers[serial] > 0
    discount, extra, extra_of_new = discounts(terms), 0.0, 0.0
    for at in range(list_flagged(scratch, block.size)):
        serial = scratch.serials[at]
        row = block.first_row + serial
        yuan = extra_by_own_rule(people, terms, row, block.group, block.year, own_base(people, row, base))
        yuan *= scratch.numbers[serial]
        add_paid_in(people, row, discount, yuan)
        extra += weight_of(block, row) * yuan
        extra_of_new += weight_of(block, row) * yuan * (people.cohort[row] == NEW)
    totals.contributions += extra
    totals.contributions_new += extra_of_new


@loop
def note_working_months(people: People, tables: Tables, block: Block) -> None:
    """Leave the three counts in the scratch space for the loops below, and add the service to the record."""
    scratch, january = block.scratch, float32(block.january)
    accounts_from = float32(tables.terms[block.year_index, block.occupation].accounts_from)
    for row in range(block.first_row, block.end_row):
        serial = row - block.first_row
        scratch.months_open[serial], scratch.numbers[serial], credited = working_months(
            people, row, january, accounts_from
        )
        scratch.more_numbers[serial] = credited
    for row in range(block.first_row, block.end_row):
        credited = scratch.more_numbers[row - block.first_row]
        people.paid_months[row] += int16(int32(credited))
        people.relative_pay_sum[row] += people.relative_pay[row] * credited


@loop
def collect_contributions(people: People, tables: Tables, block: Block, totals: Totals) -> None:
    terms, scratch = tables.terms[block.year_index, block.occupation], block.scratch
    limits, index_per_base, rate = base_terms(terms), 1 / terms.contribution_wage, terms.contribution_rate
    account_rate, notional_rate, discount = terms.account_rate, terms.notional_rate, discounts(terms)
    payroll = payroll_new = credited_payroll = account_growth = payers = at_floor = 0.0
    for row in range(block.first_row, block.end_row):
        serial = row - block.first_row
        base, credited, opening = (
            own_base(people, row, limits),
            float64(scratch.more_numbers[serial]),
            people.account[row],
        )
        months_open = float64(scratch.months_open[serial])
        closing = account_after_year(opening, account_rate * base, credited, months_open, notional_rate)
        people.account[row] = closing
        people.index_sum[row] += base * credited * index_per_base
        credited_payroll += weight_of(block, row) * base * credited
        account_growth += weight_of(block, row) * (closing - opening)
    for row in range(block.first_row, block.end_row):
        base, weight = own_base(people, row, limits), weight_of(block, row)
        months = scratch.numbers[row - block.first_row]
        add_paid_in(people, row, discount, rate * base * months)
        payroll += weight * base * months
        payroll_new += weight * base * months if people.cohort[row] == NEW else 0.0
        payer = weight if months > 0 else 0.0
        payers += payer
        at_floor += payer if base <= limits.floor else 0.0
    totals.payers += payers
    totals.payers_at_floor += at_floor
    totals.payroll += payroll
    totals.contributions += rate * payroll
    totals.contributions_new += rate * payroll_new
    totals.account_contributions += account_rate * credited_payroll
    totals.account_interest += account_growth - account_rate * credited_payroll
