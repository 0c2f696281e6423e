"""Looking ahead for one member: the pension on retiring in any month, and the month that is worth most."""

import math

import numpy as np
from numba import int64

from microsim.engine import draws
from microsim.engine.blocks import Block
from microsim.engine.columns import NEVER
from microsim.engine.lives import LifeTables, draw_for_life, dying_chance
from microsim.law.employee.award import award, total
from microsim.law.employee.contributions import Accrual, project_accrual
from microsim.law.employee.retirement import flexible_window, statutory_month
from microsim.schemes.employee.career import career_to, months_short
from microsim.schemes.employee.columns import ACTIVE, NOT_PAYING, PAYING_TO_QUALIFY, Records
from microsim.schemes.employee.contributing import base_terms, declared_pay, own_base
from microsim.schemes.employee.responses import Prospects
from microsim.schemes.employee.state import State
from microsim.schemes.employee.terms import Terms, assumed_at, assumed_for, law_at
from microsim.support.groups import GROUP_OCCUPATION
from microsim.support.jit import kernel, scalar, stage
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import MAX_AGE

_OLDEST_CHOOSING_AGE = 80


@scalar
def _pension_on_retiring(
    records: Records, terms: Terms, row: int, group: int, year: int, month: int, scale: float
) -> float:
    """Return the award for this month, or 0 if the member would be short of the minimum.

    From 1 January of `year`, pay keeps its ratio to the average wage, and someone who is paying goes on paying.
    """
    occupation, law = GROUP_OCCUPATION[group], law_at(terms, group, month)
    laws, declared = terms.laws[occupation], np.zeros(len(YEARS))
    for at in range(year - FIRST_YEAR, month // 12 - FIRST_YEAR + 1):
        declared[at] = declared_pay(records, row, base_terms(terms, occupation, at))
    paying_from = NEVER if records.paying[row] == NOT_PAYING else max(records.entry_month[row], law.accounts_from)
    more = project_accrual(laws, Accrual(0.0, 0.0, records.account[row]), declared, (12 * year, month), paying_from)
    if months_short(records, terms, row, group, month) > more.months:
        return 0.0
    return total(award(law, career_to(records, terms, row, group, month, more, 1.0), scale))


@kernel
def pension_on_retiring(
    records: Records, terms: Terms, row: int, group: int, year: int, month: int, scale: float
) -> float:
    return _pension_on_retiring(records, terms, row, group, year, month, scale)


@scalar
def _worth(
    records: Records,
    terms: Terms,
    lives: LifeTables,
    prospects: Prospects,
    block: Block,
    row: int,
    month: int,
    scale: float,
) -> float:
    """Return the value of retiring in this month: the pension, plus the pay until then, less own contributions."""
    pension = _pension_on_retiring(records, terms, row, block.group, block.year, month, scale)
    if pension == 0:
        return -math.inf
    alive, worth, last_year = 1.0, 0.0, month // 12
    for year in range(block.year, last_year + 1):
        at, months = year - FIRST_YEAR, min(12, month + 1 - 12 * year)
        law, weight = terms.laws[block.occupation, at], alive * prospects.discount[at]
        pays = records.paying[row] != NOT_PAYING
        own = law.own_rate * own_base(records, row, base_terms(terms, block.occupation, at)) if pays else 0.0
        work = terms.assumed[block.occupation, at].value_of_pay * records.life.relative_pay[row] * law.last_wage
        worth += weight * months * (work - own)
        if year == last_year:
            age = min(year - block.birth_year, MAX_AGE)
            worth += weight * pension * (prospects.pension_value[at, block.sex, age] - months)
        alive *= 1 - dying_chance(records.life, lives, row, block.group, year)
    return worth


@stage
def choose_retirements(
    block: Block, records: Records, terms: Terms, state: State, lives: LifeTables, prospects: Prospects
) -> None:
    """Each member chooses once: either end of the flexible window, or whole years from the statutory age."""
    ages, scale = terms.retirement_ages[block.group], state.rises[block.year_index, block.fund].award_scale
    if not ages.old_age_months // 12 <= block.age < _OLDEST_CHOOSING_AGE:
        return
    for row in range(block.first_row, block.end_row):
        if records.status[row] != ACTIVE or records.paying[row] == PAYING_TO_QUALIFY:
            continue
        birth_month = int64(records.life.birth_month[row])
        statutory = statutory_month(birth_month, ages)
        earliest, latest = flexible_window(birth_month, statutory, ages)
        is_open = earliest < latest and earliest <= block.december and latest >= block.january
        is_special = not earliest <= records.retirement_month[row] <= latest
        draw = draw_for_life(records.life, block.key, row, draws.CHOOSING)
        last_share = assumed_at(terms, block.group, block.january - 12).choosing_share
        chose_before = earliest < block.january and draw < last_share
        if not is_open or is_special or chose_before or draw >= assumed_for(terms, block).choosing_share:
            continue
        best, last_tried, years_each_way = -math.inf, -1, (ages.flexible_months + 11) // 12
        for years_late in range(-years_each_way, years_each_way + 1):
            month = min(max(statutory + 12 * years_late, earliest, block.january), latest)
            if month != last_tried:
                worth = _worth(records, terms, lives, prospects, block, row, month, scale)
                if worth > best:
                    best, records.retirement_month[row] = worth, month
            last_tried = month
