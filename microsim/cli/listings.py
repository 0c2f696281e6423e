"""The commands that only show what the model would read: `scenarios` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.inputs import parse_assignments
from microsim.support.i18n import Words
from microsim.support.terminal import say


def scenarios(lang: options.Lang = "en") -> None:
    """List the shipped scenarios."""
    table = microsim.scenarios()
    for name, description in table.itertuples(index=False):
        say(f"{name:{table['name'].str.len().max()}}  {Words(lang).description(name, description)}")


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
    microsim.check(file, kind, parse_assignments(settings), rows_shown=rows).show(lang)
