"""Normalise text, so that words, blanks and numbers are recognised however they were typed."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Flags = NDArray[np.bool_]

_SPACES = " \t\n\r\xa0\u3000\u200b\u200e\u200f\u202a\u202c\u202d\u202f\ufeff"
_ID_NUMBER = re.compile(r"(?<![\d.])(?:\d{17}[\dXx]|\d{15})(?!\d)")
_BLANK_WORDS = ("na", "n/a", "n.a.", "nan", "null", "none", "missing", "refused", "don't know", "not applicable")
_BLANK_MARKS = "- -- — —— – － / . .. ... … …… : NaN NaT <NA> #N/A 无 空 缺 缺失 不详 不适用 不知道 拒绝回答"
_BLANKS = pa.array(
    {"", *_BLANK_MARKS.split()}
    | {spell(word) for word in _BLANK_WORDS for spell in (str, str.upper, str.title, str.capitalize)}
)


def plain(text: str) -> str:
    """Return the text trimmed and in lower case, with full-width letters, digits and signs made ordinary."""
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("。", ".").strip(_SPACES)


@lru_cache(maxsize=20_000)  # Each header is looked up for every kind of table, and with every ending cut off.
def key(text: str) -> str:
    """Keep only letters and digits, so that 'Monthly Wage' and 'monthly_wage' have the same key."""
    return re.sub(r"[\W_]+", "", plain(text))


def looks_numeric(text: str) -> bool:
    return bool(re.fullmatch(r"[+-]?[.,]?\d[\d.,' ]*(e[+-]?\d+)? ?[%‰]?", plain(text)))


def whole_number(text: str) -> str:
    """Rewrite 2025.0, 2,025 and 2.025E+03 as 2025. Other text is only passed through `plain`."""
    text = plain(text)
    if re.fullmatch(r"\d+([.,]0{1,2})?|\d([.,]\d+)?e\+?\d\d?", text) and float(text.replace(",", ".")).is_integer():
        return text if text.isdigit() else f"{float(text.replace(',', '.')):.0f}"
    return re.sub(r"^([12])[,. ](\d{3})$", r"\1\2", text)


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20|21)\d\d ?(年[末底度]?)?", whole_number(text)))


def trimmed(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim(cells, _SPACES)


def narrowed(cells: pa.Array) -> pa.Array:
    """Replace full-width digits and no-break spaces with ordinary ones."""
    if pc.all(pc.string_is_ascii(cells)).as_py():
        return cells
    return pc.replace_substring(pc.utf8_normalize(cells, "NFKC"), "。", ".")


def may_hold(cells: pa.Array, text: str) -> bool:
    """Return False if no cell contains `text`. One search of all the bytes is far quicker than one per cell."""
    content = cells.buffers()[2]
    return content is not None and text.encode() in content.to_pybytes()


def is_blank(cells: pa.Array) -> Flags:
    return flags(pc.is_in(cells, _BLANKS))


def matches(cells: pa.Array, pattern: str) -> Flags:
    """Return which cells match the regular expression in full."""
    return flags(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def flags(truths: pa.Array) -> Flags:
    return truths.to_numpy(zero_copy_only=False)


def distinct(cells: pa.Array) -> tuple[list[str], NDArray[np.int32]]:
    """Return the distinct texts, and each cell's index among them."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def map_cells(parse: Callable[[str], object], cells: pa.Array) -> np.ndarray:
    """Apply `parse` to every cell, calling it only once for each distinct text."""
    texts, places = distinct(cells)
    return np.array([parse(text) for text in texts])[places]


def without_id_numbers(text: str) -> str:
    """Hide national ID numbers, because messages get pasted into emails and reports."""
    return _ID_NUMBER.sub("<ID number>", text)


def quoted(text: str) -> str:
    """Quote a user's text for a message, shortened and with control characters escaped."""
    text = without_id_numbers(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")
