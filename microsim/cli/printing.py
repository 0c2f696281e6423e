"""Text, tables and progress on the terminal."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column, Table

from microsim.cli.streams import LOOK_ALIKES
from microsim.support.i18n import Words
from microsim.support.runtime.compile_progress import COMPILING, compiling_told_to

_LOG_SECONDS = 10  # between lines of progress, where there is no terminal to draw a bar on
_WORDS: ContextVar[Words] = ContextVar("words")


def speak(lang: str) -> str:
    """Choose the language of this command's summary."""
    _WORDS.set(Words(lang, "terminal"))
    return lang


def words(key: str, /, **values: object) -> str:
    return _WORDS.get()(key, **values)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(words("note", text=_WORDS.get().retold(note)))


def say_folder(folder: Path, has_report: bool = False) -> None:
    say(words("results_with_report" if has_report else "results", folder=folder))


def tell_how_read(notes: Iterable[str]) -> None:
    """Standard output stays free for JSON."""
    for note in notes:
        typer.echo(_WORDS.get().retold(note), err=True)


def say(text: str | Table = "") -> None:
    """Prints text as it is: brackets and colons in a user's names are no markup."""
    console = Console(markup=False, emoji=False, highlight=False)
    with console.capture() as rendered:
        console.print(text, soft_wrap=isinstance(text, str))
    typer.echo(rendered.get().encode(console.encoding, LOOK_ALIKES).decode(console.encoding), nl=False)


def show_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column holds labels and the others figures. A narrow terminal folds cells and cuts nothing off."""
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


@contextmanager
def progress_bar(activity: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (steps done, steps in all). It writes to standard error, and the bar goes when done."""
    console, label = Console(stderr=True), words(f"busy_{activity}")
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    last_logged: float | None = None
    with (
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
        ExitStack() as stack,
    ):
        task = bar.add_task(words("busy_starting"), total=None)
        if console.is_terminal:
            stack.enter_context(
                compiling_told_to(lambda count: bar.update(task, description=f"{COMPILING}: {count} functions"))
            )

        def advance(done: int, total: int) -> None:
            nonlocal last_logged
            bar.update(task, description=label, completed=done, total=total)
            last_logged = last_logged or time.monotonic()
            if not console.is_terminal and time.monotonic() - last_logged > _LOG_SECONDS:
                last_logged = time.monotonic()
                print(f"{label}: {done:,} of {total:,}", file=sys.stderr)

        yield advance
