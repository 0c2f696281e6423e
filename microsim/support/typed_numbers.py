"""Read a plain number that a user has typed."""

import math
from contextlib import suppress

from microsim.support.errors import InputError


def typed_number(text: str, place: str) -> float:
    """`place` is what an error message calls the text, such as "--range"."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    hint = " Rates are fractions: write 16% as 0.16." if "%" in text else ""
    raise InputError(f"{place}: '{text.strip()}' is not a number.{hint}")
