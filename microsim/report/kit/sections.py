"""Build a page's sections from blocks that may be missing or empty."""

from collections.abc import Iterable, Mapping

from microsim.report.kit.page import Block, Section
from microsim.report.kit.table import Table
from microsim.support.i18n import Words


def with_content(blocks: Iterable[Block | None]) -> list[Block]:
    """Drop None, empty paragraphs and tables without rows."""
    return [block for block in blocks if block and not (isinstance(block, Table) and not block.rows)]


def headed(sections: Mapping[str, Iterable[Block | None]], words: Words) -> list[Section]:
    """Return a section for each name, under the catalogue's `<name>_heading`."""
    return [Section(words(f"{name}_heading"), with_content(blocks)) for name, blocks in sections.items()]
