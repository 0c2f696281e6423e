"""Order the periods of a table of returns or prices, and work out how many make a year."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd

from microsim.files.reader.dates import EXCEL_DAY_ZERO
from microsim.files.reader.findings import option
from microsim.files.reader.labels import read_names
from microsim.files.reader.spelling import quoted, whole_number
from microsim.files.reader.table import Table

_DATE = re.compile(r"((?:19|20)\d\d)年?(?:[-/. ]?(?:q([1-4])|(\d\d?)月?(?:[-/.]?(\d\d?)日?)?))?(?:[ t]\d.*)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.]((?:19|20)\d\d)")
_DAYS_APART = {1: (355, 375), 2: (175, 190), 4: (85, 97), 12: (25, 35), 52: (5, 9)}  # Keyed by periods a year.
_DAYS_IN_A_YEAR = 365.25


def periods_of(table: Table, needs_order: bool) -> tuple[pd.Index, int | None]:
    """Return each row's period in an index that sorts by date (or else by row), and the periods per year."""
    if "period" not in table:
        if needs_order:
            table.findings.note("there are no dates, so the first row was taken as the earliest")
        return pd.RangeIndex(len(table)), None
    labels = read_names(table, "period")
    texts = list(labels.unique())
    dates = _dates(texts, table.options.date_order)
    if dates.hasnans or dates.has_duplicates:
        if needs_order:
            faulty = quoted(texts[np.argmax(dates.isna() | dates.duplicated())])
            raise table.findings.refusal(
                f"column {table.header('period')}: {faulty} is no date of its own, and prices need one, such as "
                f"2023-01-31. If they are like 03/04/2023, use {option('date_order', 'day_first')} or month_first."
            )
        return pd.CategoricalIndex(labels, texts, ordered=True), None
    in_order = pd.CategoricalIndex(labels, np.array(texts)[dates.argsort()], ordered=True)
    return in_order, _per_year(table, dates.sort_values(), needs_order)


def _dates(texts: list[str], order: str | None) -> pd.DatetimeIndex:
    year_last = [found for text in texts if (found := _YEAR_LAST.fullmatch(text))]
    for name, part in (("day_first", 1), ("month_first", 2)):
        order = order or (name if any(int(found[part]) > 12 for found in year_last) else None)

    def parts(text: str) -> tuple:
        if order and (found := _YEAR_LAST.fullmatch(text)):
            return found.group(3, 2, 1) if order == "day_first" else found.group(3, 1, 2)
        if found := _DATE.fullmatch(whole_number(text)):
            return found[1], 3 * int(found[2]) if found[2] else found[3] or 12, found[4] or 28
        if re.fullmatch(r"[2-5]\d{4}", whole_number(text)):
            return (EXCEL_DAY_ZERO + timedelta(int(whole_number(text)))).timetuple()[:3]
        is_spelled = re.search("[A-Za-z]{3}", text) and re.search(r"\d{4}|\d-.*-\d", text)
        day = pd.to_datetime(text, errors="coerce") if is_spelled else pd.NaT
        return (0, 0, 0) if pd.isna(day) else (day.year, day.month, day.day)

    table = pd.DataFrame(map(parts, texts), columns=["year", "month", "day"]).astype(int)
    return pd.DatetimeIndex(pd.to_datetime(table, errors="coerce"))


def _per_year(table: Table, dates: pd.DatetimeIndex, are_prices: bool) -> int | None:
    if len(dates) < 2:
        return None
    days = (dates[1:] - dates[:-1]).days.to_numpy()
    usual = float(np.median(days))
    if usual < _DAYS_APART[52][0]:  # The periods are trading days.
        return round(_DAYS_IN_A_YEAR / days.mean())
    found = next((count for count, (least, most) in _DAYS_APART.items() if least <= usual <= most), None)
    if are_prices and found != 52 and days.max() > 1.6 * usual:  # Weekly data may skip holiday weeks.
        raise table.findings.refusal(
            f"no price follows {dates[days.argmax()]:%Y-%m} at the usual distance. Add the missing period."
        )
    return found
