"""Read columns of months and years. A month is numbered year * 12 + month - 1."""

import re
from datetime import date, timedelta

import numpy as np

from microsim.files.reader.headers import Column
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import distinct, is_blank, map_cells, whole_number
from microsim.files.reader.table import Table
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

ABSENT = -1
FIRST_YEAR, LAST_YEAR = 1850, 2300

_MONTH_NAMES = "january february march april may june july august september october november december"
EXCEL_DAY_ZERO = date(1899, 12, 30)
_TIME_OF_DAY = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.,年m ] ?(\d{1,2}) ?(?:月份?|(?:[-/.月 ] ?(\d{1,2}) ?[日号]?))?")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)?")
_MONTH_YEAR = re.compile(r"(\d{1,2})[-/.](\d{4})")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4})")
_NAMED_MONTH = re.compile(r"(?:\d{1,2}[-/. ]*)?([a-z]{3,9})[-/., ]*(?:\d{1,2}[, ]+)?(\d{4}|\d\d)")
_YEAR_NAMED_MONTH = re.compile(r"(\d{4})[-/. ]*([a-z]{3,9})")
_DAY_NUMBER = re.compile(r"(\d{4,5})(?:[.,]\d+)?")
_SHORT_PACKED = re.compile(r"(19|20)\d\d[1-9]")


class _UnreadableError(ValueError):
    """A date cannot be read. The user's message is the cell's text followed by this error's text."""


def read_months(table: Table, name: str, earliest_year: Integers | int) -> Integers:
    """Read months, with ABSENT where blank or faulty. Two-digit years fall in the century from `earliest_year`."""
    cells = table.cells(name)
    spellings, places = distinct(cells)
    texts = [_TIME_OF_DAY.sub("", whole_number(text).lstrip("'")) for text in spellings]
    # The column's unambiguous dates settle the options that the user left open.
    date_order = table.options.date_order or _date_order(texts)
    day_numbers = table.options.day_numbers or any(map(_is_surely_day_number, texts))
    options = table.options.model_copy(update={"date_order": date_order, "day_numbers": day_numbers})
    months, causes, notes = np.full(len(texts), ABSENT), {}, set[str]()
    for at, text in enumerate(texts):
        try:
            year, month = _year_and_month(text, options, notes)
            months[at] = year * 12 + month - 1
        except _UnreadableError as error:
            causes[at] = str(error)
    months = months[places]
    table.reject((months == ABSENT) & ~is_blank(cells), name, lambda at: causes[places[at]])
    short = (months != ABSENT) & (months < 100 * 12)
    if short.any():
        months = np.where(short, earliest_year * 12 + (months - earliest_year * 12) % (100 * 12), months)
        notes.add(f"two-digit years were read as {months[short].min() // 12} to {months[short].max() // 12}")
    for note in sorted(notes):
        table.findings.note(f"column {table.header(name)}: {note}")
    return months


def given_month(flag: str, text: str) -> int:
    """Parse a month given as an option, in any unambiguous spelling that a file may use."""
    try:
        year, month = _year_and_month(whole_number(str(text)), ReadOptions.model_validate({}), set())
    except _UnreadableError:
        year = month = 0
    if not 1880 <= year <= 2200:
        raise InputError(f"{flag}: '{text}' is not a month between 1880 and 2200, such as 1968-03 or 1968年3月.")
    return year * 12 + month - 1


def year_column(required: bool) -> Column:
    return Column("year", "time reference_date calendar_year 年份 年度 年 缴费年度 缴费年份", required=required)


def read_years(table: Table) -> Integers:
    """Read the year column, accepting also 2025年 and 2025-12-31. A blank is an error."""
    years = map_cells(parse_year, table.cells("year"))
    table.reject(years == ABSENT, "year", f"is not a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return years


def parse_year(text: str) -> int:
    found = re.fullmatch(r"(\d{4}) ?(?:年[末底度]?|([-/.])\d\d?\2\d\d?(?: .*)?)?", whole_number(text))
    year = int(found[1]) if found else ABSENT
    return year if FIRST_YEAR <= year <= LAST_YEAR else ABSENT


def month_texts(months: Integers) -> np.ndarray:
    """Format months as YYYY-MM, with None for ABSENT."""
    different, places = np.unique(months, return_inverse=True)
    texts = [None if month == ABSENT else f"{month // 12}-{month % 12 + 1:02}" for month in different]
    return np.array(texts, object)[places]


def _date_order(texts: list[str]) -> str | None:
    dates = [found for found in map(_YEAR_LAST.fullmatch, texts) if found]
    day_first, month_first = (any(int(found[part]) > 12 for found in dates) for part in (1, 2))
    if day_first == month_first:
        return None
    return "day_first" if day_first else "month_first"


def _is_surely_day_number(text: str) -> bool:
    found = _DAY_NUMBER.fullmatch(text)
    return bool(found and len(found[1]) == 5 and not _SHORT_PACKED.fullmatch(text))


def _year_and_month(text: str, options: ReadOptions, notes: set[str]) -> tuple[int, int]:
    if found := re.fullmatch(r"(\d{4})[.,]1", text):
        if not options.dotted_month:
            raise _UnreadableError(
                "could be January, or October with its zero lost. Say which with --set read.dotted_month=january "
                "or read.dotted_month=october."
            )
        return _checked(found[1], 1 if options.dotted_month == "january" else 10)
    if found := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return _checked(*found.groups())
    if found := _MONTH_YEAR.fullmatch(text):
        return _checked(found[2], found[1])
    if found := _YEAR_LAST.fullmatch(text):
        if not options.date_order and int(found[1]) != int(found[2]):
            raise _UnreadableError(
                "could have the day or the month first. Say which with --set read.date_order=day_first "
                "or read.date_order=month_first."
            )
        day, month = found.group(1, 2) if options.date_order == "day_first" else found.group(2, 1)
        return _checked(found[3], month, day)
    if found := _NAMED_MONTH.fullmatch(text) or _YEAR_NAMED_MONTH.fullmatch(text):
        year, word = sorted(found.groups())  # Digits sort before letters.
        number = next((at for at, name in enumerate(_MONTH_NAMES.split(), 1) if name.startswith(word)), 0)
        return (int(year), number) if len(year) == 2 and number else _checked(year, number)
    if found := re.fullmatch(r"((?:18|19|20|21)\d\d)年?", text):
        if not options.missing_month:
            raise _UnreadableError("has no month. Add it, or choose one for all with --set read.missing_month=7.")
        notes.add(f"a year alone was given month {options.missing_month}")
        return _checked(found[1], options.missing_month)
    if _SHORT_PACKED.fullmatch(text) and not options.day_numbers:
        raise _UnreadableError(
            f"could be {text[:4]}-0{text[4]} or an Excel day number. Write it as YYYY-MM, or, for a day number, "
            "use --set read.day_numbers=true."
        )
    if (found := _DAY_NUMBER.fullmatch(text)) and options.day_numbers:
        notes.add("numbers such as 24912 were read as Excel dates, counted from 1900")
        day_of = EXCEL_DAY_ZERO + timedelta(int(found[1]))
        return day_of.year, day_of.month
    raise _UnreadableError("is not a date with a four-digit year, such as 1968-03, 196803, 1968/3/15 or 1968年3月.")


def _checked(year: str, month: str | int, day: str | None = None) -> tuple[int, int]:
    try:
        real = date(int(year), int(month), int(day or 1))
    except ValueError:
        raise _UnreadableError("is not a date in the calendar.") from None
    if not FIRST_YEAR <= real.year <= LAST_YEAR:
        raise _UnreadableError(f"is not a date from {FIRST_YEAR} to {LAST_YEAR}.")
    return real.year, real.month
