"""First pensions made by the formula, beside last pay and the factors that set them."""

from typing import Any

from numba import int16, int32, uint8

from microsim.compiling import kernel, rule
from microsim.distribution.birth_years import BirthYears, Lane, Quintiles, Sums, block_rows
from microsim.distribution.cells import Cells
from microsim.distribution.moments import Estimate, add_ratio, add_total, ratio_of_sums
from microsim.model.pension_model import PensionModel
from microsim.people.columns import AWARDED, GROUPS, People, weight_of
from microsim.people.records import care_months, divisor_at, terms_at
from microsim.people.terms import Tables
from microsim.vocabulary import Floats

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
    terms, weight = terms_at(tables, month, group), weight_of(people, row)
    pension, pay, per_base = first_pension(people, row), last_pay(people, row, terms.last_wage), 1 / terms.pension_base
    add_ratio(cell[REPLACEMENT], weight, pension, pay)
    add_ratio(cell[ANNUITY], weight, people.annuity_award[row], pay)
    if people.annuity_award[row] > 0:
        add_ratio(cell[ANNUITY_OF_MEMBERS], weight, people.annuity_award[row], pay)
    add_ratio(cell[AWARD], weight, pension * per_base, 1.0)
    age_months = people.retirement_month[row] - people.birth_month[row]
    add_ratio(cell[AGE], weight, age_months * (1 / 12), 1.0)
    add_total(cell[SPAN], weight * max(1, age_months - terms.start_age_months))
    service = people.paid_months[row] + people.deemed_months[row] + care_months(people, tables, row, group, month)
    add_total(cell[SERVICE], weight * service)
    account_award = weight * people.account_award[row] * per_base
    add_total(cell[ACCOUNT_AWARD], account_award)
    divisor = divisor_at(tables, int(people.birth_month[row]), month)
    add_total(cell[BALANCE], account_award * divisor)


@rule
def _awarded_since(people: People, row: int, month: int) -> bool:
    return (people.award[row] == AWARDED) & (people.retirement_month[row] >= int16(month))


@kernel
def _add_awards(lane: Lane, people: People, tables: Tables, quintiles: Quintiles, since_month: int, sums: Sums) -> None:
    for at in range(len(lane.slots)):
        for group in range(GROUPS):
            cells, awards = sums[lane.slots[at], group], int32(0)
            for row in block_rows(lane, at, group):  # a quick look, as in any one year most blocks have none
                awards = int32(awards + _awarded_since(people, row, since_month))
            if awards == 0:
                continue
            for row in block_rows(lane, at, group):
                if _awarded_since(people, row, since_month):
                    _add_award(people, tables, group, row, cells[uint8(people.cohort[row]), quintiles[row]])


def count_awards(model: PensionModel, birth_years: BirthYears, quintiles: Any, since_year: int) -> Cells:
    sums = birth_years.empty_sums(len(_STATISTICS))
    birth_years.run(_add_awards, model.roster.people, model.setting.tables, quintiles, 12 * since_year, sums)
    return birth_years.cells(sums, year=model.year)


def award_measures(sums: Floats) -> dict[str, Estimate]:
    statistics = {
        "replacement_rate": REPLACEMENT,
        "annuity_replacement_rate": ANNUITY,
        "annuity_members_replacement_rate": ANNUITY_OF_MEMBERS,
        "pension_in_bases": AWARD,
        "retirement_age": AGE,
    }
    return {name: ratio_of_sums(sums[:, statistic]) for name, statistic in statistics.items()}
