"""Write result tables as CSV or Parquet, and load them back exactly."""

import csv
import io
import json
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from microsim.files.reader.formula_guard import guard, unguard
from microsim.files.writing.atomic import atomic_file
from microsim.support.errors import InputError


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write the columns, not the index, in the format that the suffix names. Equal frames give equal bytes."""
    as_parquet = _is_parquet(Path(path))
    with atomic_file(path) as draft, draft.open("wb") as file:
        if as_parquet:
            frame.to_parquet(file, index=False)
        else:
            text = _csv_text(frame)
            # Without the byte-order mark Excel shows Chinese text in the wrong code page.
            file.write(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def write_json(values: dict[str, Any], path: Path) -> None:
    path.write_bytes((json.dumps(values, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode())


def read_result_table(path: str | os.PathLike[str], text_columns: Collection[str] = ("id",)) -> pd.DataFrame:
    """Load what `write_table` wrote. CSV has no types: `text_columns` stay text even if they hold only digits."""
    as_parquet = _is_parquet(Path(path))
    try:
        content = io.BytesIO(Path(path).read_bytes())
        if as_parquet:
            return pd.read_parquet(content)
        frame = pd.read_csv(content, dtype=str, keep_default_na=False, na_values=[""])
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    except (ValueError, pa.ArrowException) as error:
        raise InputError(f"{path}: this is not a result table: {error}") from None
    for name, column in frame.items():
        frame[name] = unguard(column) if name in text_columns else _typed(column)
    return frame.set_axis(list(unguard(pd.Series(frame.columns))), axis="columns")


def _typed(texts: pd.Series) -> pd.Series:
    """Convert text to numbers or booleans with Arrow, since pandas before 3.1 can misread a float's last digit."""
    cells = pa.array(texts, pa.string())
    for kind in (pa.int64(), pa.float64(), pa.bool_()):
        with suppress(pa.ArrowInvalid):
            return cells.cast(kind).to_pandas()
    return unguard(texts)


def _is_parquet(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"{path}: a table's name must end in .csv or .parquet.")
    return path.suffix.lower() == ".parquet"


def _csv_text(frame: pd.DataFrame) -> str:
    table = frame.set_axis(range(frame.shape[1]), axis="columns").reset_index(drop=True)
    for at, kind in enumerate(table.dtypes):
        if kind == "float32" or not pd.api.types.is_numeric_dtype(kind):
            table[at] = _guarded(table[at])
    header = [guard(str(name)) for name in frame.columns]
    text = table.to_csv(index=False, header=header, lineterminator="\n")
    if "\r" in text:  # Some Python versions leave a carriage return unquoted, and it would end the row.
        return table.to_csv(index=False, header=header, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return text


def _guarded(column: pd.Series) -> pd.Series:
    if column.dtype == "float32":
        return column.astype("float64")  # A float32's shortest digits would load back as a different float64.
    if isinstance(column.dtype, pd.StringDtype) and all(guard(text) is text for text in column.unique()):
        return column
    return pd.Series([guard(cell) for cell in column.astype(object)], column.index, object)
