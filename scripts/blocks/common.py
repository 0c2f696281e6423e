"""Read measured figures, format them, and put blocks into the manual's pages."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from microsim.report.kit.units import number

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCKS: dict[str, Callable[[], str]] = {}


def block(function: Callable[[], str]) -> Callable[[], str]:
    BLOCKS[function.__name__] = function
    return function


def read(name: str, *index: str) -> pd.DataFrame:
    frame = pd.read_csv(ROOT / "docs" / "figures" / f"{name}.csv")
    return frame.set_index(list(index)) if index else frame


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (headers, *rows)]
    return "\n".join([lines[0], "|---|" + "--:|" * (len(headers) - 1), *lines[1:]])


def year(value: float) -> str:
    return f"{value:.0f}" if value <= 2100 else ">2100"


def points(share: float) -> str:
    return number(100 * share, 1, signed=True)


def filled(page: Path, marker: str, writers: Mapping[str, Callable[[], str]]) -> str:
    marked = re.compile(rf"(<!-- {marker}: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}{writers[found[2]]()}\n{found[3]}", page.read_text("utf-8"))
