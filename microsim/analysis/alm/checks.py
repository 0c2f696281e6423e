"""Check the inputs of `alm` and `annuity`, and read their TOML files into dataclasses."""

import json
import math
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from microsim.files.reader.text import read_text
from microsim.support.errors import InputError, suggestion

Settings = TypeVar("Settings")

# Set as a dataclass's `__pydantic_config__`, so that a misspelt key is refused.
NO_OTHER_KEYS = ConfigDict(extra="forbid", allow_inf_nan=False)
# This range admits any long-run average of growth, interest or returns, but catches a percentage such as 3.
YEARLY_RATE_RANGE = (-0.2, 0.3)


def check_range(name: str, value: float, low: float, high: float = math.inf) -> None:
    if not (low <= value <= high and math.isfinite(value)):
        bounds = f"between {low:g} and {high:g}" if math.isfinite(high) else f"at least {low:g}"
        raise InputError(f"{name} is {value:g}, but must be {bounds}.")


def check_fraction(name: str, value: float, low: float, high: float) -> None:
    """Check a range like `check_range`, and add advice if the value looks like a percentage."""
    try:
        check_range(name, value, low, high)
    except InputError as error:
        if low <= value / 100 <= high:
            raise InputError(f"{error} Rates are fractions: for {value:g}% write {value / 100:g}.") from None
        raise


def check_distinct(kind: str, names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"The {kind} '{name}' is listed twice.")


def read_settings(path: Path, kind: type[Settings]) -> Settings:
    """Read a TOML file into the dataclass `kind`. The error lists every fault with its place in the file."""
    adapter = TypeAdapter(kind)
    try:
        # Given JSON, strict mode accepts tables and arrays, yet refuses `true` or "0.3" for a number.
        return adapter.validate_json(json.dumps(tomllib.loads(read_text(path)), default=str), strict=True)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: this is not valid TOML: {error}.") from None
    except RecursionError:
        raise InputError(f"{path}: the values are nested too deeply.") from None
    except ValidationError as error:
        schema = adapter.json_schema()
        keys = {key for table in (schema, *schema.get("$defs", {}).values()) for key in table["properties"]}
        raise InputError("\n".join(_describe(path, fault, keys) for fault in error.errors())) from None


def _describe(path: Path, fault: Any, keys: set[str]) -> str:
    place = "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in fault["loc"])
    if fault["type"] == "missing":
        return f"{path}{place}: this key is missing."
    if fault["type"] == "unexpected_keyword_argument":
        key = fault["loc"][-1]
        hint = "It belongs in another table, or above the first." if key in keys else suggestion(key, keys)
        return f"{path}{place}: unknown key. {hint}"
    return f"{path}{place}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}."
