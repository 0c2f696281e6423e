"""Put an apostrophe before text that a spreadsheet would run as a formula, and remove it on reading."""

import re

import pandas as pd

# Text that already starts with apostrophes gets one more, so that `unguard` can restore it exactly.
_RISKY = r"'*[ \t\r\n]*[=+\-@＝＋－＠]"


def guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and re.match(_RISKY, cell) else cell


def unguard(texts: pd.Series) -> pd.Series:
    guarded = texts.str.match("'" + _RISKY, na=False)
    return texts.mask(guarded, texts.str.slice(1)) if guarded.any() else texts
