"""Choose units and format numbers. Chinese counts in ten-thousands, and English in thousands."""

from typing import NamedTuple

import pandas as pd

from microsim.support.i18n import Words


class Unit(NamedTuple):
    """Divide amounts by `size`, and label them `name`."""

    size: float
    name: str


_MONEY = {
    "en": (Unit(1e12, "trillion yuan"), Unit(1e9, "billion yuan"), Unit(1e6, "million yuan"), Unit(1, "yuan")),
    "zh": (Unit(1e12, "万亿元"), Unit(1e8, "亿元"), Unit(1e4, "万元"), Unit(1, "元")),
}
_PERSONS = {
    "en": (Unit(1e6, "million persons"), Unit(1, "persons")),
    "zh": (Unit(1e4, "万人"), Unit(1, "人")),
}
_FEWEST_UNITS_OF_PERSONS = 10


def money_unit(largest_yuan: float, lang: str = "en") -> Unit:
    """Return the unit for showing amounts up to `largest_yuan`, of either sign."""
    return _largest_within(_MONEY[lang], abs(largest_yuan))


def persons_unit(most_persons: float, lang: str = "en") -> Unit:
    return _largest_within(_PERSONS[lang], most_persons / _FEWEST_UNITS_OF_PERSONS)


def money_label(unit: Unit, words: Words, prices_of: int | None = None) -> str:
    """Return a label such as "Trillion yuan, nominal" or, given a year, "Trillion yuan, 2025 prices"."""
    return words("nominal" if prices_of is None else "real", unit=unit.name, year=prices_of).capitalize()


def number(value: float | None, digits: int = 0, signed: bool = False) -> str:
    """Format a number with a true minus sign, or return a dash if the value is missing."""
    if value is None or pd.isna(value):
        return "–"
    return f"{value:{'+' if signed else ''}z,.{digits}f}".replace("-", "−")


def short_number(value: float, digits: int) -> str:
    return number(value, digits).rstrip("0").rstrip(".")


def percent(fraction: float | None, digits: int = 1, signed: bool = False) -> str:
    return number(None) if fraction is None or pd.isna(fraction) else f"{number(100 * fraction, digits, signed)}%"


def _largest_within(units: tuple[Unit, ...], amount: float) -> Unit:
    return next((unit for unit in units if amount >= unit.size), units[-1])
