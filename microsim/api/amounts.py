"""Read amounts that are given either as numbers or as people type them: 8,000, 1.2万, 3% or 33年6个月."""

import math
from collections.abc import Mapping

from microsim.files.reader.numbers import number_in
from microsim.support.errors import InputError

Amount = float | str | None


def amount_or_nan(amount: Amount) -> float | None:
    if not isinstance(amount, str):
        return amount
    try:
        return float(amount)
    except ValueError:
        return number_in(amount)


def checked_amounts(amounts: Mapping[str, Amount]) -> dict[str, float | None]:
    numbers = {name: amount_or_nan(amount) for name, amount in amounts.items()}
    for name, number in numbers.items():
        if number is not None and isinstance(amounts[name], str) and math.isnan(number):
            option = "return" if name == "fund_return" else name.replace("_", "-")
            raise InputError(f"--{option}: {amounts[name]} is not a number.")
    return numbers
