"""Sort lives into a user's own groups, by any column of the persons export or by a function of that table."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from microsim.measures.distribution.cells import LABELS
from microsim.support.errors import InputError, suggestion

Grouping = str | Callable[[pd.DataFrame], Any]
MOST_GROUPS = 250  # in one grouping, which is enough for every year of birth
_RANGE = re.compile(r"(-?[\d.]+)\s*[-–:]\s*(-?[\d.]+)")


def group_columns(persons: pd.DataFrame, by: Sequence[Grouping]) -> pd.DataFrame:
    """Return a categorical column for each grouping. A life that is in none of its groups is left blank."""
    if not by:
        return pd.DataFrame(index=persons.index)
    lives = persons.assign(birth_year=persons["birth"].astype("string").str[:4].astype(int))
    columns: dict[str, pd.Categorical] = {}
    for grouping in by:
        name, labels = _by_function(grouping, lives) if callable(grouping) else _by_column(grouping, lives)
        if name in columns and callable(grouping):
            name += f"_{len(columns) + 1}"
        if name in columns:
            raise InputError(f"--by {name}: it is given twice. For several groups, write {name}=A,B.")
        if len(labels.categories) > MOST_GROUPS:
            raise InputError(f"--by {name}: it has more than {MOST_GROUPS} values. Give ranges: {name}=0-10,10-20.")
        columns[name] = labels.rename_categories(lambda each: f"{each:g}" if isinstance(each, float) else str(each))
    return pd.DataFrame(columns, index=persons.index)


def _by_function(function: Callable[[pd.DataFrame], Any], lives: pd.DataFrame) -> tuple[str, pd.Categorical]:
    name, labels = getattr(function, "__name__", "group").replace("<lambda>", "group"), function(lives)
    if np.shape(labels) != (len(lives),):
        raise InputError(f"by: {name} must return one label for each row of the frame that it is given.")
    return name, pd.Categorical(labels.reindex(lives.index) if isinstance(labels, pd.Series) else labels)


def _by_column(text: str, lives: pd.DataFrame) -> tuple[str, pd.Categorical]:
    """Group by COLUMN or COLUMN=A,B,C. A range such as 0-10 includes its ends; if two overlap, the first wins."""
    name, _, listed = (part.strip() for part in unicodedata.normalize("NFKC", str(text)).partition("="))
    if name not in lives:
        raise InputError(f"--by {text}: lives have no column '{name}'. {suggestion(name, lives.columns)}")
    if not listed:
        order = LABELS[name] if name in LABELS and name != "quintile" else None  # the order of the other tables
        return name, pd.Categorical(lives[name].astype(object), order).remove_unused_categories()
    labels = list(dict.fromkeys(part.strip() for part in listed.split(",")))
    members = [_members(lives[name], label, text) for label in labels]
    return name, pd.Categorical.from_codes(np.select(members, range(len(labels)), -1), labels)


def _members(column: pd.Series, label: str, text: str) -> np.ndarray:
    if pd.api.types.is_bool_dtype(column) or not pd.api.types.is_numeric_dtype(column):
        values = column.astype("string").str.lower()
        if not (members := values.eq(label.lower()).fillna(False).to_numpy(bool)).any():
            raise InputError(f"--by {text}: no life has '{label}'. {suggestion(label, values.dropna().unique()[:20])}")
        return members
    try:
        low, high = map(float, ends.groups() if (ends := _RANGE.fullmatch(label)) else (label, label))
    except ValueError:
        raise InputError(f"--by {text}: '{label}' is neither a number nor a range such as 1975-1985.") from None
    if low > high:
        raise InputError(f"--by {text}: {label} runs backwards. Write both ends in full, as in 1975-1985.")
    return column.between(low, high).to_numpy(bool)
