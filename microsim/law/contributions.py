"""Contributions and the individual account. These also work on whole columns."""

from typing import Any

import numpy as np

from microsim.compiling import rule

Number = Any  # a float or an array of them


@rule
def months_between(first_month: Number, last_month: Number) -> Number:
    """Both ends count. Single precision holds months exactly, in twice the lanes."""
    return np.maximum(last_month - first_month + np.float32(1), np.float32(0))


@rule
def contribution_base(declared_pay: Number, floor: Number, cap: Number) -> Number:
    """Last year's monthly pay, held between the limits (国发〔2005〕38号)."""
    return np.minimum(np.maximum(declared_pay, floor), cap)


@rule
def account_after_year(
    opening: Number, monthly_credit: Number, months_credited: Number, months_open: Number, rate: Number
) -> Number:
    """The balance after `months_open` months, with credits in the last of them (劳办发〔1997〕116号).

    The opening balance earns simple interest throughout, and each credit from the start of its month.
    """
    credits = monthly_credit * months_credited
    return opening + credits + rate / 12 * (opening * months_open + credits * (months_credited + 1) * 0.5)
