"""Looking ahead for one person: the pension at any month, and the month of retirement that is worth most."""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine import draws
from microsim.engine.columns import ACTIVE, FIRST_BIRTH_YEAR, NOT_PAYING, PAYING_TO_QUALIFY, People, block_key
from microsim.engine.contributing import base_terms, own_base
from microsim.engine.records import career_to, draw_for_life, months_short, terms_at
from microsim.engine.stages import Blocks
from microsim.engine.terms import Tables
from microsim.law.employee.award import award, total
from microsim.law.employee.contributions import account_after_year
from microsim.law.employee.retirement import flexible_window, statutory_month
from microsim.support.groups import GROUPS, OCCUPATION_COUNT
from microsim.support.jit import bundle, kernel, rule
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE

_OLDEST_CHOOSING_AGE = 80


@bundle
class Prospects(NamedTuple):
    """How members value the future."""

    discount: Annotated[Any, np.float64, 1]  # by year, nominal
    pension_value: Annotated[
        Any, np.float64, 3
    ]  # by [year, sex, age]: on 1 January, of 1 a month for life with its rises


@rule
def dying_chance(people: People, tables: Tables, row: int, group: int, year: int) -> float:
    line = tables.mortality[
        year - FIRST_YEAR, group // OCCUPATION_COUNT, min(year - people.birth_month[row] // 12, MAX_AGE)
    ]
    return min(line[0] + line[1] * people.pay_rank[row], 1.0)


@rule
def _pension_on_retiring(
    people: People, tables: Tables, row: int, group: int, year: int, month: int, scale: float
) -> float:
    """From 1 January of `year` pay keeps its ratio to the average wage, and payers go on paying. 0 if short."""
    months, index_sum, balance, pays = 0.0, 0.0, people.account[row], people.paying[row] != NOT_PAYING
    for january in range(12 * year, month + 1, 12):
        terms, months_open = terms_at(tables, january, group), min(12, month + 1 - january)
        base = own_base(people, row, base_terms(terms))
        paid = pays * max(0, january + months_open - max(january, people.entry_month[row], terms.accounts_from))
        balance = account_after_year(balance, terms.account_rate * base, paid, months_open, terms.notional_rate)
        months, index_sum = months + paid, index_sum + paid * base / terms.contribution_wage
    statutory = statutory_month(int(people.birth_month[row]), tables.age_rules[group])
    if months_short(people, tables, row, group, month, statutory) > months:
        return 0.0
    career = career_to(people, tables, row, group, month, (months, index_sum, balance), 1.0)
    return total(award(terms_at(tables, month, group), career, scale))


@kernel
def pension_on_retiring(
    people: People, tables: Tables, row: int, group: int, year: int, month: int, scale: float
) -> float:
    return _pension_on_retiring(people, tables, row, group, year, month, scale)


@kernel
def survival(people: People, tables: Tables, row: int, group: int, year: int, month: int) -> float:
    """From 1 January of `year` to the start of `month`. Deaths are spread evenly over each year."""
    alive = 1.0
    for january in range(12 * year, month, 12):
        alive *= 1 - dying_chance(people, tables, row, group, january // 12) * min(12, month - january) / 12
    return alive


@rule
def _worth(people: People, tables: Tables, prospects: Prospects, row: int, group: int, year: int, month: int) -> float:
    """Of retiring in this month: the pension, less own contributions until then, plus the value of the pay."""
    pension = _pension_on_retiring(
        people, tables, row, group, year, month, terms_at(tables, 12 * year, group).award_scale
    )
    if pension == 0:
        return -math.inf
    alive, worth, last_year = 1.0, 0.0, month // 12
    for each in range(year, last_year + 1):
        terms, weight = terms_at(tables, 12 * each, group), alive * prospects.discount[each - FIRST_YEAR]
        own = terms.own_rate * own_base(people, row, base_terms(terms)) * (people.paying[row] != NOT_PAYING)
        months = min(12, month + 1 - 12 * each)
        worth += weight * months * (terms.value_of_pay * people.relative_pay[row] * terms.last_wage - own)
        if each == last_year:
            age = min(each - people.birth_month[row] // 12, MAX_AGE)
            worth += (
                weight * pension * (prospects.pension_value[each - FIRST_YEAR, group // OCCUPATION_COUNT, age] - months)
            )
        alive *= 1 - dying_chance(people, tables, row, group, each)
    return worth


@rule
def _choose(people: People, tables: Tables, prospects: Prospects, row: int, group: int, year: int) -> None:
    birth_month, ages, january = int(people.birth_month[row]), tables.age_rules[group], 12 * year
    statutory = statutory_month(birth_month, ages)
    earliest, latest = flexible_window(birth_month, statutory, ages)
    if earliest == latest or earliest >= january + 12 or not earliest <= people.retirement_month[row] <= latest:
        return  # no choice yet, or a special occupation
    draw = draw_for_life(people, tables, block_key(birth_month // 12, group), row, draws.CHOOSING)
    chose_before = earliest < january and draw < terms_at(tables, january - 12, group).choosing_share
    if chose_before or draw >= terms_at(tables, january, group).choosing_share or latest < january:
        return
    best, last_tried, years_each_way = -math.inf, -1, (ages.flexible_months + 11) // 12
    for years_late in range(-years_each_way, years_each_way + 1):
        month = min(max(statutory + 12 * years_late, earliest, january), latest)
        worth = -math.inf if month == last_tried else _worth(people, tables, prospects, row, group, year, month)
        if worth > best:
            best, people.retirement_month[row] = worth, month
        last_tried = month


@kernel
def choose_retirements(
    people: People, tables: Tables, prospects: Prospects, blocks: Blocks, year: int, lane: int, lanes: int
) -> None:
    """Each chooses once, in the year that the window opens: one of its ends, or whole years from the statutory age."""
    for group in range(GROUPS):
        for age in range(tables.age_rules[group].old_age_months // 12, _OLDEST_CHOOSING_AGE):
            at = year - age - FIRST_BIRTH_YEAR
            first, size = blocks.first_row[at, group], blocks.size[at, group]
            for row in range(first + size * lane // lanes, first + size * (lane + 1) // lanes):
                if people.status[row] == ACTIVE and people.paying[row] != PAYING_TO_QUALIFY:
                    _choose(people, tables, prospects, row, group, year)
