"""Project someone's record from today to retirement, assuming that they contribute every month until then."""

from dataclasses import dataclass, replace

import numpy as np

from microsim.analysis.calculator.calculator import Calculator, Record
from microsim.law.employee.contributions import Accrual, contribution_base, project_accrual
from microsim.law.employee.in_payment import pension_path
from microsim.schemes.employee.rule_faults import check_rules
from microsim.support.timeline import FIRST_YEAR, LAST_YEAR
from microsim.support.vocabulary import Floats

_LAST_AGE = 100  # waiting is said to pay off only if it does so by this age


@dataclass(frozen=True)
class Today:
    """Someone's record at the end of `month`. From then on, their pay keeps its ratio to the average wage."""

    month: int
    wage: float
    record: Record


@dataclass(frozen=True)
class Projected:
    record: Record
    last_wage: float
    own_contributions: Floats  # by month from today, in yuan


def index_of(calculator: Calculator, wage: float, month: int) -> float:
    law = calculator.laws[month // 12 - FIRST_YEAR]
    return contribution_base(wage, law.base_floor, law.base_cap) / law.contribution_wage


def projected(calculator: Calculator, today: Today, extra_interest: float = 0.0) -> Projected:
    laws, record, first, last = calculator.laws.copy(), today.record, today.month + 1, calculator.dates.retirement_month
    laws["notional_rate"] = np.maximum(laws["notional_rate"] + extra_interest, 0.0)
    wages = today.wage / laws["last_wage"][today.month // 12 - FIRST_YEAR] * laws["last_wage"]
    so_far = Accrual(12 * record.years, 12 * record.years * record.index, record.account_balance)
    then, wage = project_accrual(laws, so_far, wages, (first, last), first), float(wages[last // 12 - FIRST_YEAR])
    at_retirement = replace(
        record,
        pension_base=float(calculator.law.pension_base),
        index=float(then.index_sum / then.months) if then.months else record.index,
        years=float(then.months / 12),
        account_balance=float(then.balance),
        wage=wage,
    )
    own_contributions = laws["own_rate"] * contribution_base(wages, laws["base_floor"], laws["base_cap"])
    return Projected(at_retirement, wage, own_contributions[np.arange(first, last + 1) // 12 - FIRST_YEAR])


def balance_per_index(calculator: Calculator, month: int, paid_months: int) -> float:
    """Return the account balance in `month` of someone who paid the last `paid_months` months at an index of 1."""
    laws, first = calculator.laws, month + 1 - paid_months
    return float(project_accrual(laws, Accrual(0, 0, 0), laws["contribution_wage"], (first, month), first).balance)


def real_flows(calculator: Calculator, own: Projected, pension: float) -> Floats:
    """Return each month's flow from today on, in base-year prices: own contributions as negatives, then the pension."""
    laws, dates = calculator.laws, calculator.dates
    last = min(dates.birth_month + 12 * _LAST_AGE, 12 * LAST_YEAR)
    years = np.arange(dates.retirement_month + 1 - len(own.own_contributions), last + 1) // 12
    path = np.array(pension_path(laws, calculator.career(own.record).person, pension, last // 12))
    check_rules(calculator.resolved.scenario, path)
    flows = path[np.maximum(years - dates.retirement_month // 12, 0)] if pension else np.zeros(len(years))
    flows[: len(own.own_contributions)] = -own.own_contributions[: len(flows)]
    return flows / laws["price_level"][years - FIRST_YEAR]


def break_even_age(later: Floats, earlier: Floats) -> float | None:
    """Return the age from which retiring later stays ahead in total, or None. Both arguments are `real_flows`."""
    behind = np.flatnonzero(np.cumsum(later - earlier) < 0)
    if not len(behind) or behind[-1] == len(later) - 1:
        return None
    return _LAST_AGE - (len(later) - 2 - behind[-1]) / 12
