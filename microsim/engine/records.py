"""One row as the law's functions see it."""

from typing import Any

import numpy as np
from numba import float64

from microsim.engine import draws
from microsim.engine.columns import People, block_key
from microsim.engine.terms import Tables, Terms
from microsim.law.employee import award, benefits
from microsim.law.employee.award import Career
from microsim.law.user_rules import Person
from microsim.support.groups import FEMALE, OCCUPATION_COUNT
from microsim.support.jit import rule
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MIDDLE


@rule
def draw_for_life(people: People, tables: Tables, key: int, row: int, purpose: int) -> float:
    """`key` is that of the row's block."""
    return draws.for_life(tables.seed, key, purpose, people.draw_number[row])


@rule
def terms_at(tables: Tables, month: int, group: int) -> Terms:
    return tables.terms[max(month // 12 - FIRST_YEAR, 0), group % OCCUPATION_COUNT]


@rule
def care_months(people: People, tables: Tables, row: int, group: int, month: int) -> int:
    """Credited on retirement in this month."""
    terms = terms_at(tables, month, group)
    if group // OCCUPATION_COUNT != FEMALE or terms.care_credit_months == 0:
        return 0
    key = block_key(int(people.birth_month[row]) // 12, group)
    children = int(terms.children_per_woman + draw_for_life(people, tables, key, row, draws.CHILDREN))
    return round(children * terms.care_credit_months)


@rule
def months_short(people: People, tables: Tables, row: int, group: int, month: int, statutory: int) -> int:
    """Of the minimum for retirement in this month, on the service recorded so far."""
    service = people.paid_months[row] + people.deemed_months[row] + care_months(people, tables, row, group, month)
    return award.months_short(tables.terms, group % OCCUPATION_COUNT, month, statutory, service)


@rule
def average_index(people: People, row: int) -> float:
    return people.index_sum[row] / max(1, people.paid_months[row] + people.deemed_months[row])


@rule
def joining_pension(terms: Terms, permanent_pay: float) -> float:
    """A pension that was not earned under the scheme's formula."""
    return terms.joining_pension * (1 + terms.joining_pay_link * (np.exp(permanent_pay) - 1))


@rule
def divisor_at(tables: Tables, birth_month: int, month: int) -> float:
    at = max(month // 12 - FIRST_YEAR, 0)
    return benefits.divisor(tables.divisors[at], month - birth_month, tables.terms[at, 0].divisor_by_month != 0)


@rule
def person_in(people: People, terms: Terms, row: int, group: int, year: int) -> Person:
    """As recorded so far, at the year's birthday."""
    birth_year, deemed = people.birth_month[row] // 12, people.deemed_months[row]
    return Person(
        float64(year),
        float64(birth_year),
        float64(year - birth_year),
        float64(group),
        (people.paid_months[row] + deemed) / 12,
        deemed / 12,
        average_index(people, row),
        people.account[row],
        people.relative_pay[row] * terms.last_wage,
    )


@rule
def career_to(people: People, tables: Tables, row: int, group: int, month: int, to_come: Any, served: float) -> Career:
    """For retirement in this month. `to_come` are months still to be paid, their indices' sum, and the balance then."""
    terms, birth_month = terms_at(tables, month, group), int(people.birth_month[row])
    now, (months, index_sum, balance) = person_in(people, terms, row, group, month // 12), to_come
    service, divisor = (
        people.paid_months[row] + people.deemed_months[row] + months,
        divisor_at(tables, birth_month, month),
    )
    index = (people.index_sum[row] + index_sum) / max(1, service)
    years = (service + served * care_months(people, tables, row, group, month)) / 12
    age, deemed = (month - birth_month) / 12, people.deemed_months[row]
    early_years = min(max(deemed + terms.transition_shift_months, 0.0), service) / 12 if deemed else 0.0
    return Career(
        Person(now.year, now.birth_year, age, now.group, years, early_years, index, balance, now.wage),
        month,
        terms.pension_base,
        divisor,
        benefits.transition_index(terms, index, early_years),
        terms.transitional_rate,
        people.cohort[row] == MIDDLE,
        joining_pension(terms, people.permanent_pay[row])
        if month < max(terms.accounts_from, terms.transition_ends)
        else award.UNKNOWN,
        0.0 if terms.annuity_for_life else benefits.account_pension(people.annuity_balance[row], divisor),
        served,
    )


@rule
def career_at_retirement(people: People, tables: Tables, row: int, group: int) -> Career:
    return career_to(
        people, tables, row, group, int(people.retirement_month[row]), (0.0, 0.0, people.account[row]), 1.0
    )
