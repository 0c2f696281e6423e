"""Contributions and the individual account."""

from microsim.support.jit import rule


@rule
def months_between(first_month: int, last_month: int) -> int:
    """Both ends count."""
    return max(last_month - first_month + 1, 0)


@rule
def contribution_base(declared_pay: float, floor: float, cap: float) -> float:
    """Last year's monthly pay, held between the limits (国发〔2005〕38号)."""
    return min(max(declared_pay, floor), cap)


@rule
def account_after_year(
    opening: float, monthly_credit: float, months_credited: float, months_open: float, rate: float
) -> float:
    """The balance after `months_open` months, with credits in the last of them (劳办发〔1997〕116号).

    The opening balance earns simple interest throughout, and each credit from the start of its month.
    """
    credits = monthly_credit * months_credited
    return opening + credits + rate / 12 * (opening * months_open + credits * (months_credited + 1) * 0.5)
