"""Find, set and copy a scenario's keys by their dotted names, such as "law.employer_rate"."""

from collections.abc import Iterable, Mapping
from functools import cache
from operator import attrgetter
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from microsim.scenario.dated import Range
from microsim.scenario.fields import Traits
from microsim.scenario.schema import NOT_A_KEY, Scenario


def subtable(field: FieldInfo) -> type[BaseModel] | None:
    kind = field.annotation
    return kind if isinstance(kind, type) and issubclass(kind, BaseModel) else None


def range_of(field: FieldInfo) -> Range | None:
    return next((item for item in field.metadata if isinstance(item, Range)), None)


@cache
def leaf_fields(table: type[BaseModel] = Scenario, prefix: str = "") -> dict[str, FieldInfo]:
    """Return the field of every key that takes a value. A table that takes a bare number counts as one key."""
    leaves: dict[str, FieldInfo] = {}
    for name, field in table.model_fields.items():
        inner = subtable(field)
        if inner and not range_of(field):
            leaves |= leaf_fields(inner, f"{prefix}{name}.")
        elif name != NOT_A_KEY:
            leaves[prefix + name] = field
    return leaves


@cache
def keys_with(trait: str, table: type[BaseModel] = Scenario, prefix: str = "") -> dict[str, Traits]:
    """Return the keys that have a trait, such as "future_only", with their traits and in the schema's order."""
    found: dict[str, Traits] = {}
    for name, field in table.model_fields.items():
        key, traits = prefix + name, next((item for item in field.metadata if isinstance(item, Traits)), Traits())
        if getattr(traits, trait):
            found |= {leaf: traits for leaf in leaf_fields() if leaf == key or leaf.startswith(f"{key}.")}
        elif inner := subtable(field):
            found |= keys_with(trait, inner, f"{key}.")
    return found


def with_values(table: Any, values: Mapping[str, Any]) -> Any:
    """Return a copy of a scenario or table with these keys replaced. Unlike `loading.changed`, it checks nothing."""
    for key, value in values.items():
        name, _, rest = key.partition(".")
        table = table.model_copy(update={name: with_values(getattr(table, name), {rest: value}) if rest else value})
    return table


def with_keys_from(scenario: Scenario, source: Scenario, keys: Iterable[str]) -> Scenario:
    """Return a copy of `scenario` that has the values of `source` for these keys or whole tables."""
    return with_values(scenario, {key: attrgetter(key)(source) for key in keys})
