"""Print a command's own messages, such as its progress, in the language of --lang."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from microsim.support.i18n import Words, checked_language
from microsim.support.runtime.compile_progress import COMPILING, compiling_told_to
from microsim.support.terminal import say

_LOG_SECONDS = 10  # Without a terminal to draw a bar on, a line of progress is printed this often.
LANGUAGE: ContextVar[str] = ContextVar("language")


def set_language(lang: str) -> str:
    LANGUAGE.set(checked_language(lang))
    return lang


def words(key: str, /, **values: object) -> str:
    return Words(LANGUAGE.get(), "terminal")(key, **values)


def say_folder(folder: Path, has_report: bool = False) -> None:
    say(words("results_with_report" if has_report else "results", folder=folder))


@contextmanager
def progress_bar(activity: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function to call with the steps done and the total. The bar is on standard error, and then vanishes."""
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
