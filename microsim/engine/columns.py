"""Columns: one array for each attribute of a person, with a row for each person.

A set of columns is declared as a bundle whose fields have the annotations below. A field can also be another such
bundle, so that `records.life.birth_month` reaches a life's columns from a scheme's.
"""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

from microsim.support.jit import kernel, vectorised
from microsim.support.jit.bundles import array_form, hints_of
from microsim.support.vocabulary import Integers

Flags = Annotated[Any, np.int8, 1]
Months = Annotated[Any, np.int16, 1]
Ranks = Annotated[Any, np.int16, 1]  # a place in a queue, from 0 to RANKS - 1
Numbers = Annotated[Any, np.uint32, 1]
Counts = Annotated[Any, np.int64, 1]
Ratios = Annotated[Any, np.float32, 1]
Amounts = Annotated[Any, np.float64, 1]
_Bytes = Annotated[Any, np.uint8, 1]

NEVER = np.iinfo(np.int16).max  # the month of something that has not happened
RANKS = 10_000
_PAGE_BYTES, _STAGGER_BYTES = 4096, 11 * 64


@vectorised
def rank_limit(share: float) -> int:
    """Return the rank below which this share of persons lie."""
    return np.int16(share * RANKS + 0.5)  # type: ignore[return-value]


def column_types(columns: type) -> dict[str, Any]:
    """Return the dtype of each column that a bundle declares, leaving out its numbers and inner bundles."""
    return {name: form[0] for name, hint in hints_of(columns).items() if (form := array_form(hint))}


def empty_columns(dtypes: Mapping[str, Any], rows: int) -> dict[str, np.ndarray]:
    """Allocate columns of zeros in one piece of memory, which is large enough for the system to use huge pages.

    Each column starts at a different offset within a page, so that the same row of two columns does not compete for
    one place in the processor's cache.
    """
    pages = [-(-rows * np.dtype(dtype).itemsize // _PAGE_BYTES) for dtype in dtypes.values()]
    spans = [count * _PAGE_BYTES + _STAGGER_BYTES for count in pages]
    memory = np.zeros(sum(spans) + _PAGE_BYTES, np.uint8)
    starts = np.cumsum([-memory.ctypes.data % _PAGE_BYTES, *spans[:-1]])
    return {name: np.frombuffer(memory, dtypes[name], rows, start) for name, start in zip(dtypes, starts, strict=True)}


def copy_blocks(
    source: Mapping[str, np.ndarray],
    source_rows: Integers,
    target: Mapping[str, np.ndarray],
    target_rows: Integers,
    sizes: Integers,
) -> None:
    """Copy each block's rows from `source_rows` to `target_rows`, in every column."""
    rows = np.array([source_rows.ravel(), target_rows.ravel(), sizes.ravel()])
    for name, column in source.items():
        copy_spans(column.view(np.uint8), target[name].view(np.uint8), rows * column.itemsize)


@kernel
def copy_spans(source: _Bytes, target: _Bytes, spans: Annotated[Any, np.int64, 2]) -> None:
    for at in range(spans.shape[1]):
        old, new = source[spans[0, at] :], target[spans[1, at] :]
        for place in range(np.uint64(spans[2, at])):
            new[place] = old[place]
