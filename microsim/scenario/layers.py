"""Lay one set of keys over another, and check each key against the schema."""

from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from microsim.scenario.dated import Dated, Range, parse_dated, replaced_from_first_date
from microsim.scenario.fields import FileName
from microsim.scenario.keys import leaf_fields, range_of, subtable
from microsim.scenario.schema import NOT_A_KEY, Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR
from microsim.support.vocabulary import INSURANCE_TABLES

SHIPPED_FILE_PREFIX = "data:"


@dataclass(frozen=True)
class Layer:
    source: str  # the file or option that messages name
    values: dict[str, Any]
    folder: Path | None = Path()  # file names are relative to this folder; with None they are not looked up


def named_file(name: str) -> Path:
    """Return the path that a file key names. Shipped files start with "data:", which works on any machine."""
    return DATA_DIR / name.removeprefix(SHIPPED_FILE_PREFIX) if name.startswith(SHIPPED_FILE_PREFIX) else Path(name)


def named_files(scenario: Scenario) -> list[str]:
    values = (attrgetter(key)(scenario) for key, field in leaf_fields().items() if FileName in field.metadata)
    return [name for value in values for name in as_list(value) if name and name not in INSURANCE_TABLES]


def as_list(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def laid_over(below: dict[str, Any], layer: Layer, bare_from_year: int) -> dict[str, Any]:
    """Return `below` with the layer's values on top. A dated key given without a date starts in `bare_from_year`."""

    def merge(old: dict[str, Any], new: Any, table: type[BaseModel], prefix: str, shared: Range | None) -> dict:
        names = [name for name in table.model_fields if name != NOT_A_KEY]
        if not isinstance(new, dict):
            if not shared:
                example = prefix + names[0]
                raise InputError(f"{layer.source}: {prefix[:-1]} is a table: give a key in it, such as {example}.")
            new = dict.fromkeys(names, new)
        merged = dict(old)
        for name, value in new.items():
            key = prefix + name
            if name not in names:
                raise _unknown_key(layer.source, key, value, [prefix + known for known in names])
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
        if FileName in field.metadata and layer.folder is not None:
            folder = layer.folder
            return [_located(name, folder) for name in value] if isinstance(value, list) else _located(value, folder)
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
