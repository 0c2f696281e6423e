"""A table of text, for a page or the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass

from microsim.support.terminal import show_table


@dataclass(frozen=True)
class Table:
    """The first column holds labels. The others hold right-aligned figures, or left-aligned text if `prose`."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    prose: bool = False


def show_tables(*tables: Table) -> None:
    """Print the tables that have rows."""
    for table in tables:
        if table.rows:
            show_table(table.caption, table.headers, table.rows)
