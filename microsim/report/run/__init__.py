"""The report of one run."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from microsim.runs.results import Results


def prepare_to_write() -> None:
    """Import, read and load now what any report of a run will need."""
    from microsim.report.run.page import rehearse

    rehearse()


def write_report(results: "Results", folder: Path, lang: str, formats: Sequence[str]) -> None:
    """It stands here so that a process can hand it to another without importing matplotlib itself."""
    from microsim.report.run.page import run_page

    run_page(results, lang).write(folder, formats)
