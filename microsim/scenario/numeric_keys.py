"""List the keys that `solve`, `sweep` and `calibrate` can vary."""

from functools import cache
from typing import NamedTuple

from microsim.scenario.dated import Dated
from microsim.scenario.keys import keys_with, leaf_fields, range_of, subtable


class NumericKey(NamedTuple):
    whole: bool
    dated: bool


@cache
def numeric_keys() -> dict[str, NumericKey]:
    keys = {}
    for key, field in leaf_fields().items():
        if key in keys_with("not_a_lever") or not range_of(field) or field.annotation == list[float]:
            continue
        parts = table.model_fields if (table := subtable(field)) else ()
        for name in (key, *(f"{key}.{part}" for part in parts)):
            keys[name] = NumericKey(field.annotation is int, field.annotation == Dated)
    return keys
