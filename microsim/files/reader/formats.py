"""Read any supported file as grids of text. The content decides the format, since suffixes are often wrong."""

import gzip
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
from python_calamine import CalamineWorkbook

from microsim.files.reader.delimited import HeaderScore, split_text
from microsim.files.reader.grid import HEADER_SEARCH_ROWS, MAX_SHEET_CELLS, MAX_TABLE_BYTES, Grid, check_size
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import matches, plain, trimmed
from microsim.files.reader.text import MEGABYTE, read_bytes
from microsim.support.errors import InputError, suggestion

SheetChoice = Callable[[list[str]], list[str]]

_ZIP, _OLD_EXCEL, _GZIP, _PARQUET, _STATA = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"<stata_dta>"
_PLAIN_DIGITS = 1e10  # Arrow writes larger numbers with an exponent.
_EXACT_INTEGERS = 1e15  # Spreadsheets keep 15 digits.


def read_grids(path: Path, options: ReadOptions, header_score: HeaderScore, sheets: SheetChoice) -> dict[str, Grid]:
    """Return one grid per sheet, by name. A file without sheets gives one grid with an empty name."""
    place, content = str(path), read_bytes(path, MAX_TABLE_BYTES)
    if content.startswith(_GZIP):
        with _damage_explained(place, "gzip"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_TABLE_BYTES + 1)
        _check_unpacked_size(place, len(content))
    if content.startswith((_ZIP, _OLD_EXCEL)):
        with _damage_explained(place, "workbook"):
            return _workbook_grids(content, place, options, sheets)
    if content.startswith(_PARQUET):
        with _damage_explained(place, "Parquet"):
            return {"": _frame_grid(_parquet_frame(content, place), place)}
    if content.startswith(_STATA) or re.match(rb"[\x66-\x73][\x01\x02]\x01", content):
        with _damage_explained(place, "Stata"):
            return {"": _frame_grid(_stata_frame(content, options), place)}
    return {"": split_text(content, place, options, header_score)}


@contextmanager
def _damage_explained(place: str, format_name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # The libraries raise errors of every kind on a damaged file.
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"{place}: not a readable {format_name} file; damaged or encrypted? ({cause})") from error


def _check_unpacked_size(place: str, size: int) -> None:
    if size > MAX_TABLE_BYTES:
        raise InputError(f"{place}: unpacked, it is over the limit of {MAX_TABLE_BYTES // MEGABYTE:,} MB.")


def _workbook_grids(content: bytes, place: str, options: ReadOptions, sheets: SheetChoice) -> dict[str, Grid]:
    if content.startswith(_ZIP):
        _check_sheet_sizes(content, place)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = workbook.sheet_names
    if options.sheet and len(names) > 1:
        chosen = [name for name in names if plain(name) == plain(options.sheet)]
        if not chosen:
            raise InputError(f"{place}: read.sheet: no sheet is '{options.sheet}'. {suggestion(options.sheet, names)}")
    else:
        chosen = sheets(names)
    grids = {}
    for name in chosen:
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        texts = map(_sheet_column, zip(*rows, strict=True))
        where = f"{place}, sheet '{name}'" if len(names) > 1 else place
        grids[name] = Grid(where, [trimmed(column) for column in texts])
        if len(names) > 1:
            grids[name].notes.append(f"this is one of the workbook's {len(names)} sheets")
    return grids


def _check_sheet_sizes(content: bytes, place: str) -> None:
    """Refuse huge sheets: each is loaded as a full rectangle, so one far-off cell could exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            _check_unpacked_size(place, member.file_size)
            with archive.open(member) as part:
                extent = re.search(rb'dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', part.read(4096))
            if extent:
                columns = sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(reversed(extent[1])))
                check_size(place, int(extent[2]), columns, MAX_SHEET_CELLS)


def _sheet_column(cells: tuple) -> pa.Array:
    """Convert a column to text, all at once if the cells below the header have one type."""
    body = cells[HEADER_SEARCH_ROWS:]
    kinds = set(map(type, body))
    if kinds == {str}:
        texts = pa.array(body, pa.string())
    elif kinds == {float} and (numbers := pd.Series(np.array(body))).abs().max() < _PLAIN_DIGITS:
        texts = _column_text(numbers)
    else:
        texts = pa.array(map(_cell_text, body), pa.string(), size=len(body))
    return pa.concat_arrays([pa.array(map(_cell_text, cells[:HEADER_SEARCH_ROWS]), pa.string()), texts])


def _cell_text(cell: object) -> str:
    if type(cell) is not float:
        return str(cell)
    if abs(cell) >= _EXACT_INTEGERS:
        return f"{cell:.16e}"
    if cell.is_integer():
        return str(int(cell))
    text = repr(cell)
    return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 cannot be read as 1,234.


def _parquet_frame(content: bytes, place: str) -> pd.DataFrame:
    metadata = pyarrow.parquet.read_metadata(pa.BufferReader(content))
    check_size(place, metadata.num_rows, metadata.num_columns)
    frame = pd.read_parquet(pa.BufferReader(content), dtype_backend="numpy_nullable")
    return frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame


def _stata_frame(content: bytes, options: ReadOptions) -> pd.DataFrame:
    with warnings.catch_warnings(action="ignore"):  # pandas warns of the old encodings that are corrected below.
        reader = pd.io.stata.StataReader(io.BytesIO(content))
        frame = reader.read(convert_categoricals=False)
        labels = _value_labels(reader, frame)

    def recoded(cell: object) -> object:
        """Decode text from Stata before version 14, which used the local code page. Pandas assumes Latin-1."""
        if isinstance(cell, str) and not cell.isascii():
            for encoding in ("utf-8", options.encoding or "gb18030"):
                with suppress(UnicodeError):
                    return cell.encode("latin-1").decode(encoding)
        return cell

    if not re.match(rb"<stata_dta><header><release>(118|119|12)", content):
        frame = frame.rename(columns=recoded)
        for name in frame.select_dtypes(exclude=["number", "datetime"]):
            frame[name] = frame[name].map(recoded)
        labels = [{code: recoded(text) for code, text in own.items()} for own in labels]
    for name, own in zip(frame, labels, strict=True):
        if own and (labelled := frame[name].map(own)).notna().any():
            frame[name] = labelled.astype(object).fillna(pd.Series(_column_text(frame[name]), frame.index, object))
    return frame


def _value_labels(reader: Any, frame: pd.DataFrame) -> list[dict]:
    """Return each column's value labels. Pandas itself refuses a file in which two codes share a label."""
    known = reader.value_labels()
    return [known.get(name, {}) for name in getattr(reader, "_lbllist", frame.columns)]


def _frame_grid(frame: pd.DataFrame, place: str) -> Grid:
    check_size(place, *frame.shape)
    columns = [pa.concat_arrays([pa.array([str(name)]), _column_text(column)]) for name, column in frame.items()]
    return Grid(place, [trimmed(column) for column in columns], first_row=0)


def _column_text(column: pd.Series) -> pa.Array:
    is_number = pd.api.types.is_numeric_dtype(column)
    cells = pa.array(column if is_number else column.astype("string"))
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    if pa.types.is_floating(cells.type):
        with suppress(pa.ArrowInvalid):
            if not pc.any(pc.greater_equal(cells, _EXACT_INTEGERS)).as_py():
                cells = cells.cast(pa.int64())  # Keeps a long id out of exponent notation.
    texts = cells.cast(pa.string()).fill_null("")
    if pa.types.is_floating(cells.type):  # Write 1.234 as 1.2340, which cannot be mistaken for 1,234.
        texts = pc.if_else(matches(texts, r"-?\d+\.\d{3}"), pc.binary_join_element_wise(texts, "0", ""), texts)
    return texts
