"""Laying one set of keys over another, checking each key against the schema on the way."""

from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from microsim.scenario.dated import Dated, Range, parse_dated, replaced_from_first_date
from microsim.scenario.fields import FileName
from microsim.scenario.schema import NOT_A_KEY, Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR

SHIPPED_FILE_PREFIX = "data:"
INSURANCE_TABLES = ("CL1-2", "CL3-4", "CL5-6")


@dataclass(frozen=True)
class Layer:
    source: str  # the file or option, for messages
    values: dict[str, Any]
    folder: Path | None = Path()  # what its file names are relative to; None takes them as they are


def named_file(name: str) -> Path:
    """The file behind a scenario's file key. Shipped files go by a prefix, so saved scenarios move between machines."""
    return DATA_DIR / name.removeprefix(SHIPPED_FILE_PREFIX) if name.startswith(SHIPPED_FILE_PREFIX) else Path(name)


def named_files(scenario: Scenario) -> list[str]:
    values = (attrgetter(key)(scenario) for key, field in leaf_fields().items() if FileName in field.metadata)
    return [name for value in values for name in as_list(value) if name and name not in INSURANCE_TABLES]


def as_list(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def subtable(field: FieldInfo) -> type[BaseModel] | None:
    kind = field.annotation
    return kind if isinstance(kind, type) and issubclass(kind, BaseModel) else None


def range_of(field: FieldInfo) -> Range | None:
    return next((item for item in field.metadata if isinstance(item, Range)), None)


@cache
def leaf_fields(table: type[BaseModel] = Scenario, prefix: str = "") -> dict[str, FieldInfo]:
    """Every dotted key that takes a value."""
    leaves: dict[str, FieldInfo] = {}
    for name, field in table.model_fields.items():
        inner = subtable(field)
        if inner and not range_of(field):
            leaves |= leaf_fields(inner, f"{prefix}{name}.")
        elif name != NOT_A_KEY:
            leaves[prefix + name] = field
    return leaves


def laid_over(below: dict[str, Any], layer: Layer, bare_from_year: int) -> dict[str, Any]:
    def merge(old: dict[str, Any], new: Any, table: type[BaseModel], prefix: str, shared: Range | None) -> dict:
        if not isinstance(new, dict):
            if not shared:
                example = prefix + next(iter(table.model_fields))
                raise InputError(f"{layer.source}: {prefix[:-1]} is a table: give a key in it, such as {example}.")
            new = dict.fromkeys(table.model_fields, new)
        merged = dict(old)
        for name, value in new.items():
            key = prefix + name
            if name not in table.model_fields or name == NOT_A_KEY:
                raise _unknown_key(
                    layer.source, key, value, [prefix + known for known in table.model_fields if known != NOT_A_KEY]
                )
            field = table.model_fields[name]
            if inner := subtable(field):
                merged[name] = merge(old.get(name, {}), value, inner, f"{key}.", range_of(field))
                continue
            try:
                merged[name] = leaf(old.get(name), value, field, range_of(field) or shared)
            except ValueError as error:
                raise InputError(f"{layer.source}: {key}: {str(error).rstrip('.')}.".replace("?.", "?")) from None
        return merged

    def leaf(old: Any, value: Any, field: FieldInfo, allowed: Range | None) -> Any:
        if FileName in field.metadata:
            if layer.folder is None:
                return value
            return (
                [_located(name, layer.folder) for name in value]
                if isinstance(value, list)
                else _located(value, layer.folder)
            )
        if allowed is None:
            return old | value if isinstance(old, dict) and isinstance(value, dict) else value
        if field.annotation == Dated:
            return replaced_from_first_date(old or {}, parse_dated(value, allowed, bare_from_year))
        if isinstance(value, dict):
            raise ValueError("this key takes one value for all years, not a table")
        return [allowed.checked(item) for item in value] if isinstance(value, list) else allowed.checked(value)

    return merge(below, layer.values, Scenario, "", None)


def validated(values: dict[str, Any], source: str) -> Scenario:
    try:
        return Scenario.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] != "value_error":
            cause += f", not {first['input']!r}"
        raise InputError(f"{source}: {place + ': ' if place else ''}{cause}.".replace("?.", "?")) from None


def _unknown_key(source: str, key: str, value: Any, siblings: list[str]) -> InputError:
    leaves = leaf_fields()
    elsewhere = [known for known in leaves if known.rpartition(".")[2] == key.rpartition(".")[2]]
    candidates = siblings if isinstance(value, dict) and "." not in key else [*siblings, *leaves]
    return InputError(f"{source}: unknown key '{key}'. {suggestion(key, set(elsewhere or candidates))}")


def _located(name: Any, folder: Path) -> str:
    if not isinstance(name, str | Path):
        raise ValueError(f"{name!r} is not a file name in quotes")
    name = str(name)
    if not name or name in INSURANCE_TABLES:
        return name
    located = name if name.startswith(SHIPPED_FILE_PREFIX) else str((folder / Path(name).expanduser()).resolve())
    if not named_file(located).exists():
        raise ValueError(f"no such file: {named_file(located)}")
    return located
