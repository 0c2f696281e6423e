"""Put a scenario's keys and values into words, using the names in `support/i18n/scenario_keys.toml`."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from operator import attrgetter
from pathlib import PureWindowsPath
from typing import Any

from pydantic import BaseModel

from microsim.report.kit.table import Table
from microsim.report.kit.units import short_number
from microsim.runs.same_lives import changed_keys
from microsim.scenario.dated import RULE, Dated
from microsim.scenario.keys import keys_with, leaf_fields
from microsim.scenario.loading import baseline
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words, catalogue

_FURTHER_AGE = "law.retirement.further.final_age"
_MOST_STEPS = 4
_FEWEST_RAMP_YEARS = 3
_Entry = tuple[str, Any]  # a date and its value


def assumptions(scenario: Scenario) -> dict[str, Any]:
    """Return the assumptions by dotted key. A table of plain numbers, such as one per occupation, is one value."""
    left_out = keys_with("label") | keys_with("not_an_assumption")
    return {key: attrgetter(key)(scenario) for key in leaf_fields() if key not in left_out}


def changes_table(scenario: Scenario, lang: str, reference: Scenario | None = None) -> Table:
    """Tabulate what differs from the baseline, or from `reference`. Dated values start where they first differ."""
    words, other = Words(lang, "run", "scenario_keys"), reference or baseline()
    own, usual, rows = assumptions(scenario), assumptions(other), []
    for key in (key for key in changed_keys(other, scenario) if key in own):
        pair, start = (own[key], usual[key]), ""
        if isinstance(own[key], dict):
            dates = [day for day in {*pair[0], *pair[1]} if _value_on(pair[0], day) != _value_on(pair[1], day)]
            if not (start := min(dates, default="")):
                continue
        rows.append((key_name(key, words), *(value_text(key, value, words, start) for value in pair)))
    column, caption = ("the_reference", "changes_from_reference") if reference else ("the_baseline", "changes")
    return Table([words(key) for key in ("setting", "this_scenario", column)], rows, words(caption), prose=True)


def key_name(key: str, words: Words) -> str:
    entry = _catalogue_key(key)
    name = words(entry).removesuffix(" %") if entry in words else key
    return name if entry == key else words("part_value", part=words(f"value_{key.split('.')[1]}"), value=name)


def _catalogue_key(key: str) -> str:
    """Return a key's entry in the catalogue, where all occupations share the same entries."""
    return f"occupations.{key.split('.')[2]}" if key.startswith("occupations.") else key


def value_text(key: str, value: Any, words: Words, start: str = "") -> str:
    """Put a key's value into words. A dated value is described from `start` on."""
    if key == _FURTHER_AGE and value == baseline().law.retirement.further.final_age:  # too low to delay anyone
        return words("not_set")
    text = partial(_scalar_text, key, words)
    if isinstance(value, BaseModel):
        parts = [words("part_value", part=words(f"value_{name}"), value=text(part)) for name, part in value]
        return words("list_gap").join(parts)
    if isinstance(value, list):
        return words("item_gap").join(map(text, value)) or words("not_set")
    if not isinstance(value, dict):
        return text(value)

    def span(kind: str, first: _Entry, last: _Entry) -> str:
        dates = {"first": _date(first[0], words), "last": _date(last[0], words)}
        return words(kind, **dates, then=text(first[1]), later=text(last[1]))

    steps = list(_steps(value, start))
    if len(steps) > _MOST_STEPS:
        return span("varying", steps[0][0], steps[-1][1])
    return words("list_gap").join(span("step" if first == last else "ramp", first, last) for first, last in steps)


def _scalar_text(key: str, words: Words, value: Any) -> str:
    if value is None or value == "":
        return words("not_set")
    if isinstance(value, bool):
        return words("yes" if value else "no")
    if isinstance(value, str):
        if key.endswith(("_file", "life_table")):
            return PureWindowsPath(value).name  # accepts either kind of slash
        rule = "rule_occupations" if key.startswith("occupations.") else f"rule_{key}"
        if value == RULE and rule in words:
            return words(rule)
        return words(f"value_{value}") if f"value_{value}" in words else value
    if isinstance(value, int):
        return str(value)
    in_percent = catalogue("scenario_keys").get(_catalogue_key(key), {}).get("en", "").endswith(" %")
    return f"{short_number(100 * value, 2)}%" if in_percent else short_number(value, 4)


def _value_on(dated: Dated, date: str) -> float | str:
    """Return the value in force on a date. Dates sort as text, and the first value also applies before its date."""
    return dated[max((day for day in dated if day <= date), default=min(dated))]


def _date(date: str, words: Words) -> str:
    year, _, month = date.partition("-")
    return words("date_month", year=year, month=int(month)) if month else words("date_year", year=year)


def _steps(dated: Dated, start: str) -> Iterator[tuple[_Entry, _Entry]]:
    """Yield the first and last entry of each even yearly ramp. For a single step, both are the same entry."""
    entries = [(start, _value_on(dated, start)), *(entry for entry in dated.items() if entry[0] > start)]
    held = None
    while entries:
        length = 1
        while length < len(entries) and _is_ramp(entries[: length + 1]):
            length += 1
        length = length if length >= _FEWEST_RAMP_YEARS else 1
        if length > 1 or entries[0][1] != held:
            yield entries[0], entries[length - 1]
        held, entries = entries[length - 1][1], entries[length:]


def _is_ramp(entries: list[_Entry]) -> bool:
    if any(value == RULE or not date.isdigit() for date, value in entries):
        return False
    moves = [(int(later[0]) - int(earlier[0]), later[1] - earlier[1]) for earlier, later in pairwise(entries)]
    return all(years == 1 and rise != 0 and abs(rise - moves[0][1]) < 1e-9 for years, rise in moves)
