"""Value each member from tables of discounted sums. Only a limit or a user's rule needs a loop over future years."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.blocks import Blocks
from microsim.engine.columns import Amounts, Counts
from microsim.law.employee.award import award, earned_award, total
from microsim.law.employee.contributions import Accrual
from microsim.law.employee.in_payment import Rise, raised_pension, rise_in_yuan, years_for_rise
from microsim.law.user_rules import Person
from microsim.schemes.employee.career import average_index, career_to, person_in
from microsim.schemes.employee.columns import ACTIVE, Records, is_member, service_months
from microsim.schemes.employee.pensions import transition_share
from microsim.schemes.employee.terms import Terms, law_at
from microsim.support.groups import FUNDS, GROUP_FUND, GROUP_OCCUPATION, GROUP_SEX
from microsim.support.jit import bundle, kernel, scalar
from microsim.support.timeline import LAST_YEAR
from microsim.support.vocabulary import MAX_AGE, Floats

RANK_STEPS = 4  # values are so nearly linear in the pay rank that more steps change them by under 0.1%
_TAIL_SHARE = 0.002  # once only this share of a pension's value is left, what a rule adds to it is held level
# The columns of `Outlook.sums`. The first are for a level pension of 1 a month, for one that gets the proportional
# increases, and for the fixed sums in the increases (two for each fund). The last three are for what heirs get from an
# active member's account of 1 and from a pensioner's, and for what a monthly draw of 1 takes from the latter.
_LEVEL, _LINKED, _FLAT = range(3)
_HEIRS_ACTIVE, _HEIRS_RETIRED, _HEIRS_DRAWN = range(_FLAT + 2 * len(FUNDS), _FLAT + 2 * len(FUNDS) + 3)


@bundle
class Outlook(NamedTuple):
    """The future as seen from the end of `year`. Arrays run along the years from then, starting at 0."""

    year: int
    award_scale: float
    is_plain: bool  # whether no limit and no user's rule will ever change a pension
    linked: Amounts  # a pension of 1, with the increases that are in proportion to it
    # By [fund, for each pensioner or for each year of service, year]: the fixed sums of all increases so far.
    flat: Annotated[Any, np.float64, 3]
    yearly_rise: Annotated[Any, np.float64, 3]  # by [fund, year, field of `Rise`]
    growth: Amounts  # of an active member's account
    retired_growth: Amounts
    drawn: Amounts  # the part of today's balance that a monthly draw of 1 has used up
    years_lasted: Counts  # the inverse of `drawn`: how long a balance of so many monthly draws lasts
    # By [sex, age, step of pay rank, years, column]: the present value of what falls due within that many years.
    sums: Annotated[Any, np.float64, 5]


class _Position(NamedTuple):
    """Where a person lies in `Outlook.sums`."""

    sex: int
    age: int
    step: int
    past_step: float


@scalar
def _sum_by(sums: Floats, at: _Position, years: int, column: int) -> float:
    lower = sums[at.sex, at.age, at.step, years, column]
    return lower + at.past_step * (sums[at.sex, at.age, at.step + 1, years, column] - lower)


@scalar
def _sum_within(sums: Floats, at: _Position, years: int, part: float, column: int) -> float:
    """Return the value of what falls due up to `part` of the way through the year after `years`."""
    return (1 - part) * _sum_by(sums, at, years, column) + part * _sum_by(sums, at, years + 1, column)


@scalar
def _sum_after(sums: Floats, at: _Position, years: int, part: float, column: int) -> float:
    return _sum_by(sums, at, MAX_AGE, column) - _sum_within(sums, at, years, part, column)


@scalar
def _within(path: Floats, years: int, part: float) -> float:
    return (1 - part) * path[years] + part * path[years + 1]


@scalar
def _account_in_payment(outlook: Outlook, at: _Position, years: int, part: float, balance: float, draw: float) -> float:
    """Return the value of a monthly `draw` for life from that time on, and of what is left of `balance` at death."""
    sums = outlook.sums
    as_of_today = balance / _within(outlook.retired_growth, years, part) + draw * _within(outlook.drawn, years, part)
    last = len(outlook.years_lasted) - 1
    lasted = outlook.years_lasted[int(min(as_of_today / draw, last)) if draw > 0 else last]
    heirs = 0.0
    if balance > 0 and lasted > years:
        kept = _sum_by(sums, at, lasted, _HEIRS_RETIRED) - _sum_within(sums, at, years, part, _HEIRS_RETIRED)
        drawn = _sum_by(sums, at, lasted, _HEIRS_DRAWN) - _sum_within(sums, at, years, part, _HEIRS_DRAWN)
        heirs = max(0.0, as_of_today * kept - draw * drawn)
    return draw * _sum_after(sums, at, years, part, _LEVEL) + heirs


@scalar
def _sums_in_rises(outlook: Outlook, at: _Position, years: int, part: float, fund: int, kind: int) -> float:
    """Return the value of the fixed sums in the increases that come after the year of retirement."""
    per_yuan = _sum_after(outlook.sums, at, years, part, _LINKED) / outlook.linked[years + 1]
    in_all = _sum_after(outlook.sums, at, years, part, _FLAT + 2 * fund + kind)
    return in_all - outlook.flat[fund, kind, years + 1] * per_yuan


@scalar
def _paid_in_year(sums: Floats, at: _Position, ahead: int) -> float:
    return _sum_by(sums, at, ahead, _LEVEL) - _sum_by(sums, at, ahead - 1, _LEVEL)


@scalar
def _beyond_plain_rises(
    terms: Terms, outlook: Outlook, at: _Position, person: Person, first: int, pensions: Any
) -> float:
    """Return the value that limits and a user's rules add, from `first` years ahead on.

    `pensions` are the pension at that time without them and with them.
    """
    (plain, paid), value, group = pensions, 0.0, int(person.group)
    in_all = _sum_by(outlook.sums, at, MAX_AGE, _LEVEL)
    to_come = at_first = in_all - _sum_by(outlook.sums, at, min(first - 1, MAX_AGE), _LEVEL)
    for ahead in range(first, min(MAX_AGE - at.age, LAST_YEAR - outlook.year) + 1):
        parts = outlook.yearly_rise[GROUP_FUND[group], ahead]
        rise = Rise(parts[0], parts[1], parts[2])
        plain += rise_in_yuan(rise, plain, 12 * person.years)
        paid = raised_pension(terms.laws[GROUP_OCCUPATION[group]], person, paid, outlook.year + ahead, rise)
        later = in_all - _sum_by(outlook.sums, at, ahead, _LEVEL)
        if later < _TAIL_SHARE * at_first:
            return value + (paid - plain) * to_come
        value, to_come = value + (paid - plain) * (to_come - later), later
    return value


@scalar
def _value_pensioner(
    records: Records, terms: Terms, outlook: Outlook, at: _Position, row: int, group: int
) -> tuple[float, float, float]:
    sums, fund = outlook.sums, GROUP_FUND[group]
    accrued = records.pension[row] * _sum_by(sums, at, MAX_AGE, _LINKED)
    accrued += _sum_by(sums, at, MAX_AGE, _FLAT + 2 * fund)
    accrued += _sum_by(sums, at, MAX_AGE, _FLAT + 2 * fund + 1) * years_for_rise(float(service_months(records, row)))
    if not outlook.is_plain:
        person = person_in(records, law_at(terms, group, 12 * outlook.year), row, group, outlook.year)
        accrued += _beyond_plain_rises(terms, outlook, at, person, 1, (records.pension[row], records.pension[row]))
    account = _account_in_payment(outlook, at, 0, 0.0, records.account[row], records.account_award[row])
    return accrued, transition_share(records, row) * accrued, account


@scalar
def _value_active(
    records: Records, terms: Terms, outlook: Outlook, at: _Position, row: int, group: int
) -> tuple[float, float, float]:
    months_to_go = max(1, records.retirement_month[row] - (12 * outlook.year + 11))
    years = min((months_to_go - 1) // 12, MAX_AGE - 1)
    part, month = (months_to_go - 12 * years) / 12, min(12 * outlook.year + 11 + months_to_go, 12 * LAST_YEAR)
    law, sums, fund = law_at(terms, group, month), outlook.sums, GROUP_FUND[group]

    service = service_months(records, row)
    served = service / (service + months_to_go)
    deemed_share = 1.0 if month < law.accounts_from else records.deemed_months[row] / max(1, service)
    balance = records.account[row] * _within(outlook.growth, years, part)
    so_far = career_to(records, terms, row, group, month, Accrual(0.0, 0.0, balance), served)
    earned = earned_award(law, so_far, outlook.award_scale)

    # Rises start in the January after retirement, so those up to the year of retirement are taken out again.
    per_yuan = _sum_after(sums, at, years, part, _LINKED) / outlook.linked[years + 1]
    accrued = total(earned) * per_yuan + served * _sums_in_rises(outlook, at, years, part, fund, 0)
    accrued += service / 12 * _sums_in_rises(outlook, at, years, part, fund, 1)
    if served and not outlook.is_plain:  # limits and a user's rules act on the whole career's pension
        to_come = Accrual(float(months_to_go), months_to_go * average_index(records, row), balance / served)
        whole = career_to(records, terms, row, group, month, to_come, 1.0)
        pensions = total(earned_award(law, whole, outlook.award_scale)), total(award(law, whole, outlook.award_scale))
        accrued += served * (pensions[1] - pensions[0]) * (1 - part) * _paid_in_year(sums, at, years + 1)
        accrued += served * _beyond_plain_rises(terms, outlook, at, whole.person, years + 2, pensions)
    for_deemed_years = earned.transitional + deemed_share * earned.basic
    transition = accrued * for_deemed_years / total(earned) if total(earned) > 0 else 0.0
    heirs_before = records.account[row] * _sum_within(sums, at, years, part, _HEIRS_ACTIVE)
    return accrued, transition, heirs_before + _account_in_payment(outlook, at, years, part, balance, earned.account)


@scalar
def owed_to(records: Records, terms: Terms, outlook: Outlook, row: int, group: int) -> tuple[float, float, float]:
    """Return a living member's accrued, transition and account liabilities."""
    rank = float(records.life.pay_rank[row]) * RANK_STEPS
    step, age = min(int(rank), RANK_STEPS - 1), min(outlook.year - records.life.birth_month[row] // 12, MAX_AGE)
    at = _Position(GROUP_SEX[group], age, step, rank - step)
    if records.status[row] == ACTIVE:
        return _value_active(records, terms, outlook, at, row, group)
    return _value_pensioner(records, terms, outlook, at, row, group)


@kernel
def value_members(
    blocks: Blocks, records: Records, terms: Terms, outlook: Outlook, values: Annotated[Any, np.float64, 2]
) -> None:
    """Fill in `values`, which are by [liability, row]."""
    for block in blocks:
        for row in range(block.first_row, block.end_row):
            if is_member(records.status[row]):
                values[0, row], values[1, row], values[2, row] = owed_to(records, terms, outlook, row, block.group)
