"""The model's calendar. A month is the number year * 12 + month - 1, so months subtract like integers."""

import re

import numpy as np

# Yearly arrays start with the year whose closing stock opens the scheme. They run far enough past the last
# projected year to finish and to value every life begun by then.
FIRST_YEAR = 1996
LAST_PROJECTED_YEAR = 2100
LAST_YEAR = 2200
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)


def parse_month(text: str) -> int:
    match = re.fullmatch(r"(\d{4})-(\d{1,2})", text.strip())
    if not match or not 1 <= int(match[2]) <= 12 or not 1880 <= int(match[1]) <= LAST_YEAR:
        raise ValueError(f"'{text}' is not a month between 1880 and {LAST_YEAR} written as YYYY-MM, such as 1968-03")
    return int(match[1]) * 12 + int(match[2]) - 1


def format_month(month: int) -> str:
    return f"{int(month) // 12}-{int(month) % 12 + 1:02d}"
