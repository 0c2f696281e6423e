"""Print text and tables on the terminal, even in an encoding that lacks some characters, as on Chinese Windows."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable, Sequence

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table

from microsim.support.i18n import Words

LOOK_ALIKES = "microsim-look-alikes"  # The name of an error handler for `str.encode`.
_PLAIN = {"−": "-", "–": "-", "—": "-", "×": "x", "±": "+/-", "→": "->", "≥": ">=", "≤": "<=", "“": '"', "”": '"'}


def say(text: str | Table = "") -> None:
    """Print text as it is, without taking brackets or colons in a user's names for markup."""
    console = Console(markup=False, emoji=False, highlight=False, force_jupyter=False)
    with console.capture() as rendered:
        console.print(text, soft_wrap=isinstance(text, str))
    typer.echo(rendered.get().encode(console.encoding, LOOK_ALIKES).decode(console.encoding), nl=False)


def show_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print labels in the first column and figures in the others. A narrow terminal wraps cells, losing nothing."""
    rows = list(rows)
    columns = [
        Column(header, justify="right" if index else "left", overflow="fold")
        for index, header in enumerate(headers or [""] * len(rows[0]))
    ]
    table = Table(
        *columns, show_header=bool(headers), box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for row in rows:
        table.add_row(*row)
    if title:
        say(title)
    say(table)
    say()


def say_notes(notes: Iterable[str], lang: str) -> None:
    words = Words(lang, "terminal")
    for note in notes:
        say(words("note", text=words.retold(note)))


def warn(notes: Iterable[str], lang: str) -> None:
    """Print notes on standard error, so that standard output stays free for JSON."""
    for note in notes:
        typer.echo(Words(lang).retold(note), err=True)


def _look_alike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = _PLAIN.get(character) or unicodedata.normalize("NFKC", character)
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1


def keep_output_readable() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=LOOK_ALIKES)


codecs.register_error(LOOK_ALIKES, _look_alike)
