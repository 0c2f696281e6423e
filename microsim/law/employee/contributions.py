"""Contributions, and what they add to a member's record and individual account."""

from typing import NamedTuple

from microsim.law.employee.terms import Laws
from microsim.support.jit import scalar, vectorised
from microsim.support.jit.batches import Values, maximum, minimum
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats


class Accrual(NamedTuple):
    """What contributions have added up to."""

    months: float
    index_sum: float  # each month's base over the contribution wage, summed
    balance: float


@vectorised
def months_between(first_month: Values, last_month: Values) -> Values:
    """Count the months from the first to the last, both included."""
    return maximum(last_month - first_month + 1, 0)


@vectorised
def contribution_base(declared_pay: Values, floor: float, cap: float) -> Values:
    """Hold last year's monthly pay between the floor and the cap (国发〔2005〕38号)."""
    return minimum(maximum(declared_pay, floor), cap)


@vectorised
def account_after_year(
    opening: Values, monthly_credit: Values, months_credited: Values, months_open: Values, rate: float
) -> Values:
    """Return the balance after `months_open` months, with a credit in each of the last ones (劳办发〔1997〕116号).

    The opening balance earns simple interest throughout, and each credit earns it from the start of its month.
    """
    credits = monthly_credit * months_credited
    return opening + credits + rate / 12 * (opening * months_open + credits * (months_credited + 1) * 0.5)


@scalar
def project_accrual(
    laws: Laws, so_far: Accrual, declared_pay: Floats, months: tuple[int, int], paying_from: int
) -> Accrual:
    """Carry a record forward from the first of `months` to the last, paying every month from `paying_from` on.

    `declared_pay` is the member's monthly pay, along `timeline.YEARS`.
    """
    (first_month, last_month), (paid_months, index_sum, balance) = months, so_far
    for year in range(first_month // 12, last_month // 12 + 1):
        at = max(year - FIRST_YEAR, 0)
        law, first, last = laws[at], max(12 * year, first_month), min(12 * year + 11, last_month)
        base = contribution_base(declared_pay[at], law.base_floor, law.base_cap)
        paid, months_open = months_between(max(first, paying_from), last), months_between(first, last)
        balance = account_after_year(balance, law.account_rate * base, paid, months_open, law.notional_rate)
        paid_months += paid
        index_sum += paid * base / law.contribution_wage
    return Accrual(paid_months, index_sum, balance)
