"""A scenario's keys and values in words. The names are in `support/i18n/scenario_keys.toml`."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import PureWindowsPath
from typing import Any

from pydantic import BaseModel

from microsim.report.kit.table import Table
from microsim.report.kit.units import number
from microsim.runs.same_lives import changed_keys
from microsim.scenario.dated import RULE, Dated
from microsim.scenario.loading import baseline
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words, catalogue

# These say how a scenario is run, read or called, or act on stochastic runs alone.
_NOT_ASSUMPTIONS = (
    *("format_version", "name", "description", "read", "uncertainty", "rules_source", "rules.sha256", "province.name"),
    *("run.agents", "run.seed", "run.until", "run.distribution_step", "run.shards"),
)
_FURTHER_AGE = "law.retirement.further.final_age"
_MOST_STEPS = 4
_FEWEST_RAMP_YEARS = 3


def assumptions(table: BaseModel, prefix: str = "") -> dict[str, Any]:
    """By dotted key. A number for each occupation or retirement table stays one value."""
    found: dict[str, Any] = {}
    for name, value in table:
        if (key := prefix + name) not in _NOT_ASSUMPTIONS:
            is_table = isinstance(value, BaseModel) and not all(isinstance(part, float) for _, part in value)
            found |= assumptions(value, f"{key}.") if is_table else {key: value}
    return found


def changes_table(scenario: Scenario, lang: str, reference: Scenario | None = None) -> Table:
    """What differs from the baseline, or another reference. Dated values start where they first differ."""
    words, other = Words(lang, "run", "scenario_keys"), reference or baseline()
    own, usual, rows = assumptions(scenario), assumptions(other), []
    for key in (key for key in changed_keys(other, scenario) if key in own):
        pair, start = (own[key], usual[key]), ""
        if isinstance(own[key], dict):
            differing = (day for day in sorted({*pair[0], *pair[1]}) if _on(pair[0], day) != _on(pair[1], day))
            if not (start := next(differing, "")):
                continue
        rows.append((key_name(key, words), *(value_text(key, value, words, start) for value in pair)))
    column, caption = ("the_reference", "changes_from_reference") if reference else ("the_baseline", "changes")
    return Table([words(key) for key in ("setting", "this_scenario", column)], rows, words(caption), True)


def key_name(key: str, words: Words) -> str:
    name = words(_entry(key)).removesuffix(" %") if _entry(key) in words else key
    return name if _entry(key) == key else words("part_value", part=words(f"value_{key.split('.')[1]}"), value=name)


def _entry(key: str) -> str:
    """The occupations share their entries in the catalogue."""
    return f"occupations.{key.split('.')[2]}" if key.startswith("occupations.") else key


def value_text(key: str, value: Any, words: Words, start: str = "") -> str:
    """A dated value is told from `start` on."""

    def one(item: Any) -> str:
        if item is None or item == "":
            return words("not_set")
        if isinstance(item, bool):
            return words("yes" if item else "no")
        if isinstance(item, str):
            if key.endswith(("_file", "life_table")):
                return PureWindowsPath(item).name  # takes either kind of slash
            if item == RULE and (rule := "rule_occupations" if _entry(key) != key else f"rule_{key}") in words:
                return words(rule)
            return words(f"value_{item}") if f"value_{item}" in words else item
        if isinstance(item, int):
            return str(item)
        in_percent = catalogue("scenario_keys").get(_entry(key), {}).get("en", "").endswith(" %")
        return number(item * 100 if in_percent else item, 4 - 2 * in_percent).rstrip("0").rstrip(".") + "%" * in_percent

    if key == _FURTHER_AGE and value == baseline().law.retirement.further.final_age:  # too low to delay anyone
        return words("not_set")
    if isinstance(value, BaseModel):
        parts = [words("part_value", part=words(f"value_{name}"), value=one(part)) for name, part in value]
    elif isinstance(value, list):
        return words("item_gap").join(map(one, value)) or words("not_set")
    elif isinstance(value, dict):
        steps = list(_steps(value, start))
        if len(steps) > _MOST_STEPS:
            (first, then), (last, later) = steps[0][0], steps[-1][1]
            return words(
                "varying", first=_date(first, words), then=one(then), last=_date(last, words), later=one(later)
            )
        parts = [
            words("step", first=_date(first, words), then=one(then))
            if first == last
            else words("ramp", first=_date(first, words), then=one(then), last=_date(last, words), later=one(later))
            for (first, then), (last, later) in steps
        ]
    else:
        return one(value)
    return words("list_gap").join(parts)


def _on(dated: Dated, date: str) -> float | str:
    """Date keys sort as text, and the first value also holds before its date."""
    return dated[max((day for day in dated if day <= date), default=min(dated))]


def _date(date: str, words: Words) -> str:
    year, _, month = date.partition("-")
    return words("date_month", year=year, month=int(month)) if month else words("date_year", year=year)


def _steps(dated: Dated, start: str) -> Iterator[tuple[tuple[str, Any], tuple[str, Any]]]:
    """The first and last entry of each even yearly ramp; a step is its own first and last."""
    entries = [(start, _on(dated, start)), *(entry for entry in dated.items() if entry[0] > start)]
    held = None
    while entries:
        length = 1
        while length < len(entries) and _is_ramp(entries[: length + 1]):
            length += 1
        length = length if length >= _FEWEST_RAMP_YEARS else 1
        if length > 1 or entries[0][1] != held:
            yield entries[0], entries[length - 1]
        held, entries = entries[length - 1][1], entries[length:]


def _is_ramp(entries: list[tuple[str, Any]]) -> bool:
    if any(value == RULE or not date.isdigit() for date, value in entries):
        return False
    moves = [(int(later[0]) - int(earlier[0]), later[1] - earlier[1]) for earlier, later in pairwise(entries)]
    return all(years == 1 and rise != 0 and abs(rise - moves[0][1]) < 1e-9 for years, rise in moves)
