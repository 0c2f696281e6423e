"""Load the provinces' names, published figures and local rules."""

import csv
import difflib
import re
from functools import cache

import pandas as pd

from microsim.files.reader.spelling import key
from microsim.files.shipped.national import shipped_series
from microsim.support.errors import InputError
from microsim.support.paths import DATA_DIR

PROVINCE_DIR = DATA_DIR / "provinces"


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((PROVINCE_DIR / f"{name}.csv").read_text("utf-8").splitlines()))


_NAMES = _rows("names")
PROVINCES = tuple(row["province"] for row in _NAMES)
CHINESE_NAMES = {row["province"]: row["name_zh"] for row in _NAMES}
_SPELLINGS = {key(name): row["province"] for row in _NAMES for name in row.values()} | {
    "xizang": "Tibet",
    "neimenggu": "Inner Mongolia",
    "neimongol": "Inner Mongolia",
    "内蒙": "Inner Mongolia",
}
_KIND_OF_PLACE = re.compile("(省|市|自治区|province|municipality|autonomousregion)$")
_LOOK_ALIKES = ("Shanxi", "Shaanxi")


def known_province(text: str) -> str | None:
    """Return the English name, or None. Only exact names count: Shanxi and Shaanxi differ by one letter."""
    return _SPELLINGS.get(key(text)) or _SPELLINGS.get(_KIND_OF_PLACE.sub("", key(text)))


def province_named(text: str) -> str:
    if name := known_province(text):
        return name
    near = difflib.get_close_matches(_KIND_OF_PLACE.sub("", key(text)), _SPELLINGS, n=1, cutoff=0.5)
    if not near:
        raise InputError(f"'{text}' is not a province. Known: {', '.join(PROVINCES)}")
    nearest = _SPELLINGS[near[0]]
    is_doubtful = nearest in _LOOK_ALIKES or key(text)[1:2] == "西"
    names = dict.fromkeys((nearest, *_LOOK_ALIKES) if is_doubtful else (nearest,))
    offers = " or ".join(f"'{name}' ({CHINESE_NAMES[name]})" for name in names)
    raise InputError(f"'{text}' is not a province. Did you mean {offers}?")


def province_label(province: str, lang: str) -> str:
    return CHINESE_NAMES[province] if lang == "zh" else province


@cache
def published(series: str) -> pd.DataFrame:
    """Return a series by year and province, in persons, yuan or fractions, with NaN where there is no figure."""
    table = shipped_series(PROVINCE_DIR / "series.csv")
    rows = table[table["series"] == series]
    return rows.pivot(index="year", columns="province", values="value").reindex(columns=PROVINCES)


@cache
def local_rule(province: str, rule: str) -> tuple[tuple[str, str], ...]:
    """Return a rule's (start date, value) pairs. Rows without a province apply to provinces that have none."""
    rows = [row for row in _rows("rules") if row["rule"] == rule]
    own = [row for row in rows if row["province"] == province] or [row for row in rows if not row["province"]]
    return tuple((row["from"], row["value"]) for row in own)


@cache
def fitted_values() -> dict[str, dict[str, float]]:
    """Return each province's calibrated values for the keys of a scenario's `[province]` table."""
    return {row.pop("province"): {name: float(value) for name, value in row.items()} for row in _rows("fitted")}
