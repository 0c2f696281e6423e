"""`microsim check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import say, say_notes, show_table, words

_MOST_COLUMNS = 30


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any table that the model reads.")],
    kind: Annotated[
        str | None,
        typer.Option(help="members, career, wages, life-table, population, targets or returns [by its header]."),
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="read.KEY=VALUE", help="Settle what the file leaves open.")
    ] = None,
    rows: Annotated[int, typer.Option(min=0, help="How many of the first rows to show.")] = 3,
    lang: options.Lang = "en",
) -> None:
    """Show how a file would be read: its columns, units, first rows and warnings. Nothing is run or written."""
    from microsim.files.reader.spelling import quoted
    from microsim.scenario.loading import parse_assignments

    answer = microsim.check(file, kind, parse_assignments(settings or ()))
    summary, columns = answer.summary, answer.tables["columns"]
    spacing = words("periods_a_year", count=summary["periods_per_year"]) if "periods_per_year" in summary else ""
    say(words("read_as", file=file, kind=summary["kind"], rows=f"{summary['rows']:,}", spacing=spacing) + "\n")
    cells = [
        (quoted(row.header), row.name or words("not_used"), row.unit)
        for row in columns.head(_MOST_COLUMNS).itertuples()
    ]
    show_table("", (words("files_column"), words("meaning"), words("unit")), cells)
    if len(columns) > _MOST_COLUMNS:
        say(words("more_columns", count=f"{len(columns) - _MOST_COLUMNS:,}") + "\n")
    if rows:
        first = answer.tables["rows"].head(rows).dropna(axis="columns", how="all").iloc[:, :_MOST_COLUMNS]
        values = [(str(name), *map(_shown, column)) for name, column in first.items()]
        show_table(words("first_rows"), ("", *map(str, range(1, len(first) + 1))), values)
    say_notes(note.removeprefix(f"{file}: ") for note in answer.notes)


def _shown(value: Any) -> str:
    if value is None or value != value:
        return ""
    return f"{value:,.10g}" if isinstance(value, float) else repr(str(value))[1:-1]
