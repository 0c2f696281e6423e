"""Options and printing that `annuity` and `alm` share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table

from microsim.errors import InputError, suggestion

if TYPE_CHECKING:
    import pandas as pd

    from microsim.inputs.findings import Loaded
    from microsim.inputs.options import ReadOptions

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables as CSV and the charts as SVG here.")]
ReadSettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="read.KEY=VALUE", help="Settle what a file leaves open; a message says when."),
]


def assignments(option: str, texts: Iterable[str] | None, example: str) -> list[tuple[str, str]]:
    """Each NAME=VALUE given with a repeated option."""
    pairs = []
    for text in texts or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: give a name and a value, as in {option} {example}.")
        pairs.append((name, value))
    return pairs


def read_options(settings: Iterable[str] | None) -> "ReadOptions":
    from pydantic import ValidationError

    from microsim.inputs.options import ReadOptions

    known = [f"read.{name}" for name in ReadOptions.model_fields]
    values: dict[str, Any] = {}
    for key, value in assignments("--set", settings, "read.decimal=comma"):
        parts = key.split(".", 2)
        if ".".join(parts[:2]) not in known:
            raise InputError(f"--set {key}: unknown key. {suggestion(key, known)}")
        earlier = values.get(parts[1])
        entries = earlier if isinstance(earlier, dict) else {}
        values[parts[1]] = {**entries, parts[2]: value} if parts[2:] else value
    try:
        return ReadOptions(**values)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"--set read.{fault['loc'][0]}: {fault['msg'].removeprefix('Value error, ')}.") from None


def noted(loaded: "Loaded") -> "pd.DataFrame":
    """The table, once the user has been told how it was read. Standard output stays free for JSON."""
    for note in loaded.notes:
        typer.echo(note, err=True)
    return loaded.frame


def say(text: str | Table = "") -> None:
    """Prints text as it is: brackets and colons in a user's names are no markup."""
    console = Console(markup=False, emoji=False, highlight=False)
    with console.capture() as rendered:
        console.print(text)
    # A terminal that has no Chinese shows escapes instead of failing.
    typer.echo(rendered.get().encode(console.encoding, "backslashreplace").decode(console.encoding), nl=False)


def show_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column holds labels and the others figures. A narrow terminal folds cells and cuts nothing off."""
    columns = [
        Column(header, justify="right" if index else "left", overflow="fold") for index, header in enumerate(headers)
    ]
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in rows:
        table.add_row(*row)
    say(title)
    say(table)
    say()
