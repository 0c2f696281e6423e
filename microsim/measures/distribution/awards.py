"""First pensions made by the formula, beside last pay and the factors that set them."""

from typing import Any

from numba import uint64

from microsim.engine.columns import AWARDED, People
from microsim.engine.records import care_months, divisor_at, terms_at
from microsim.engine.terms import Tables
from microsim.measures.distribution.birth_years import BirthYears, Lane, block_rows, next_row, vectors_of_run
from microsim.measures.distribution.cells import Cells
from microsim.measures.distribution.moments import (
    RUN_ROWS,
    Estimate,
    add_ratio,
    add_total,
    close_run,
    ratio_of_sums,
    weight_in_run,
)
from microsim.model.pension_model import PensionModel
from microsim.support.groups import GROUPS
from microsim.support.jit import kernel, rule
from microsim.support.jit.vectors import sixteen, true_lanes
from microsim.support.vocabulary import Floats

# AWARD and the last two are in pension bases of the award's year.
REPLACEMENT, ANNUITY, ANNUITY_OF_MEMBERS, AWARD, AGE, SPAN, SERVICE, ACCOUNT_AWARD, BALANCE = _STATISTICS = range(9)


@rule
def first_pension(people: People, row: Any) -> Any:
    """Monthly. Like the next rule, it takes an array of rows too."""
    return people.basic_award[row] + people.account_award[row] + people.transitional_award[row]


@rule
def last_pay(people: People, row: Any, last_wage: Any) -> Any:
    return people.relative_pay[row] * last_wage


@rule
def _add_award(people: People, tables: Tables, group: int, row: int, cell: Floats) -> None:
    month = int(people.retirement_month[row])
    terms, weight = terms_at(tables, month, group), weight_in_run(people, row)
    pension, pay, per_base = first_pension(people, row), last_pay(people, row, terms.last_wage), 1 / terms.pension_base
    add_ratio(cell, REPLACEMENT, weight, pension, pay)
    add_ratio(cell, ANNUITY, weight, people.annuity_award[row], pay)
    if people.annuity_award[row] > 0:
        add_ratio(cell, ANNUITY_OF_MEMBERS, weight, people.annuity_award[row], pay)
    add_ratio(cell, AWARD, weight, pension * per_base, 1.0)
    age_months = people.retirement_month[row] - people.birth_month[row]
    add_ratio(cell, AGE, weight, age_months * (1 / 12), 1.0)
    add_total(cell, SPAN, weight.whole * max(1, age_months - terms.start_age_months))
    service = people.paid_months[row] + people.deemed_months[row] + care_months(people, tables, row, group, month)
    add_total(cell, SERVICE, weight.whole * service)
    account_award = weight.whole * people.account_award[row] * per_base
    add_total(cell, ACCOUNT_AWARD, account_award)
    divisor = divisor_at(tables, int(people.birth_month[row]), month)
    add_total(cell, BALANCE, account_award * divisor)


@kernel
def add_awards(lane: Lane, people: People, tables: Tables, since_month: int) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            cells = lane.sums[lane.slots[at], group]
            for start in block_rows(lane, at, group, RUN_ROWS):
                chosen, cohorts = uint64(0), 0
                for first in vectors_of_run(lane, at, group, start):
                    rows = sixteen(first)
                    awarded = (people.award[rows] == AWARDED) & (people.retirement_month[rows] >= since_month)
                    chosen |= true_lanes(awarded) << uint64(first - start)
                while chosen:
                    row, chosen = next_row(start, chosen)
                    cohorts |= 1 << people.cohort[row]
                    _add_award(people, tables, group, row, cells[people.cohort[row], lane.quintiles[row]])
                close_run(cells, cohorts, REPLACEMENT, SPAN)


def count_awards(model: PensionModel, birth_years: BirthYears, quintiles: Any, since_year: int) -> Cells:
    shared = model.roster.people, model.resolved.tables, 12 * since_year
    return birth_years.cells(birth_years.run(add_awards, quintiles, len(_STATISTICS), *shared), year=model.year)


def award_measures(sums: Floats) -> dict[str, Estimate]:
    statistics = {
        "replacement_rate": REPLACEMENT,
        "annuity_replacement_rate": ANNUITY,
        "annuity_members_replacement_rate": ANNUITY_OF_MEMBERS,
        "pension_in_bases": AWARD,
        "retirement_age": AGE,
    }
    return {name: ratio_of_sums(sums[:, statistic]) for name, statistic in statistics.items()}
