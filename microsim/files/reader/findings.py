"""Collect a table's errors, to report several at once, and notes on all that was skipped or assumed."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import pandas as pd

from microsim.files.reader.spelling import without_id_numbers
from microsim.support.errors import InputError
from microsim.support.vocabulary import Integers

_SHOWN_PER_CAUSE = 5
_SHOWN_IN_ALL = 25


@dataclass
class ColumnReading:
    header: str
    name: str  # Empty if the column is not used.
    unit: str = ""  # The unit in which the file's figures were read.


@dataclass(frozen=True)
class Loaded:
    """A clean table, and notes for the user on how it was read."""

    frame: pd.DataFrame
    notes: list[str]
    columns: list[ColumnReading] = field(default_factory=list)


@dataclass
class Findings:
    place: str
    notes: list[str] = field(default_factory=list)
    turned: bool = False  # Whether the file's records run across the top.
    _errors: list[tuple[int, str]] = field(default_factory=list)
    _error_count: int = 0

    def note(self, text: str) -> None:
        if (line := f"{self.place}: {without_id_numbers(text)}.") not in self.notes:
            self.notes.append(line)

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {without_id_numbers(cause)}")

    def add_errors(self, rows: Integers, column: str | None, cause: Callable[[int], str]) -> None:
        """Record an error in each of `rows`. `cause` takes a position in `rows`, and runs only for those shown."""
        self._error_count += len(rows)
        for position, row in enumerate(rows[:_SHOWN_PER_CAUSE]):
            down, across = ("column", "row") if self.turned else ("row", "column")
            where = f"{self.place}, {down} {row}" + (f", {across} {column}" if column else "")
            self._errors.append((row, f"{where}: {without_id_numbers(cause(position))}"))

    def raise_errors(self) -> None:
        if not self._errors:
            return
        lines = [line for _, line in sorted(self._errors, key=lambda error: error[0])[:_SHOWN_IN_ALL]]
        if self._error_count > len(lines):
            lines.append(f"... and {self._error_count - len(lines):,} more.")
        raise InputError("\n".join(lines))


def listed(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def option(key: str, *values: object) -> str:
    """Format a `--set read.KEY=VALUE` option so that it can be pasted into any shell."""
    text = f"read.{key}={','.join(map(str, values))}"
    return f"--set {text}" if re.fullmatch(r"[\w.=/+-]+", text) else f'--set "{text}"'
