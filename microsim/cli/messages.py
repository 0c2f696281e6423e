"""Show a command's progress, and then save and print its result, in the language of --lang."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import typer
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
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task, last_logged = bar.add_task(words("busy_starting"), total=None), 0.0
    compiling = compiling_told_to(lambda count: bar.update(task, description=f"{COMPILING}: {count} functions"))

    def advance(done: int, total: int) -> None:
        nonlocal last_logged
        bar.update(task, description=label, completed=done, total=total)
        last_logged = last_logged or time.monotonic()
        if not console.is_terminal and time.monotonic() - last_logged > _LOG_SECONDS:
            last_logged = time.monotonic()
            print(f"{label}: {done:,} of {total:,}", file=sys.stderr)

    with bar, compiling if console.is_terminal else nullcontext():
        yield advance


def run_and_save(
    work: Callable, folder: Path, lang: str, formats: list[str] | None, report: bool = True, busy: str = "simulating"
) -> None:
    """Call `work` with a progress bar, save its result in the folder, and print the summary."""
    with progress_bar(busy) as progress:
        result = work(progress=progress)
        result.save(folder, lang, report, formats or ())
    result.show(lang)
    say_folder(folder, report and (folder / "report.html").exists())


def save_and_show(answer: Any, out: Path | None, lang: str, formats: list[str] | None, as_json: Any = None) -> None:
    """Save the answer if there is a folder for it. Then print `as_json` if that is given, and otherwise the summary."""
    if out:
        answer.save(out, lang, chart_formats=formats or ())
    if as_json is not None:
        typer.echo(json.dumps(as_json, indent=2))
        return
    answer.show(lang)
    if out:
        say_folder(out)
