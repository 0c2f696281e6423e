"""A table of text, for a page or the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """The first column holds labels. The others hold right-aligned figures, or left-aligned text if `prose`."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    prose: bool = False
