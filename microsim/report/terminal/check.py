"""Print the result of `check`."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from microsim.files.reader.spelling import quoted
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table

_MOST_COLUMNS = 30


def show_file(
    file: str, summary: Mapping[str, Any], columns: pd.DataFrame, rows: pd.DataFrame, notes: Iterable[str], lang: str
) -> None:
    words = Words(lang, "terminal")
    spacing = words("periods_a_year", count=summary["periods_per_year"]) if "periods_per_year" in summary else ""
    say(words("read_as", file=file, kind=summary["kind"], rows=f"{summary['rows']:,}", spacing=spacing) + "\n")
    cells = [(quoted(row.header), row.name or words("not_used"), row.unit) for row in columns.itertuples()]
    show_table("", (words("files_column"), words("meaning"), words("unit")), cells[:_MOST_COLUMNS])
    if len(columns) > _MOST_COLUMNS:
        say(words("more_columns", count=f"{len(columns) - _MOST_COLUMNS:,}") + "\n")
    if len(rows):
        filled = rows.dropna(axis="columns", how="all").iloc[:, :_MOST_COLUMNS]
        values = [(str(name), *map(_cell, column)) for name, column in filled.items()]
        show_table(words("first_rows"), ("", *map(str, range(1, len(rows) + 1))), values)
    say_notes((note.removeprefix(f"{file}: ") for note in notes), lang)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,.10g}" if isinstance(value, float) else repr(str(value))[1:-1]  # `repr` escapes control codes.
