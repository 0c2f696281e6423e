"""What happens to a pension once it is in payment: its yearly increase, its limits, and the drawing of the account."""

import math
from typing import NamedTuple

from microsim.law.employee.terms import Law, Laws
from microsim.law.user_rules import Person, by_user_rule
from microsim.support.jit import scalar, vectorised
from microsim.support.jit.batches import Values, maximum, minimum, where
from microsim.support.timeline import FIRST_YEAR


class Rise(NamedTuple):
    """One January's increase, for everyone who had retired by the December before."""

    share_of_pension: float  # 挂钩 by the pension
    flat_yuan: float  # 定额, with any 倾斜 for age
    yuan_per_year: float  # 挂钩 by years of service


@vectorised
def years_for_rise(service_months: Values) -> Values:
    """Return the years of service that an increase counts. A shorter record counts as fifteen years."""
    return maximum(service_months, 180.0) * (1 / 12)


@vectorised
def rise_in_yuan(rise: Rise, pension: Values, service_months: Values) -> Values:
    return rise.flat_yuan + rise.yuan_per_year * years_for_rise(service_months) + rise.share_of_pension * pension


@scalar
def within_limits(law: Law, pension: float) -> float:
    """Apply any minimum and maximum pension. The NaN of a failed rule passes through."""
    if pension < law.minimum_pension:
        return law.minimum_pension
    return law.maximum_pension if pension > law.maximum_pension else pension


@scalar
def has_plain_rises(law: Law) -> bool:
    """Tell whether the increase is simply added, with no limit and no user's rule to change it."""
    return law.rise_rule == 0 and law.minimum_pension == 0 and law.maximum_pension == math.inf


@scalar
def raised_pension(laws: Laws, person: Person, pension: float, year: int, rise: Rise) -> float:
    """Return the pension after the increase of that year. `person` may be as recorded in any earlier year."""
    law = laws[year - FIRST_YEAR]
    wage = person.wage * (law.last_wage / laws[int(person.year) - FIRST_YEAR].last_wage)
    _, birth_year, _, group, years, deemed_years, index, balance, _ = person
    then = Person(float(year), birth_year, year - birth_year, group, years, deemed_years, index, balance, wage)
    yuan = by_user_rule(law.rise_rule, law, then, pension, rise_in_yuan(rise, pension, 12 * years))
    return within_limits(law, pension + yuan)


def pension_path(laws: Laws, person: Person, pension: float, last_year: int) -> list[float]:
    """Return the pension of each year from the person's own to the last, if it gets each year's average increase."""
    path = [pension]
    for year in range(int(person.year) + 1, last_year + 1):
        average = Rise(laws[year - FIRST_YEAR].indexation, 0.0, 0.0)
        path.append(float(raised_pension(laws, person, path[-1], year, average)))
    return path


@vectorised
def drawdown(balance: Values, monthly_pension: Values, months: Values, rate: float) -> tuple[Values, Values, Values]:
    """Return a year's interest on a pensioner's account, what the account pays, and its closing balance.

    Once the account is empty, the pooled fund pays the account pension instead.
    """
    due = monthly_pension * months
    interest = maximum(0.0, balance - 0.5 * due) * rate * months * (1 / 12)
    drawn = minimum(balance + interest, due)
    return interest, drawn, where(balance + interest > drawn, balance + interest - drawn, 0.0)
