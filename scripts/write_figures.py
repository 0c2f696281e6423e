"""Put the figures of docs/figures/ into the pages: python scripts/write_figures.py"""

from pathlib import Path

from blocks import baseline, common, provinces, readme, reforms, validation  # noqa: F401  (each adds its blocks)


def filled(page: Path) -> str:
    return common.filled(page, "figures", common.BLOCKS)


if __name__ == "__main__":
    for page in common.PAGES:
        page.write_bytes(filled(page).encode())
