"""From what someone has today to their award in a later month, if they pay every month until then."""

from dataclasses import dataclass, replace

import numpy as np

from microsim.analysis.calculator.calculator import Calculator, Record
from microsim.law.employee.contributions import account_after_year, contribution_base
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR
from microsim.support.vocabulary import Floats

_LAST_AGE = 100  # to which waiting may pay off


@dataclass(frozen=True)
class Today:
    """At the end of `month`. Pay then keeps its ratio to the average wage."""

    month: int
    wage: float
    record: Record


@dataclass(frozen=True)
class Projected:
    record: Record
    last_wage: float
    own_contributions: Floats  # by month from today, in yuan


def own_terms(calculator: Calculator) -> np.ndarray:
    """By year."""
    return calculator.resolved.terms[:, calculator.occupation]


def index_of(calculator: Calculator, wage: float, month: int) -> float:
    terms = own_terms(calculator)[month // 12 - FIRST_YEAR]
    return contribution_base(wage, terms["base_floor"], terms["base_cap"]) / terms["contribution_wage"]


def projected(calculator: Calculator, today: Today, extra_interest: float = 0.0) -> Projected:
    terms, end, record = own_terms(calculator), calculator.dates.retirement_month, today.record
    relative_wage = today.wage / terms["last_wage"][today.month // 12 - FIRST_YEAR]
    balance, index_sum, paid, wage = record.account_balance, 12 * record.years * record.index, [], today.wage
    for year in range((today.month + 1) // 12, end // 12 + 1):
        own, months = terms[year - FIRST_YEAR], min(12 * year + 11, end) - max(12 * year - 1, today.month)
        wage = relative_wage * own["last_wage"]
        base = contribution_base(wage, own["base_floor"], own["base_cap"])
        rate = max(own["notional_rate"] + extra_interest, 0.0)
        balance = account_after_year(balance, own["account_rate"] * base, months, months, rate)
        index_sum += months * base / own["contribution_wage"]
        paid += [own["own_rate"] * base] * months
    service = 12 * record.years + len(paid)
    at_retirement = replace(
        record,
        pension_base=float(calculator.terms.pension_base),
        index=float(index_sum / service) if service else record.index,
        years=service / 12,
        account_balance=float(balance),
        wage=float(wage),
    )
    return Projected(at_retirement, float(wage), np.array(paid))


def balance_per_index(calculator: Calculator, month: int, paid_months: int) -> float:
    """What so many months up to this one would have left in the account, at an index of 1."""
    terms, first, balance = own_terms(calculator), month + 1 - paid_months, 0.0
    for year in range(first // 12, month // 12 + 1):
        own, months = terms[max(year - FIRST_YEAR, 0)], min(12 * year + 11, month) - max(12 * year, first) + 1
        credit = own["account_rate"] * own["contribution_wage"]
        balance = account_after_year(balance, credit, months, months, own["notional_rate"])
    return float(balance)


def real_flows(calculator: Calculator, own: Projected, pension: float) -> Floats:
    """By month from today, in base-year prices: own contributions as negatives, then the pension with average rises."""
    terms, dates = own_terms(calculator), calculator.dates
    last = min(dates.birth_month + 12 * _LAST_AGE, 12 * LAST_YEAR)
    at = np.arange(dates.retirement_month + 1 - len(own.own_contributions), last + 1) // 12 - FIRST_YEAR
    level = np.cumprod(1 + terms["indexation"])
    flows = pension * level[at] / level[dates.retirement_month // 12 - FIRST_YEAR]
    flows[: len(own.own_contributions)] = -own.own_contributions[: len(flows)]
    return flows / terms["price_level"][at]


def break_even_age(later: Floats, earlier: Floats) -> float | None:
    """The age from which the later retirement has brought in more, for good. Both are `real_flows`."""
    behind = np.flatnonzero(np.cumsum(later - earlier) < 0)
    if not len(behind) or behind[-1] == len(later) - 1:
        return None
    return _LAST_AGE - (len(later) - 2 - behind[-1]) / 12
