"""Parse units as tables write them (万元, 100m CNY, yuan/month, %), and convert between them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from microsim.files.reader.spelling import plain
from microsim.support.errors import InputError

_POWERS_OF_TEN = {
    2: "百 hundred hundreds",
    3: "千 k thousand thousands 1000 000 000s 1000s",
    4: "万 萬 wan 10k 10000 tenthousand tenthousands 10thousand",
    6: "百万 million millions mn",
    7: "千万",
    8: "亿 億 yi 100m 100million hundredmillion",
    9: "十亿 billion billions bn",
    12: "万亿 trillion trillions",
}
_BASES = {
    ("money", 0): "元 人民币 元人民币 yuan cny rmb ¥",
    ("persons", 0): "人 person persons people",
    ("ratio", 0): "fraction ratio index share 小数",
    ("ratio", -2): "% percent pct 百分比",
    ("ratio", -3): "‰ permille per1000 perthousand 千分比",
    ("ratio", -5): "per100000 1/10万",
}
_MONTHS_IN = {1: "月 个月 month months monthly mo", 12: "年 岁 周岁 year years yearly annual annum yr yrs"}

_POWER = {word: power for power, words in _POWERS_OF_TEN.items() for word in words.split()}
_BASE = {word: base for base, words in _BASES.items() for word in words.split()}
_MONTHS = {word: months for months, words in _MONTHS_IN.items() for word in words.split()}
_SCALE, _KIND, _PERIOD = ("|".join(sorted(words, key=len, reverse=True)) for words in (_POWER, _BASE, _MONTHS))
_YEARLY = re.compile(r"(?<![上本当去历周老\d])年(?![度份末底初龄金限])|annual|yearly|(?:per|a)[ _]year|_yr|_year$")
_UNIT = re.compile(f"(?:in)?({_SCALE})?(?:of)?({_KIND})?({_SCALE})?(?:/人)?(?:(/|per|每|a)?({_PERIOD}))?")


@dataclass(frozen=True)
class Unit:
    kind: str | None = None  # None for a bare multiple such as 万.
    power_of_ten: int = 0
    months: int | None = None  # The length of a unit of time, or the period that an amount is paid for.


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    compact = re.sub(r"[\s_,'·()\[\]]", "", plain(text))
    found = _UNIT.fullmatch(compact)
    if not found or not any(found.groups()):
        return None
    scale, base, late_scale, per, period = found.groups()
    kind, power = _BASE.get(base, (None, 0))
    if period and not (scale or base or per):
        kind = "time"
    return Unit(kind, power + _POWER.get(scale, 0) + _POWER.get(late_scale, 0), _MONTHS.get(period))


def unit_in_name(name: str, wanted: str | None) -> str:
    """Return the unit that a header's wording implies: yuan/year for 年缴费基数, or months for 缴费月数."""
    unit, text = parse_unit(wanted or ""), plain(name)
    if not (unit and unit.months):
        return ""
    if re.search("月|month", text):
        return "months" if unit.kind == "time" else "yuan/month"
    if unit.kind == "time":
        return "years" if re.search("年[限数]|years", text) else ""
    return "yuan/year" if _YEARLY.search(text) else ""


def unit_factor(text: str) -> float:
    """Return the factor from this unit to persons, yuan or a fraction. A monthly amount stays monthly."""
    unit = parse_unit(text)
    if unit is None:
        raise InputError(f"'{text}' is not a known unit, such as persons, 10k persons, CNY, 100m CNY, %, 万人 or 亿元.")
    return 10.0**unit.power_of_ten


def conversion(given: Unit, wanted: Unit) -> tuple[int, float, float] | None:
    """Return the power of ten, multiplier and divisor from `given` to `wanted`, or None if their kinds differ."""
    period_of_amount = given.kind == "time" and wanted.kind != "time" and wanted.months  # As in 工资（年）.
    if given.kind and wanted.kind and given.kind != wanted.kind and not period_of_amount:
        return None
    if not (given.months and wanted.months) or given.months == wanted.months:
        return given.power_of_ten, 1, 1
    if wanted.kind == "time":
        return given.power_of_ten, given.months, wanted.months
    return given.power_of_ten, wanted.months, given.months
