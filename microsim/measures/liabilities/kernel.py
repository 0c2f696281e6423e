"""Valuing each member from tables of discounted sums, with no loop over their future unless a rule needs one."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.columns import ACTIVE, Flags, Listed, People, is_living
from microsim.engine.pensions import own_years_for_rise, transition_share
from microsim.engine.records import average_index, career_to, person_in, terms_at
from microsim.engine.stages import Blocks
from microsim.engine.terms import Tables
from microsim.law.employee import benefits
from microsim.law.employee.award import after_rise, award, earned_award, total
from microsim.law.user_rules import Person
from microsim.support.groups import GROUPS, OCCUPATION_COUNT, PUBLIC
from microsim.support.jit import bundle, kernel, rule
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR
from microsim.support.vocabulary import MAX_AGE, Floats

RANK_STEPS = 4  # values are so nearly linear in the pay rank that more steps change them by under 0.1%
_TAIL_SHARE = 0.002  # in this last part of the value of a pension for life, what a rule adds is held level
# The columns of `Outlook.sums`: monthly pensions of 1, of `linked` and of `flat` (two for each fund); then what heirs
# get from an active's account of 1, from a pensioner's, and what a monthly draw of 1 takes from the latter.
_LEVEL, _LINKED, _FLAT, _, _, _, _HEIRS_ACTIVE, _HEIRS_RETIRED, _HEIRS_DRAWN = range(9)


@bundle
class Outlook(NamedTuple):
    """The future as seen from the end of `year`. Arrays run along whole years from then, starting at 0."""

    year: int
    award_scale: float
    is_plain: bool  # no limit and no user's rule will touch a pension
    linked: Annotated[Any, np.float64, 1]  # a pension of 1, with the rises that are in proportion to it
    flat: Annotated[
        Any, np.float64, 3
    ]  # by [fund, for all or for a year of service]: the sums in the rises so far, monthly yuan
    yearly_rise: Annotated[Any, np.float64, 3]  # by [fund, year, the linked share and the two sums]
    growth: Annotated[Any, np.float64, 1]  # of an active's account
    retired_growth: Annotated[Any, np.float64, 1]
    drawn: Annotated[Any, np.float64, 1]  # the balance today that a monthly draw of 1 has used up
    years_lasted: Annotated[Any, np.int64, 1]  # the inverse of `drawn`, by whole months
    sums: Annotated[
        Any, np.float64, 5
    ]  # by [sex, age, rank step, years, column]: the present value of what falls due by then


class _Life(NamedTuple):
    """Where a person lies in `Outlook.sums`."""

    sex: int
    age: int
    step: int
    past_step: float


@rule
def _sum_by(sums: Floats, life: _Life, years: int, column: int) -> float:
    lower = sums[life.sex, life.age, life.step, years, column]
    return lower + life.past_step * (sums[life.sex, life.age, life.step + 1, years, column] - lower)


@rule
def _sum_within(sums: Floats, life: _Life, years: int, part: float, column: int) -> float:
    """Up to `part` of the way through the year after `years`."""
    return (1 - part) * _sum_by(sums, life, years, column) + part * _sum_by(sums, life, years + 1, column)


@rule
def _sum_after(sums: Floats, life: _Life, years: int, part: float, column: int) -> float:
    return _sum_by(sums, life, MAX_AGE, column) - _sum_within(sums, life, years, part, column)


@rule
def _within(path: Floats, years: int, part: float) -> float:
    return (1 - part) * path[years] + part * path[years + 1]


@rule
def _account_in_payment(outlook: Outlook, life: _Life, years: int, part: float, balance: float, draw: float) -> float:
    """A monthly `draw` for life from that time on, and what is left of `balance` at death."""
    sums = outlook.sums
    as_of_today = balance / _within(outlook.retired_growth, years, part) + draw * _within(outlook.drawn, years, part)
    last = len(outlook.years_lasted) - 1
    lasted = outlook.years_lasted[int(min(as_of_today / draw, last)) if draw > 0 else last]
    heirs = 0.0
    if balance > 0 and lasted > years:
        kept = _sum_by(sums, life, lasted, _HEIRS_RETIRED) - _sum_within(sums, life, years, part, _HEIRS_RETIRED)
        drawn = _sum_by(sums, life, lasted, _HEIRS_DRAWN) - _sum_within(sums, life, years, part, _HEIRS_DRAWN)
        heirs = max(0.0, as_of_today * kept - draw * drawn)
    return draw * _sum_after(sums, life, years, part, _LEVEL) + heirs


@rule
def _sums_in_rises(outlook: Outlook, life: _Life, years: int, part: float, fund: int, kind: int) -> float:
    """Paid from that time on, without the rises up to the year in which it falls."""
    per_yuan = _sum_after(outlook.sums, life, years, part, _LINKED) / outlook.linked[years + 1]
    in_all = _sum_after(outlook.sums, life, years, part, _FLAT + 2 * fund + kind)
    return in_all - outlook.flat[fund, kind, years + 1] * per_yuan


@rule
def _paid_in_year(sums: Floats, life: _Life, ahead: int) -> float:
    return _sum_by(sums, life, ahead, _LEVEL) - _sum_by(sums, life, ahead - 1, _LEVEL)


@rule
def _beyond_plain_rises(
    tables: Tables, outlook: Outlook, life: _Life, person: Person, first: int, pensions: Any
) -> float:
    """What limits and a user's rules add from so many years ahead. `pensions` start it, without them and with."""
    (plain, paid), value, group = pensions, 0.0, int(person.group)
    fund, years = int(group % OCCUPATION_COUNT == PUBLIC), benefits.years_for_rise(12 * person.years)
    relative_wage = person.wage / terms_at(tables, 12 * int(person.year), group).last_wage
    in_all = _sum_by(outlook.sums, life, MAX_AGE, _LEVEL)
    to_come = at_first = in_all - _sum_by(outlook.sums, life, min(first - 1, MAX_AGE), _LEVEL)
    for ahead in range(first, min(MAX_AGE - life.age, LAST_YEAR - outlook.year) + 1):
        year = outlook.year + ahead
        terms, rise = tables.terms[year - FIRST_YEAR, group % OCCUPATION_COUNT], outlook.yearly_rise[fund, ahead]
        then = Person(
            float(year), person.birth_year, year - person.birth_year, person.group, person.years, person.deemed_years,
            person.index, person.account_balance, relative_wage * terms.last_wage,
        )  # fmt: skip
        plain += benefits.yearly_rise(plain, years, rise[0], rise[1], rise[2])
        paid = after_rise(terms, then, paid, benefits.yearly_rise(paid, years, rise[0], rise[1], rise[2]))
        later = in_all - _sum_by(outlook.sums, life, ahead, _LEVEL)
        if later < _TAIL_SHARE * at_first:
            return value + (paid - plain) * to_come
        value, to_come = value + (paid - plain) * (to_come - later), later
    return value


@rule
def _value_pensioner(
    people: People, tables: Tables, outlook: Outlook, life: _Life, row: int, group: int
) -> tuple[float, float, float]:
    sums, fund = outlook.sums, int(group % OCCUPATION_COUNT == PUBLIC)
    accrued = people.pension[row] * _sum_by(sums, life, MAX_AGE, _LINKED)
    accrued += _sum_by(sums, life, MAX_AGE, _FLAT + 2 * fund)
    accrued += _sum_by(sums, life, MAX_AGE, _FLAT + 2 * fund + 1) * own_years_for_rise(people, row)
    if not outlook.is_plain:
        person = person_in(people, terms_at(tables, 12 * outlook.year, group), row, group, outlook.year)
        accrued += _beyond_plain_rises(tables, outlook, life, person, 1, (people.pension[row], people.pension[row]))
    account = _account_in_payment(outlook, life, 0, 0.0, people.account[row], people.account_award[row])
    return accrued, transition_share(people, row) * accrued, account


@rule
def _value_active(
    people: People, tables: Tables, outlook: Outlook, life: _Life, row: int, group: int
) -> tuple[float, float, float]:
    months_to_go = max(1, people.retirement_month[row] - (12 * outlook.year + 11))
    years = min((months_to_go - 1) // 12, MAX_AGE - 1)
    part, month = (months_to_go - 12 * years) / 12, min(12 * outlook.year + 11 + months_to_go, 12 * LAST_YEAR)
    terms, sums, fund = terms_at(tables, month, group), outlook.sums, int(group % OCCUPATION_COUNT == PUBLIC)

    service = people.paid_months[row] + people.deemed_months[row]
    served = service / (service + months_to_go)
    deemed_share = 1.0 if month < terms.accounts_from else people.deemed_months[row] / max(1, service)
    balance = people.account[row] * _within(outlook.growth, years, part)
    earned = earned_award(
        terms, career_to(people, tables, row, group, month, (0.0, 0.0, balance), served), outlook.award_scale
    )

    # Rises start in the January after retirement, so those up to the year of retirement are taken out again.
    per_yuan = _sum_after(sums, life, years, part, _LINKED) / outlook.linked[years + 1]
    accrued = total(earned) * per_yuan + served * _sums_in_rises(outlook, life, years, part, fund, 0)
    accrued += service / 12 * _sums_in_rises(outlook, life, years, part, fund, 1)
    if served and not outlook.is_plain:  # limits and a user's rules act on the whole career's pension
        to_come = float(months_to_go), months_to_go * average_index(people, row), balance / served
        whole = career_to(people, tables, row, group, month, to_come, 1.0)
        pensions = (
            total(earned_award(terms, whole, outlook.award_scale)),
            total(award(terms, whole, outlook.award_scale)),
        )
        accrued += served * (pensions[1] - pensions[0]) * (1 - part) * _paid_in_year(sums, life, years + 1)
        accrued += served * _beyond_plain_rises(tables, outlook, life, whole.person, years + 2, pensions)
    transition = (
        accrued * (earned.transitional + deemed_share * earned.basic) / total(earned) if total(earned) > 0 else 0.0
    )
    heirs_before = people.account[row] * _sum_within(sums, life, years, part, _HEIRS_ACTIVE)
    return accrued, transition, heirs_before + _account_in_payment(outlook, life, years, part, balance, earned.account)


@rule
def owed_to(people: People, tables: Tables, outlook: Outlook, row: int, group: int) -> tuple[float, float, float]:
    """A living member's `Liabilities`."""
    rank = float(people.pay_rank[row]) * RANK_STEPS
    step, age = min(int(rank), RANK_STEPS - 1), min(outlook.year - people.birth_month[row] // 12, MAX_AGE)
    life = _Life(group // OCCUPATION_COUNT, age, step, rank - step)
    if people.status[row] == ACTIVE:
        return _value_active(people, tables, outlook, life, row, group)
    return _value_pensioner(people, tables, outlook, life, row, group)


@kernel
def mark_groups(blocks: Blocks, group_of_row: Flags) -> None:
    for birth_index in range(len(blocks.size)):
        for group in range(GROUPS):
            first_row = blocks.first_row[birth_index, group]
            group_of_row[first_row : first_row + blocks.size[birth_index, group]] = group


@kernel
def value_rows(
    people: People,
    tables: Tables,
    outlook: Outlook,
    rows: Listed,
    group_of_row: Flags,
    values: Annotated[Any, np.float64, 2],
    first: int,
    end: int,
) -> None:
    """Fill `values`, by [liability, place in `rows`], for the places from `first` up to `end`."""
    for at in range(first, end):
        row = rows[at]
        if is_living(people.status[row]):
            values[0, at], values[1, at], values[2, at] = owed_to(people, tables, outlook, row, int(group_of_row[row]))
