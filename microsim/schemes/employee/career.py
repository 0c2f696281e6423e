"""Turning a member's row into what the law's functions take."""

import numpy as np
from numba import int64

from microsim.engine import draws
from microsim.engine.blocks import block_key
from microsim.engine.lives import draw_for_life
from microsim.law.employee import benefits, eligibility
from microsim.law.employee.award import UNKNOWN, Career
from microsim.law.employee.contributions import Accrual
from microsim.law.employee.retirement import statutory_month
from microsim.law.employee.terms import Law
from microsim.law.user_rules import Person
from microsim.schemes.employee.columns import Records, service_months
from microsim.schemes.employee.terms import Assumed, Terms, assumed_at, law_at
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, PUBLIC
from microsim.support.jit import scalar
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MIDDLE


@scalar
def children_of(records: Records, terms: Terms, row: int, group: int, month: int) -> int:
    """Return one of the two whole numbers around the assumed mean, with the chances that give that mean."""
    if not law_at(terms, group, month).care_credit_months:  # nothing else depends on children
        return 0
    key = block_key(int64(records.life.birth_month[row]) // 12, group)
    return int(
        assumed_at(terms, group, month).children_per_woman + draw_for_life(records.life, key, row, draws.CHILDREN)
    )


@scalar
def care_months(records: Records, terms: Terms, row: int, group: int, month: int) -> int:
    children = children_of(records, terms, row, group, month)
    return eligibility.care_months(law_at(terms, group, month), GROUP_SEX[group], children)


@scalar
def own_statutory_month(records: Records, terms: Terms, row: int, group: int) -> int:
    return statutory_month(int64(records.life.birth_month[row]), terms.retirement_ages[group])


@scalar
def months_short(records: Records, terms: Terms, row: int, group: int, month: int) -> int:
    """Return how many months the service recorded so far lacks for retirement in this month."""
    laws, statutory = terms.laws[GROUP_OCCUPATION[group]], own_statutory_month(records, terms, row, group)
    children = children_of(records, terms, row, group, month)
    return eligibility.months_short(laws, month, statutory, service_months(records, row), GROUP_SEX[group], children)


@scalar
def average_index(records: Records, row: int) -> float:
    return records.index_sum[row] / max(1, service_months(records, row))


@scalar
def joining_pension(assumed: Assumed, permanent_pay: float) -> float:
    """Return a pension that was not earned under the scheme's formula, and follows pay only in part."""
    return assumed.joining_pension * (1 + assumed.joining_pay_link * (np.exp(permanent_pay) - 1.0))


@scalar
def divisor_at(terms: Terms, birth_month: int, month: int) -> float:
    at = max(month // 12 - FIRST_YEAR, 0)
    return benefits.divisor(terms.divisors[at], month - birth_month, terms.laws[0, at].divisor_by_month != 0)


@scalar
def person_in(records: Records, law: Law, row: int, group: int, year: int) -> Person:
    """Return the member as recorded so far, at the age of that year's birthday."""
    birth_year = records.life.birth_month[row] // 12
    return Person(
        float(year),
        np.float64(birth_year),
        np.float64(year - birth_year),
        float(group),
        service_months(records, row) / 12,
        records.deemed_months[row] / 12,
        average_index(records, row),
        records.account[row],
        records.life.relative_pay[row] * law.last_wage,
    )


@scalar
def career_to(records: Records, terms: Terms, row: int, group: int, month: int, more: Accrual, served: float) -> Career:
    """Return the career for retirement in this month. `more` is the service still to come, and the balance by then."""
    law, birth_month = law_at(terms, group, month), int64(records.life.birth_month[row])
    now, divisor = person_in(records, law, row, group, month // 12), divisor_at(terms, birth_month, month)
    service, deemed = service_months(records, row) + more.months, records.deemed_months[row]
    index = (records.index_sum[row] + more.index_sum) / max(1, service)
    years = (service + served * care_months(records, terms, row, group, month)) / 12
    early_years = min(max(deemed + law.transition_shift_months, 0.0), service) / 12 if deemed else 0.0
    old_formula, annuity, age = UNKNOWN, 0.0, (month - birth_month) / 12
    if month < max(law.accounts_from, law.transition_ends):
        old_formula = joining_pension(assumed_at(terms, group, month), records.life.permanent_pay[row])
    if GROUP_OCCUPATION[group] == PUBLIC and len(records.annuity_balance):
        annuity = benefits.account_pension(records.annuity_balance[row], divisor)
    return Career(
        person=Person(now.year, now.birth_year, age, now.group, years, early_years, index, more.balance, now.wage),
        month=month,
        pension_base=law.pension_base,
        divisor=divisor,
        transition_index=benefits.transition_index(law, index, early_years),
        transition_rate=law.transitional_rate,
        is_middle=records.cohort[row] == MIDDLE,
        old_formula=old_formula,
        annuity=annuity,
        served=served,
    )
